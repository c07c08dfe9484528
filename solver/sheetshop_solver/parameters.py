"""Every number that the search is tuned by. None of them decides what is legal.

Scales come from the problem, so these are free of units:

- A *typical duration* is the mean length of an operation with its setup.
- A *typical delay* is a typical job's weight times a typical duration. Costs and temperatures are in typical delays.
- *Effort* counts about one for each task that is timed. It is a clock that runs alike on every machine.

The kernels are compiled with these values, and compile again when this file changes.
"""

from typing import NamedTuple


class Evolution(NamedTuple):
    """GDE3. The options can set the population, the crossover rate (CR) and the scale factor (F)."""

    broad_population: int = 8  # on a small problem with a front to cover; else the least that the variant allows
    large_genome: int = 1_500  # about 180 jobs; from here on, depth of search pays more than breadth
    genes_crossed: int = 5  # in a trial, on average
    most_crossover_rate: float = 0.2
    scale_factor: float = 0.5
    redraw_chance: float = 0.2  # of a trial's CR, and of its F, if they adapt
    least_scale_factor: float = 0.1  # that is drawn
    stall_gain: float = 1.0001  # a front whose hypervolume grows by less than this factor has stalled
    patience: int = 10  # generations without a gain, once only the violation or the changes can still fall


class Starts(NamedTuple):
    """A large problem also starts from a schedule that puts weight before due time where there is no time for all."""

    operations: int = 4_000  # from here on
    seconds_per_operation: float = 5e-4  # of the time limit, for it to be worth making
    bottleneck_bias: int = 4  # the power of a centre's load by which its time counts
    slack_share: float = 0.5  # of the time until a job is due, that counts as slack
    lead: int = 12  # mean jobs' times at the bottleneck, which the rest of a route is taken to need
    rounds: int = 300  # in which jobs are ranked anew


class FrontSize(NamedTuple):
    """Every schedule is checked and sent in full, so a large problem gets fewer, the more so if time is short."""

    least: int = 4
    most: int = 64
    calm: tuple[int, int] = (7, 16)  # the least and the most, with changes as an objective
    operations: int = 24_000  # that all its schedules may hold together
    operations_per_second: int = 3_000  # more, for each second of the time limit
    most_operations: int = 150_000


class Temperature(NamedTuple):
    """The run cools once, from hot to cold. Each is multiplied by the problem's heat, which is at most 1."""

    hot: float = 8.0
    warm: float = 4.0  # in place of hot with a hint, which should be improved and not melted
    cold: float = 0.3
    settling: float = 0.01
    # The heat is less where a move has less at stake.
    full_route: int = 4  # operations for each job; on shorter routes the heat falls with the square
    changeover_heat: float = 3.0  # but not below this many times an operation's mean changeover, in typical durations
    full_pressure: float = 2.5  # typical late jobs that wait on a task; with fewer the heat falls in proportion
    least_pressure: float = 0.04  # of the full one


class Effort(NamedTuple):
    """How a run's time is divided among generations."""

    generations: int = 20  # in a time limit, unless trials would then be needlessly long
    first_seconds: float = 0.015  # for the first generation, so that a front comes at once
    least_seconds: float = 0.035  # for any other, to outweigh the cost of variation and decoding
    seconds_per_operation: float = 5e-5  # likewise
    most_seconds: float = 2.0
    last_stretch: float = 1.3  # if less than so many generations' time is left, the next is the last
    last_share: float = 0.95  # of the time left, which the last one takes
    per_second: float = 4e7  # until it has been measured
    least: int = 1_000  # for a trial
    full: int = 150  # times the square of the operations: enough for one trial to cool all the way
    spare_operations: int = 10  # that count towards it, for the smallest problems
    longest_span: float = 0.9  # of the way from hot to cold, that one trial goes
    by_count: int = 2_000_000  # for a trial, if the run has a number of generations and no clock
    by_count_per_operation: int = 100
    roaming: float = 0.92  # of a run with a hint and much to gain; the rest settles


