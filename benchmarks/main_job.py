"""Measure the fronts and the responsiveness of `sheetshop solve`. docs/benchmarks.md has the method and the results."""

import argparse
import os
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import psutil
from google.protobuf.json_format import ParseDict

from harness import (
    BEST_KNOWN,
    Json,
    against_baseline,
    peak_megabytes,
    point,
    print_table,
    run_command,
    stored,
    warm_server,
)

# isort: split
import public_problem
from front_gap import gap
from make_shop import make_problem
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Options, Run
from sheetshop_client import Client

SMALL = [name for name in BEST_KNOWN if name.endswith(("-5", "-10"))]
TIME_LIMITS = dict.fromkeys(SMALL, 1) | {"mixed-80": 10, "mixed-262": 30}
PUBLIC = ["u120_00", "wt40_1", "wt_sds_1", "la16_1.3"]


def fronts(seeds: int) -> Iterator[list[object]]:
    for name, limit in TIME_LIMITS.items():
        runs = [run_command("solve", stored(name), "--time-limit", limit, "--seed", s + 1) for s in range(seeds)]
        gaps = [gap([point(one) for one in result["schedules"]], BEST_KNOWN[name]["front"]) for result, _ in runs]
        share = median(against_baseline(result) for result, _ in runs)
        beyond = max(seconds for _, seconds in runs) - limit
        yield [
            f"`{name}`",
            f"{limit} s",
            f"{median(gaps):+.1%}",
            f"{max(gaps):+.1%}",
            f"{share:.2f}",
            f"{beyond:.1f} s",
        ]


def public(folder: Path) -> Iterator[list[object]]:
    for name in PUBLIC:
        result, _ = run_command("solve", public_problem.load(folder, name), "--time-limit", 5)
        found, edd = (next(filter(None, point(one)), 0) for one in (result["schedules"][0], result["baseline"]))
        yield [f"`{name}`", f"{found:,.0f}", f"{public_problem.best_known(folder, name):,}", f"{edd:,.0f}"]


def responsiveness(problem: Json, seconds: int) -> list[object]:
    """On a warm server: the wait for the first front, then the wait for a worker after a cancellation."""
    message, runs, first = ParseDict(problem, Problem()), list[Run](), threading.Event()
    with warm_server() as (address, pid), Client(address) as client:
        began = time.monotonic()
        client.solve(message, Options(algorithm="ALGORITHM_EDD"))
        edd = time.monotonic() - began
        calls = {"on_run": runs.append, "on_progress": lambda _: first.set()}
        solver = threading.Thread(
            target=client.solve, args=(message, Options(time_limit={"seconds": 60})), kwargs=calls
        )
        began = time.monotonic()
        solver.start()
        first.wait()
        first_front = time.monotonic() - began
        time.sleep(seconds)
        began = time.monotonic()
        client.cancel_run(runs[0].id)
        cancel = time.monotonic() - began
        solver.join()
        memory = max(peak_megabytes(worker.pid) for worker in psutil.Process(pid).children())
    ratio = f"{first_front:.2f} s ({first_front / edd:.1f} × an EDD run)"
    return [f"{len(problem['jobs']):,}", ratio, f"{cancel:.2f} s", f"{memory:.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--public", type=Path, help="a folder with the public benchmark sets")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        cold, warm = (run_command("solve", stored("varied-5"), "--generations", 1)[1] for _ in range(2))
        print_table(
            ["First command", "Later ones", "Ratio"], [[f"{cold:.0f} s", f"{warm:.1f} s", f"{cold / warm:.0f}"]]
        )
        heading = ["Problem", "Time limit", "Gap, median", "Gap, worst", "Tardiness ÷ EDD's", "Command beyond limit"]
        print_table(heading, fronts(arguments.seeds))
        large = make_problem(25_000, "mixed", "spread", 1, plant=False)
        rows = (responsiveness(problem, 10) for problem in (stored("mixed-262"), large))
        print_table(["Jobs", "First front", "Cancellation", "Worker's peak memory"], rows)
        if arguments.public:
            print_table(["Problem", "Found in 5 s", "Optimum", "EDD"], public(arguments.public))


if __name__ == "__main__":
    main()
