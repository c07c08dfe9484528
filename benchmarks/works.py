"""Shops with people, tools, suppliers, overlap and deliveries.

Usage: works.py plant JOBS SECONDS | operators FOLDER [NAME ...] | machine-shop FOLDER | random COUNT
"""

import copy
import sys
from collections import Counter
from pathlib import Path
from statistics import mean, median

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from harness import HERE, Json, against_baseline, check, print_table, run_command

# isort: split
sys.path.insert(0, str(HERE.parent))

from check_result import Checker
from extend_shop import works
from make_shop import make_problem, stamp
from peers import staffed_shop
from public_problem import best_known, load
from sections.large import peaks_of_children
from sheetshop_solver import Control, Objective, Options, solve, warm_up
from tests.shops import ORIGIN, as_json, model, plants

NESTING = {"nesting": {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}}
SEEDS = (1, 2, 3)
# Every fourth of the set's list, which has all its sizes.
OPERATOR_SHOPS = ["ft10_p5", "abz6_p7", "orb01_p6", "orb02_p7", "orb03_p7", "orb04_p7", "la21_p7", "la29_p9", "la40_p9"]
BY_MAKESPAN = (Objective.MAKESPAN, Objective.TARDINESS)


def plant(jobs: str, seconds: str) -> None:
    shares, megabytes = [], []
    for number in SEEDS:
        problem = works(make_problem(int(jobs), "mixed", "spread", number, plant=True) | NESTING)
        with peaks_of_children() as peaks:
            result, _ = run_command("solve", problem, "--time-limit", seconds, "--seed", number, "--workers", 2)
        shares.append(against_baseline(result))
        megabytes.append(sum(peaks.values()))
    each = ", ".join(f"{share:.3f}" for share in shares)
    row = jobs, f"{seconds} s", f"{median(shares):.3f}", each, f"{max(megabytes):.0f} MB"
    print_table(["Jobs", "Time", "Tardiness ÷ EDD's", "By seed", "Peak memory"], [row])


def _beside_peer(problem: Json, peer_seconds: float, metric: str, **options: object) -> tuple[float, float, float]:
    """EDD's value, ours after 10 s, and PyJobShop's."""
    result = as_json(solve(model(problem), Options(time_limit=10, **options), control=Control(2)))
    if faults := check(problem, result)[0]:
        sys.exit("\n".join(faults))
    theirs = staffed_shop.solve(problem, result["baseline"], peer_seconds)
    return tuple(one["metrics"][metric] for one in (result["baseline"], result["schedules"][0], theirs))


def operators(folder: str, *names: str) -> None:
    rows = []
    for name in names or OPERATOR_SHOPS:
        values = _beside_peer(load(Path(folder), name), 10, "makespanSeconds", objectives=BY_MAKESPAN)
        rows.append((name, best_known(Path(folder), name), *map(int, values)))
    gaps = (f"{mean(row[column] / row[1] - 1 for row in rows):+.2%}" for column in (2, 3, 4))
    print_table(["Shop", "Best published", "EDD", "Ours", "PyJobShop"], [*rows, ("Mean excess", "", *gaps)])


def machine_shop(folder: str, *names: str) -> None:
    def row(name: str) -> tuple[str, ...]:
        edd, ours, theirs = _beside_peer(load(Path(folder), name), 60, "weightedTardinessSeconds")
        return name, f"{ours / edd:.3f}", f"{theirs / edd:.3f}", f"{ours / theirs:.3f}"

    heading = ["Shop", "Ours in 10 s ÷ EDD's", "PyJobShop's in 60 s ÷ EDD's", "Ours ÷ PyJobShop's"]
    print_table(heading, map(row, names or ("levy", "levy_people")))


def _tightened(problem: Json, schedule: Json, completions: dict[str, int], data: st.DataObject) -> Json:
    """With deadlines, stock and pins that the schedule only just keeps."""
    problem, tasks = copy.deepcopy(problem), [one for one in schedule["tasks"] if not data.draw(st.integers(0, 7))]
    for job in (job for job in problem["jobs"] if not data.draw(st.integers(0, 2))):
        job["deadlineTime"] = stamp(completions[job["id"]] - ORIGIN)
    used = Counter(sheet["sheetTypeId"] for sheet in schedule.get("sheets", []))
    for kind in (kind for kind in problem["sheetTypes"] if not kind.get("deliveries") and data.draw(st.booleans())):
        kind["stock"] = used[kind["id"]]
    sheets = [sheet for sheet in schedule.get("sheets", []) if sheet["id"] in {task.get("sheetId") for task in tasks}]
    return problem | {"fixed": {"sheets": sheets, "tasks": tasks}}


def random_shops(count: str, number: str = "1") -> None:
    """The known schedule is the search's answer to other due times, without a warm start."""
    tally = Counter()

    @seed(int(number))
    @given(plants(hard_rules=False), st.data())
    @settings(
        max_examples=int(count),
        phases=[Phase.generate],
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    def run(problem: Json, data: st.DataObject) -> None:
        other = problem | {
            "jobs": [job | {"dueTime": stamp(data.draw(st.integers(0, 900)))} for job in problem["jobs"]]
        }
        known = solve(model(other), Options(max_generations=1, population_size=4, warm_start=False, seed=99))
        completions = {job.job_id: job.completion_time for job in known.schedules[-1].report.jobs}
        problem = _tightened(problem, schedule := as_json(known)["schedules"][-1], completions, data)
        if any("stated as" not in fault for fault in Checker(problem, schedule).faults()):
            tally["without a known schedule"] += 1
            return
        result = solve(model(problem), Options(max_generations=1, population_size=4))
        if not result.schedules:
            tally["not solved in one generation"] += 1
            result = solve(model(problem), Options(time_limit=1), control=Control(2))
        verdict = "illegal" if result.schedules and check(problem, as_json(result))[0] else "legal"
        if result.infeasibility:
            verdict = "called proven infeasible" if result.infeasibility.proven else "none found in 1 s"
        tally[verdict] += 1

    run()
    print_table(["Shops", "Count"], sorted(tally.items()))


if __name__ == "__main__":
    warm_up()
    sections = {"plant": plant, "operators": operators, "machine-shop": machine_shop, "random": random_shops}
    if len(sys.argv) < 3 or sys.argv[1] not in sections:
        sys.exit(__doc__)
    sections[sys.argv[1]](*sys.argv[2:])