class Caps(NamedTuple):
    """What each trial aims for. It minimises one total, and pays a price for going above a cap on another."""

    first_price: float = 20.0  # for a sheet above the cap, and for a typical duration of violation
    price_range: float = 100.0  # a price falls to one over this, and a trial inherits up to this many first prices
    most_price: float = 1e9
    slack_cost: float = 1e-3  # of a capped total, so that no slack is given away for nothing
    idle_share: int = 10  # a machine's energy is scaled as if it idled on at least one over this of its power
    sheets_above_cap: int = 2  # that a trial may borrow on its way
    sheets_past_front: int = 2  # that a trial may add to the loosest schedule so far
    first_reach: int = 4  # the first generation's caps reach one over this above the leanest schedule's sheets
    lean_bias: float = 1.5  # the power by which caps lie closer together at the lean end
    hunt_chance: float = 0.8  # that the leanest trial aims at the bound, which may be out of reach
    hunt_decline: float = 0.6  # of that chance, over the run
    spread: float = 0.15  # of any other cap round its parent's value, as a share of the front's extent
    change_cost: float = 0.1  # of each change from the hint, even within a cap
    drift_cost: float = 0.002  # in typical weights, of each second that a job is complete later than in the hint
    much_gain: int = 100  # over a hint, for the run to roam
    settling_price: int = 1_000  # in first prices


class Calm(NamedTuple):
    """A re-plan first keeps the plan in force, and then searches on a ladder of caps on changes."""

    kept_seconds: float = 0.25  # to fit new work in
    kept_share: float = 0.1  # of the time limit, if that is less
    kept_effort: int = 100_000  # for each new job, if that is less still
    kept_temperature: float = 2.0
    kept_cooling: float = 20.0  # from that temperature to one over this of it
    kept_change_price: float = 1e4
    repair_temperature: float = 0.3  # in changes, while the plan in force breaks a hard rule
    effort_per_second: float = 1e7  # assumed, since nothing has been measured by then
    sheet_cost: float = 5.0  # of each sheet that new work takes
    rungs: tuple[int, ...] = (5, 15, 30, 80, 200)  # changes beyond those of the plan that is kept
    lean_rung: int = 30  # on which other amounts of steel are tried too
    top_share: float = 0.85  # of the effort, for the most changes allowed
    free_share: float = 0.5  # the same, if there is no most
    change_price: float = 5.0  # at first
    sheet_pull: float = 5.0  # what a sheet costs at first, even within the cap
    free_sheet_pull: float = 30.0  # the same, if changes have no cap
    first_toll: float = 40.0  # what a change costs at first, even within the cap
    toll_fall: float = 0.5  # after a trial that has used none of its rung; less for one that has used more
    toll_until: float = 0.95  # of the run
    pull_until: float = 0.8  # of the run
    steel_price: float = 5.0  # in first prices, for a short trial to reach its cap
    lean_bias: float = 2.0  # the power by which such caps lie closer together at the lean end
    temperatures: tuple[float, float] = (8.0, 1.5)
    free_temperatures: tuple[float, float] = (2.5, 0.3)
    free_from: float = 0.8  # changes allowed for each operation, from which on a free search is worth its time
    free_beyond: int = 10  # and so many more


class Quotes(NamedTuple):
    """Costs are in typical durations of harm to another job."""

    trials_per_harmless: int = 4  # one trial in so many may harm no job; each of the others aims at a date
    no_harm: float = 1e8  # what a second of harm costs that trial: more than any enquiry can gain
    most_push_weight: float = 30.0  # but it is taken as this in putting jobs back
    date_weight: float = 300.0  # what a second past its date costs one of the others
    polish_chance: float = 0.4  # that it aims at a date that is on offer, and not between two
    chase_harm_cost: float = 20.0  # for the trial that tries to make the second offer harmless
    chase_slack: float = 0.2  # of the way from that offer's date to the first's, which it may give up
    least_gain: float = 0.25  # by which an offer must be sooner than the one before
    change_cost: float = 0.3
    sheet_cost: float = 1.0
    temperature: float = 0.15
    most_schedules: int = 6
    seconds: float = 1.0  # the default time limit
    seconds_per_job: float = 0.002  # if that gives more


class Shares(NamedTuple):
    """Moves are shared among their kinds by what each has lately gained for its effort."""

    batching: tuple[float, float] = (0.28, 0.12)  # anywhere and aimed; fixed, since keeping a cap shows as no gain
    restoring: tuple[float, float] = (0.08, 0.03)  # tasks and sheets, where changes count
    unaimed: float = 0.05  # of their usual share, for the moves that start anywhere, while new jobs are fitted in
    memory: float = 0.5  # of a generation's figures, in the next
    least_rate: float = 0.05  # of the best: no kind dies out
    bias: float = 1.5  # the power of a kind's rate that gives its share
    most_gain: int = 10  # of one move, in temperatures: a rare windfall says little


