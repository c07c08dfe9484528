"""Our own problems, against the best fronts that long runs of our own have found."""

import math
from functools import partial
from statistics import median

from harness import BEST_KNOWN, Json, print_table, stored

# isort: split
from front_gap import gap

from .runs import search, share_of_edd
from .session import Rows, Session

SMALL = [f"{kind}-{jobs}" for jobs in (5, 10) for kind in ("routed", "uniform", "varied")]
CASES = [  # a problem and its seconds
    *((name, 0.2) for name in SMALL),
    ("mixed-80", 5),
    ("mixed-262", 10),
    ("routed-262", 10),
    ("mixed-262", 50),
    ("routed-262", 50),
    ("mixed-1000", 60),
]


def rows(session: Session) -> Rows:
    def measure(name: str, seconds: float) -> Json:
        runs = [search(stored(name), seconds, seed) for seed in session.seeds]
        return {"problem": name, "limit": seconds, "runs": runs}

    for name, seconds in CASES:
        yield f"{name} at {seconds} s", partial(measure, name, session.limit(seconds))


def report(session: Session, saved: dict[str, Json]) -> None:
    cases = [row for name, seconds in CASES if (row := saved.get(f"{name} at {seconds} s"))]
    heading = ["Problem", "Time limit", "Gap to our long runs", "Range over seeds", "Tardiness ÷ EDD's"]
    print_table(heading, map(_line, cases))
    if missing := [f"`{row['problem']}`" for row in cases if row["problem"] in SMALL and _misses_a_point(row)]:
        print(f"\nSmall problems on which the median run misses a point of the reference: {', '.join(missing)}.")


def gap_cells(name: str, runs: list[Json]) -> list[str]:
    gaps = [gap(run["front"], BEST_KNOWN[name]["front"]) for run in runs]
    share = median(map(share_of_edd, runs))
    against_edd = f"{share:.3f}" if share < math.inf else "needs more sheets"
    return [f"{median(gaps):+.1%}", f"{min(gaps):+.1%} to {max(gaps):+.1%}", against_edd]


def _line(row: Json) -> list[str]:
    return [f"`{row['problem']}`", f"{row['limit']:g} s", *gap_cells(row["problem"], row["runs"])]


def _misses_a_point(row: Json) -> bool:
    """A gap of zero does not tell, since it is a mean."""
    best = BEST_KNOWN[row["problem"]]["front"]
    return median(max(gap(run["front"], [point]) for point in best) for run in row["runs"]) > 0
