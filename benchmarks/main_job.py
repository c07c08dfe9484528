"""Measure the compile time and the responsiveness of `sheetshop solve`. docs/figures.md has the results."""

import argparse
import os
import tempfile
import threading
import time

import psutil
from google.protobuf.json_format import ParseDict

from harness import Json, peak_megabytes, print_table, run_command, stored, warm_server

# isort: split
from make_shop import make_problem
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Options, Run
from sheetshop_client import Client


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
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        cold, warm = (run_command("solve", stored("varied-5"), "--generations", 1)[1] for _ in range(2))
        print_table(
            ["First command", "Later ones", "Ratio"], [[f"{cold:.0f} s", f"{warm:.1f} s", f"{cold / warm:.0f}"]]
        )
        large = make_problem(25_000, "mixed", "spread", 1, plant=False)
        rows = (responsiveness(problem, 10) for problem in (stored("mixed-262"), large))
        print_table(["Jobs", "First front", "Cancellation", "Worker's peak memory"], rows)


if __name__ == "__main__":
    main()
