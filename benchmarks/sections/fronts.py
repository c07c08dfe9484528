"""Our own problems, against their best-known fronts."""

import math
from functools import partial
from statistics import median

from harness import BEST_KNOWN, Json, print_table, stored

# isort: split
from front_gap import gap

from .runs import search, share_of_edd
from .session import Rows, Session, verdict

# A problem, its seconds, and the most gap. None asks for every best-known point, which a mean of zero does not show.
TARGETS = [
    *((f"{kind}-{jobs}", 0.2, None) for jobs in (5, 10) for kind in ("routed", "uniform", "varied")),
    ("mixed-80", 5, 0.02),
    ("mixed-262", 10, 0.08),
    ("routed-262", 10, 0.08),
    ("mixed-262", 50, 0),
    ("routed-262", 50, 0),
    ("mixed-1000", 60, 0),
]


def rows(session: Session) -> Rows:
    def measure(name: str, seconds: float) -> Json:
        runs = [search(stored(name), seconds, seed) for seed in session.seeds]
        return {"problem": name, "limit": seconds, "runs": runs}

    for name, seconds, _ in TARGETS:
        yield f"{name} at {seconds} s", partial(measure, name, session.limit(seconds))


def report(session: Session, saved: dict[str, Json]) -> None:
    cases = ((saved.get(f"{name} at {seconds} s"), most) for name, seconds, most in TARGETS)
    heading = ["Problem", "Time", "Gap", "Range over seeds", "Tardiness ÷ EDD's", "Target", ""]
    print_table(heading, (_line(row, most) for row, most in cases if row))


def gap_cells(name: str, runs: list[Json]) -> list[str]:
    gaps = [gap(run["front"], BEST_KNOWN[name]["front"]) for run in runs]
    share = median(map(share_of_edd, runs))
    against_edd = f"{share:.3f}" if share < math.inf else "needs more sheets"
    return [f"{median(gaps):+.1%}", f"{min(gaps):+.1%} to {max(gaps):+.1%}", against_edd]


def _line(row: Json, most: float | None) -> list[str]:
    best, fronts = BEST_KNOWN[row["problem"]]["front"], [run["front"] for run in row["runs"]]
    if most is None:
        target, is_met = "every point matched", median(max(gap(one, [p]) for p in best) for one in fronts) <= 0
    else:
        target, is_met = f"at most {most:.0%}", median(gap(one, best) for one in fronts) <= most
    cells = gap_cells(row["problem"], row["runs"])
    return [f"`{row['problem']}`", f"{row['limit']:g} s", *cells, target, verdict(is_met)]
