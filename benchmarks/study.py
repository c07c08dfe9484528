"""The study's figures in docs/figures.md: `python benchmarks/study.py [setting] [exact] [agreement]`"""

import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

from harness import BEST_KNOWN, Json, point, print_table, run_command, stored, warm_server
from make_shop import KINDS, make_problem

SHOPS = ("varied", "uniform", "routed")
STUDY_SECONDS = 35 * 60  # the least that the study reports, on its own hardware
RANDOM_PROBLEMS = 100


def run_seconds(result: Json) -> float:
    start, end = (datetime.fromisoformat(result["run"][key]) for key in ("startTime", "endTime"))
    return (end - start).total_seconds()


def front(result: Json) -> list[list[float]]:
    return [list(point(schedule)) for schedule in result["schedules"]]


def is_proven(result: Json) -> bool:
    return result["run"]["stopReason"] == "STOP_REASON_OPTIMAL" and all(
        s["proof"]["proven"] for s in result["schedules"]
    )


def setting() -> None:
    def row(name: str) -> list[object]:
        result, seconds = run_command("solve", stored(name), "--algorithm", "study", "--generations", 60)
        idle = run_command("solve", stored(name), "--algorithm", "edd")[1]
        size = result["run"]["options"]["populationSize"]
        ratios = f"{seconds / idle:.1f}", f"{STUDY_SECONDS / seconds:,.0f}"
        return [name, size, f"{run_seconds(result):.1f}", f"{seconds:.1f}", *ratios]

    run_command("solve", stored("varied-5"), "--algorithm", "study", "--generations", 1)  # compiles, the first time
    heading = ["Problem", "N", "Run (s)", "Command (s)", "× the command with EDD", "× as fast as the study"]
    print_table(heading, (row(f"{shop}-10") for shop in SHOPS))


def exact() -> None:
    def row(name: str) -> list[object]:
        result, seconds = run_command("solve", stored(name), "--algorithm", "exact")
        theirs = run_command("solve", stored(name), "--algorithm", "study")[0]
        times = f"{run_seconds(result):.1f}", f"{seconds:.1f}"
        return [
            name,
            front(result),
            is_proven(result),
            front(result) == BEST_KNOWN[name]["front"],
            *times,
            front(theirs),
        ]

    heading = ["Problem", "Front", "Proven", "As known", "Run (s)", "Command (s)", "The study's GDE3"]
    print_table(heading, (row(f"{shop}-5") for shop in SHOPS))


def agreement() -> None:
    """Two problems at a time, so that each run has one core."""
    with warm_server("--workers", "2") as (address, _), ThreadPoolExecutor(2) as threads:

        def compare(seed: int) -> tuple[bool, bool, float]:
            problem = make_problem(5, list(KINDS)[seed % 4], "own" if seed % 8 < 4 else "spread", seed, False)
            proof = run_command("solve", problem, "--algorithm", "exact", "--time-limit", 60, "--server", address)[0]
            found = run_command("solve", problem, "--time-limit", 1, "--server", address)[0]
            if front(found) != front(proof):
                print(f"seed {seed}: exact {front(proof)}, main search {front(found)}", file=sys.stderr)
            return is_proven(proof), is_proven(proof) and front(found) == front(proof), run_seconds(proof)

        proven, equal, seconds = zip(*threads.map(compare, range(1, RANDOM_PROBLEMS + 1)), strict=True)
    heading = ["Random 5-job problems", "Proven", "Main search equal at 1 s", "Exact, median (s)", "Exact, longest (s)"]
    times = f"{sorted(seconds)[len(seconds) // 2]:.2f}", f"{max(seconds):.1f}"
    print_table(heading, [[RANDOM_PROBLEMS, sum(proven), sum(equal), *times]])


if __name__ == "__main__":
    parts = {"setting": setting, "exact": exact, "agreement": agreement}
    if set(sys.argv[1:]) - parts.keys():
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
