"""What each part of the search earns, and what the second core does."""

from functools import partial
from statistics import median
from unittest.mock import patch

from harness import Json, print_table, stored
from sheetshop_solver import warm_up
from sheetshop_solver.search import parts

from .fronts import gap_cells
from .runs import search
from .session import Rows, Session, verdict

PROBLEMS = {"mixed-80": 3, "mixed-262": 5}  # and their seconds
WHOLE, ONE_CORE = "Whole", "On one core"
SEARCHES = {
    WHOLE: (parts.Parts(), {}),
    "Without the warm start": (parts.Parts(), {"warm_start": False}),
    "Without local search": (parts.Parts(local_search=False), {}),
    "Without DE variation": (parts.Parts(variation=False), {}),
    ONE_CORE: (parts.Parts(), {"cores": 1}),
}
LEAST_SPEED_UP = 1.7


def rows(session: Session) -> Rows:
    def measure(name: str, seconds: float, title: str) -> Json:
        in_use, settings = SEARCHES[title]
        warm_up()  # with every part on, so that it loads every kernel
        with patch.object(parts, "IN_USE", in_use):
            runs = [search(stored(name), seconds, seed, **settings) for seed in session.seeds]
        return {"problem": name, "search": title, "limit": seconds, "runs": runs}

    for name, seconds in PROBLEMS.items():
        for title in SEARCHES:
            yield f"{name}: {title}", partial(measure, name, session.limit(seconds), title)


def report(session: Session, saved: dict[str, Json]) -> None:
    speeds = {name: median(run["moves_per_second"] for run in row["runs"]) for name, row in saved.items()}
    lines = []
    for name, row in saved.items():
        cells = gap_cells(row["problem"], row["runs"])
        lines.append([f"`{row['problem']}`", f"{row['limit']:g} s", row["search"], *cells, f"{speeds[name]:,.0f}"])
    print_table(["Problem", "Time", "Search", "Gap", "Range over seeds", "Tardiness ÷ EDD's", "Moves a second"], lines)
    lines = []
    for name in PROBLEMS:
        if (two := speeds.get(f"{name}: {WHOLE}")) and (one := speeds.get(f"{name}: {ONE_CORE}")):
            is_met = two / one >= LEAST_SPEED_UP
            lines.append([f"`{name}`", f"{two / one:.2f}", f"at least {LEAST_SPEED_UP}", verdict(is_met)])
    print_table(["Problem", "Moves on two cores ÷ on one", "Target", ""], lines)
