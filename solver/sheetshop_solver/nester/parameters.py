"""Every number that the nester is tuned by. Its compiled code reads them as data, so a change needs no compiling."""

from typing import NamedTuple


class Pieces(NamedTuple):
    """How closely convex pieces follow an outline. They never cut into it."""

    tolerance: float = 0.003  # of the root of the part's area, at first; it grows until the pieces are few enough
    most_pieces: int = 12
    most_edges: int = 16  # of one piece; curves get this many
    most_holes: int = 8  # the largest; others count as metal


class Filling(NamedTuple):
    """One part after another, each as far left as it goes."""

    most_attempts: int = 10
    attempt_budget: int = 90  # in parts: a sheet gets more attempts the fewer it has
    far_miss: float = 0.35  # of the parts' area; if the first two attempts leave more, it gives up
    end_weight: float = 0.3  # of a part's far end beside its centre of gravity, in the choice among its angles
    turn_noise: float = 0.5  # of its size, in that choice, from the second attempt on
    order_noise: float = 0.6  # the same in the order of the parts, from the third on
    pairs_per_window: int = 96  # of pieces, that the sweep looks at together


class Separation(NamedTuple):
    """Parts overlap, and are moved apart. The figures started from those of Gardeyn and others (2025)."""

    near_samples: int = 25
    far_samples: int = 50
    same_spot: float = 0.1  # of a part's shorter side, as are the steps
    first_step: float = 0.25
    rough_step: float = 0.02
    fine_step: float = 0.001
    pushes: int = 5  # after the steps
    least_growth: float = 1.1  # of the weight of a pair that overlaps
    most_growth: float = 1.6
    decay: float = 0.95
    touch: float = 0.01  # of a part's size: the least overlap counts as one this deep
    patience: int = 50  # rounds without a clear gain
    clear_gain: float = 0.02


class Squeezing(NamedTuple):
    """A layout that is too long is cut shorter, step by step."""

    first_cut: float = 0.007  # of its length
    least_cut: float = 0.002
    cut_fall: float = 0.5  # after one that failed
    retries: int = 2  # of one cut
    swap: float = 0.5  # the chance that two large parts change places before a retry
    first_work: float = 2e4  # for each pair of parts, in about nanoseconds; it doubles each time
    promise_decay: float = 10.0  # the promise falls by e for each tenth of the parts' area that filling leaves
    promise_rise: float = 0.01  # each time that it is asked for; it halves as the work doubles
    promise_fall: float = 0.4  # after a squeeze that failed


class Trust(NamedTuple):
    """What the search takes on trust. Shares are of its effort; the second holds if only packing is left to gain."""

    filling_share: float = 0.35
    packing_filling_share: float = 0.7
    squeezing_share: float = 0.15
    packing_squeezing_share: float = 0.9
    first_hope: float = 0.7  # of the room
    least_hope: float = 0.2
    hope_step: float = 0.001  # with each move
    hope_spread: float = 0.2
    dare: float = 0.9  # the chance that a move which empties a sheet counts on squeezing
    daring_bias: float = 2.0  # the power that favours low demands on the promise


class Gathering(NamedTuple):
    """A finished sheet's parts are pushed to one end. Effort is in the search's units."""

    fullest: float = 0.6  # a sheet that is used to this share is only filled anew, not squeezed
    effort_per_part: int = 50_000
    effort_per_plan: int = 5_000_000


PIECES, FILLING, SEPARATION, SQUEEZING = Pieces(), Filling(), Separation(), Squeezing()
TRUST, GATHERING = Trust(), Gathering()
