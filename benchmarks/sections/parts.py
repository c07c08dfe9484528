"""What each part of the search earns, and what the second core does."""

from contextlib import AbstractContextManager, nullcontext
from functools import partial
from statistics import median
from unittest.mock import patch

import numpy as np

from harness import Json, print_table, stored
from sheetshop_solver import warm_up
from sheetshop_solver.algorithms.gde3 import local_search
from sheetshop_solver.algorithms.gde3.population import Population

from .fronts import gap_cells
from .public import JOB_SHOPS, best_known, shuffled
from .runs import search
from .session import Rows, Session

PROBLEMS = {"mixed-80": 3, "mixed-262": 5}  # and their seconds
JOB_SHOP, JOB_SHOP_SECONDS = JOB_SHOPS[0], 2  # small enough for a trial to work a whole recombination out
WHOLE, NO_VARIATION, ONE_CORE = "Whole", "Without DE variation", "On one core"


def without_local_search() -> AbstractContextManager[object]:
    return patch.object(local_search, "anneal", lambda *_: None)


def without_variation() -> AbstractContextManager[object]:
    """Each trial is a copy of its parent."""
    vary = Population.vary

    def copy(population: Population) -> np.ndarray:
        genes, parents = vary(population), population.members
        return genes if parents[0] is parents[-1] else np.array([parent.genes for parent in parents])  # or none yet

    return patch.object(Population, "vary", copy)


SEARCHES = {
    WHOLE: (nullcontext, {}),
    "Without the warm start": (nullcontext, {"warm_start": False}),
    "Without local search": (without_local_search, {}),
    NO_VARIATION: (without_variation, {}),
    ONE_CORE: (nullcontext, {"cores": 1}),
}


def rows(session: Session) -> Rows:
    def measure(name: str, seconds: float, title: str) -> Json:
        change, settings = SEARCHES[title]
        warm_up()  # with every part on, so that it loads every kernel
        with change():
            runs = [search(stored(name), seconds, seed, **settings) for seed in session.seeds]
        return {"problem": name, "search": title, "limit": seconds, "runs": runs}

    def job_shops(names: list[str], seconds: float, title: str) -> Json:
        problems = [shuffled(session.public, name) for name in names]
        warm_up()
        with SEARCHES[title][0]():
            totals = [sum(search(one, seconds, seed)["front"][0][1] for one in problems) for seed in session.seeds]
        best = sum(best_known(session.public, name)["best"] for name in names)
        return {"search": title, "limit": seconds, "excesses": [total / best - 1 for total in totals]}

    if names := JOB_SHOP.names_in(session):
        for title in (WHOLE, NO_VARIATION):
            yield f"job shops: {title}", partial(job_shops, names, session.limit(JOB_SHOP_SECONDS), title)
    for name, seconds in PROBLEMS.items():
        for title in SEARCHES:
            yield f"{name}: {title}", partial(measure, name, session.limit(seconds), title)


def report(session: Session, saved: dict[str, Json]) -> None:
    shops = [row for row in saved.values() if "excesses" in row]
    saved = {name: row for name, row in saved.items() if "runs" in row}
    speeds = {name: median(run["moves_per_second"] for run in row["runs"]) for name, row in saved.items()}
    lines = []
    for name, row in saved.items():
        cells = gap_cells(row["problem"], row["runs"])
        lines.append([f"`{row['problem']}`", f"{row['limit']:g} s", row["search"], *cells, f"{speeds[name]:,.0f}"])
    for row in shops:
        gaps = row["excesses"]
        cells = [f"{median(gaps):+.1%}", f"{min(gaps):+.1%} to {max(gaps):+.1%}", "", ""]
        lines.append([JOB_SHOP.title, f"{row['limit']:g} s", row["search"], *cells])
    print_table(["Problem", "Time", "Search", "Gap", "Range over seeds", "Tardiness ÷ EDD's", "Moves a second"], lines)
    lines = []
    for name in PROBLEMS:
        if (two := speeds.get(f"{name}: {WHOLE}")) and (one := speeds.get(f"{name}: {ONE_CORE}")):
            lines.append([f"`{name}`", f"{two / one:.2f}"])
    print_table(["Problem", "Moves on two cores ÷ on one"], lines)