class Annealing(NamedTuple):
    """One trial."""

    rounds: int = 200  # steps of temperature and price
    quench: float = 0.1  # the last part, in which the temperature falls to nothing
    price_rise: float = 1.05  # in a round that ends above a cap
    price_fall: float = 1.02  # in one that does not
    price_falls_until: float = 0.6  # of the trial; after that it only rises, so that the trial ends within its caps
    tasks_per_keep: int = 16  # the best draft is kept at most once in a move for each so many tasks
    tasks_per_tidy: int = 3  # and the draft is tidied once in a move for each so many
    least_between_tidies: int = 16
    shortage: int = 20  # a sheet beyond the stock is a violation of this many typical durations


class Forecast(NamedTuple):
    """When a move is dropped before it has been worked out."""

    first_stretch: int = 4  # tasks that are re-timed before the first forecast
    long_ripple: int = 300  # tasks in a stretch; to go on from there, a move must promise a gain
    doubt: float = 0.25  # by which a move may seem to lose, on top of half its margin
    overlap: float = 0.7  # of the tardiness to come, since paths may count twice
    unlikely: int = 3  # by which a change to sheets may seem to lose, by the pressures alone
    trust: float = 0.98  # the chance that it is dropped then: the estimate is no bound
    hopeless: int = 40  # the same, with its jobs lifted
    nearly_last: float = 0.5  # typical durations before the makespan, from which on a job is aimed at like a late one


class TaskMoves(NamedTuple):
    """Chances, but for the counts."""

    farthest: int = 100  # places on a machine that one move may cross
    step_on: float = 0.3  # that a move goes a few places further
    leap: float = 0.3  # that it goes about as often 32 to 64 places as 1 to 2
    single: float = 0.7  # that a task shifts without those behind it
    longest_block: int = 12
    swap: float = 0.3  # that a reordering is a swap
    most_lifted: int = 4  # jobs, to be put back
    whole_job: float = 0.6  # that one is lifted from its first operation on
    quicker_machine: float = 0.7  # that the quicker of two machines is taken
    other_machine: float = 0.3  # for a moved sheet's later tasks
    follow_likely: float = 0.85  # that the rest of a job follows a moved task, if it seems to gain by it
    follow_anyway: float = 0.05
    turns_tried: int = 10  # in finding a sheet's turn at its next machine
    most_postponed: int = 24  # tasks that a reordering may give later slots
    own_task: float = 0.8  # that a move for a new job is on a task of its own, and not on one that holds it up
    longest_path: int = 64  # tasks of a critical path to aim at


class Insertion(NamedTuple):
    """Putting lifted jobs back. A push is the delay to the next task."""

    gaps_tried: int = 10  # on each machine
    machines_tried: int = 4
    least_push_cost: float = 0.1  # in typical weights; each job draws its own
    push_cost_range: int = 4
    wait_cost: float = 0.02  # of the push cost, for the job's own waiting
    pin_factor: int = 100  # pushing a pin breaks a rule


class Crews(NamedTuple):
    """People and tools. Chances, but for the counts."""

    reassigning: float = 0.7  # that in a move, each task that waits for its unit takes a better one
    most_push_cost: float = 1.0  # in choosing a unit; each move draws its own
    out_of_turn: float = 0.3  # that a task's slot is not where its start would put it
    reach: float = 1.0  # typical durations, by which it is then off
    hand_over: float = 0.3  # that a move for a crew gives a task another unit, and not another turn
    any_rival: float = 0.3  # that it passes any task, and not one on its own unit
    farthest: int = 8  # tasks that it may pass
    stray_drift: int = 50  # typical durations of drift, for a task with another resource than in the hint
    loyalty: float = 0.1  # typical durations that a task would rather wait for that one


class Holds(NamedTuple):
    """Chances, where an objective can gain by waiting."""

    share: float = 0.4  # of the moves on tasks
    release: float = 0.15  # that a hold is dropped
    just_in_time: float = 0.3  # that a job goes wherever on its machine it ends on time
    partly: float = 0.3  # that only a part of a gap is closed
    reach: int = 4  # typical durations, of a shift without an aim


class SheetMoves(NamedTuple):
    """One draw from 0 to 1 picks the kind; what no threshold takes is a transfer. The rest are chances."""

    dissolve_below: float = 0.01
    dissolve_above_cap_below: float = 0.1  # or beyond the stock
    dissolve_if_timed_below: float = 0.8  # if only the area is left to gain
    trade_above: float = 0.85
    split_above: float = 0.92
    some_parts: float = 0.3  # that only some parts of a divisible lot move
    to_sibling: float = 0.3  # that they go to another lot of their job
    not_all: float = 0.8  # that some stay behind then
    home: float = 0.3  # that a lot goes back to its sheet in the hint
    make_room: float = 0.25  # that another is loosened first
    vacancy: float = 0.85  # that those which make way try its old sheet first
    reserve: float = 0.8  # that a long attempt at packing empties a second sheet
    same_type: float = 0.8  # that a sheet with the same lots as in the hint takes the hint's type, and not the smallest
    keep_type_below: float = 0.45  # a second draw, if the type of least outlay may not be the best
    any_type_below: float = 0.65
    sheets_scanned: int = 16  # of the hint's, for one to restore


