"""Problems of weeks and months, through the real command and server."""

import contextlib
import threading
import time
from collections.abc import Iterator
from functools import partial
from statistics import median

import psutil
from google.protobuf.json_format import ParseDict

from harness import Json, peak_megabytes, point, print_table, run_command, warm_server

# isort: split
from make_shop import make_problem
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Options, Run
from sheetshop_client import Client
from sheetshop_solver import warm_up

from .runs import CORES, least_tardiness, share_of_edd
from .session import Rows, Session

POLL_SECONDS = 0.1


def rows(session: Session) -> Rows:
    yield "2620", partial(_measure, 2620, 4 if session.quick else 15, session.seeds)
    if not session.quick:
        yield "20305", partial(_measure, 20_305, 60, session.seeds[:1])


def _measure(jobs: int, seconds: int, seeds: range) -> Json:
    problem, runs = make_problem(jobs, "mixed", "spread", 1, plant=False), []
    warm_up()  # so that no process below compiles
    with warm_server("--workers", str(CORES)) as (address, _), Client(address) as client:
        waits = [_first_front(client, problem, Options(time_limit={"seconds": seconds}, seed=seed)) for seed in seeds]
    for seed, wait in zip(seeds, waits, strict=True):
        with peaks_of_children() as peaks:
            result, took = run_command("solve", problem, "--time-limit", seconds, "--seed", seed, "--workers", CORES)
        points = {"front": [point(one) for one in result["schedules"]], "edd": point(result["baseline"])}
        runs.append({"seed": seed, "seconds": took, "first_front": wait, "megabytes": sum(peaks.values())} | points)
    return {"jobs": jobs, "limit": seconds, "runs": runs}


def _first_front(client: Client, problem: Json, options: Options) -> float:
    """The caller's wait, from sending the problem. A run that reports no progress has its first front at its end."""
    message, runs, moments = ParseDict(problem, Problem()), list[Run](), list[float]()

    def on_progress(progress: object) -> None:
        if progress.front and not moments:
            moments.append(time.monotonic())
            client.cancel_run(runs[0].id)

    began = time.monotonic()
    client.solve(message, options, on_run=runs.append, on_progress=on_progress)
    return min([*moments, time.monotonic()]) - began


@contextlib.contextmanager
def peaks_of_children() -> Iterator[dict[int, float]]:
    """The peak megabytes of every process that is started meanwhile, by its id."""
    peaks, done = {}, threading.Event()
    earlier = psutil.Process().children(recursive=True)

    def watch() -> None:
        while not done.wait(POLL_SECONDS):
            for child in set(psutil.Process().children(recursive=True)).difference(earlier):
                with contextlib.suppress(OSError, IndexError):  # it has just ended
                    peaks[child.pid] = peak_megabytes(child.pid)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield peaks
    finally:
        done.set()
        watcher.join()


def report(session: Session, saved: dict[str, Json]) -> None:
    columns = [_figures(row) for row in saved.values()]
    heading = ["", *(f"{row['jobs']:,} jobs in {row['limit']} s" for row in saved.values())]
    print_table(heading, ([name, *(column[name] for column in columns)] for name in columns[0]))


def _figures(row: Json) -> dict[str, str]:
    runs = row["runs"]
    first, memory, took = (median(run[key] for run in runs) for key in ("first_front", "megabytes", "seconds"))
    edd_sheets, edd_late = runs[0]["edd"]
    leaner = median(least_tardiness(run["front"], edd_sheets - 1) for run in runs) / edd_late
    fewest = median(run["front"][0][0] for run in runs)
    return {
        "First front": f"{first:.1f} s",
        "Whole command": f"{took:.1f} s",
        "Peak memory, all processes": f"{memory:,.0f} MB",
        "Fewest sheets": f"{fewest:,g}; EDD {edd_sheets:,}",
        "Tardiness ÷ EDD's": f"{median(map(share_of_edd, runs)):.3f}",
        "The same, on fewer sheets": f"{leaner:.3f}" if fewest < edd_sheets else "none found",
    }