class Packing(NamedTuple):
    """Bin packing by exchanges, and the decoder's own."""

    transfer_steps: int = 4  # to place the lots that a transfer has loosened
    least_steps: int = 20  # to dissolve a sheet
    long_steps: int = 200
    shortage_steps: int = 2_000  # at most, if stock is short
    priced_steps: int = 200_000  # at most, however dear a sheet is
    most_steps: int = 2_000_000  # if only the area is left to gain
    effort_per_step: int = 20  # of the trial's, at least; only 8 in that last case
    least_effort_per_step: int = 8
    effort_per_lot: int = 400  # on top, for each that is loose
    long_bias: float = 0.3  # the power that favours long attempts in that last case
    steps_per_turn: int = 16  # after so many steps a lot looks one sheet further
    temperature: float = 0.003  # in sheets; each attempt takes its own, up to twice this
    pairs_up_to: int = 12  # on sheets with more lots, single lots offer choice enough
    size_burden: float = 0.03  # one large loose lot is harder to place than two of half its size
    room_cost: float = 0.3  # of spare room, so that it gathers on a few sheets
    room_cost_nested: float = 0.05  # rectangles always leave some
    neighbours_tried: int = 40  # lots on either side whose sheets a decoded lot tries to join
    types_tried: int = 4  # of the largest in stock, to see whether a lot fits
    types_per_stride: int = 8  # after so many that do not hold a sheet, the search for its type doubles its stride
    spare_lots: int = 2  # that a divided job has beyond those that it needs
    lots_per_need: int = 3  # but no more than this many for each: not enough for a heap of tiny remnants
    lean_lots: int = 20_000  # that all jobs together may have beyond that, for small sheets that suit them


class Repacking(NamedTuple):
    """The hunt for the least steel, on sheets alone. Temperatures are in sheets."""

    share: float = 0.6  # of the effort of a trial that aims at the bound
    hottest: float = 0.1
    coolest: float = 0.001
    most_credit: float = 0.5  # of its outlay, for a sheet that is all but empty
    whole_family: float = 0.3  # the chance that the first step empties all its sheets
    most_sheets: int = 4  # that any other empties
    most_drawn: int = 64  # sheets, of which the most wasteful is emptied
    whole_job: float = 0.3  # the chance that the other sheets of a divided job go too
    most_siblings: int = 12
    most_noise: float = 2.0  # on the sizes by which lots are taken
    snug: float = 0.3  # the chance that a sheet is the smallest for its first lot
    few_types: int = 16
    misses: int = 16  # lots that have room by area and do not fit; a sheet tries up to twice as many


class Layouts(NamedTuple):
    """The packer of rectangles. A sheet gets more attempts the fewer kinds of part it has."""

    least_attempts: int = 4
    attempt_budget: int = 96
    far_miss: float = 0.3  # of the parts' area; if the first attempts all leave more, it gives up
    ways_drawn: int = 4  # after the first attempts, one kind of part in so many is turned, and one is not
    few_parts: int = 9  # on a sheet, for some attempts to place them one by one
    first_cuts: int = 12  # that are tried, each way, in a pattern of equal parts
    second_cuts: int = 32
    largest_pinwheel: int = 300  # parts
    remembered: int = 2**18  # answers


class Parameters(NamedTuple):
    evolution: Evolution = Evolution()
    starts: Starts = Starts()
    front_size: FrontSize = FrontSize()
    temperature: Temperature = Temperature()
    effort: Effort = Effort()
    caps: Caps = Caps()
    calm: Calm = Calm()
    quotes: Quotes = Quotes()
    shares: Shares = Shares()
    annealing: Annealing = Annealing()
    forecast: Forecast = Forecast()
    task_moves: TaskMoves = TaskMoves()
    insertion: Insertion = Insertion()
    crews: Crews = Crews()
    holds: Holds = Holds()
    sheet_moves: SheetMoves = SheetMoves()
    packing: Packing = Packing()
    repacking: Repacking = Repacking()
    layouts: Layouts = Layouts()


PARAMETERS = Parameters()
