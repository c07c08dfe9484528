"""When a run ends after its time limit, and after CancelRun: python service_deadlines.py [limits|cancel]"""

import random
import sys
import time
from collections.abc import Iterator

from harness import Json, print_table
from make_shop import make_problem
from service_harness import Server, for_seconds, message
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.run_pb2 import Run
from sheetshop_client import Client

NESTING = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
LIMITS = [(262, 0, 1), (1_000, 0, 2), (1_000, 4_999, 2), (2_620, 0, 1), (2_620, 0, 10)]  # jobs, remnants, seconds
CANCELS = [(262, 0), (1_000, 4_999), (2_620, 0), (10_000, 0), (50_000, 0)]


def shop(jobs: int, remnants: int, nested: bool) -> Json:
    problem, chance = make_problem(jobs, "mixed", "spread", 1, plant=True), random.Random(1)
    sizes = [{"lengthMm": chance.randrange(300, 2500), "widthMm": chance.randrange(300, 1400)} for _ in range(remnants)]
    problem["sheetTypes"] += [size | {"id": f"R{number}", "stock": 1} for number, size in enumerate(sizes)]
    return problem | {"sheetTypes": problem["sheetTypes"][:5_000]} | ({"nesting": NESTING} if nested else {})


def ends(client: Client) -> Iterator[tuple[object, ...]]:
    """From the call to the ended run, so with the validation."""
    for jobs, remnants, seconds in LIMITS:
        for nested in (False, True):
            problem, began = message(shop(jobs, remnants, nested)), time.monotonic()
            run = client.watch_run(client.create_run(problem, for_seconds(seconds)).id)
            taken, allowed = time.monotonic() - began, 1.1 * seconds + 2
            yield f"{jobs:,}", f"{remnants:,}", nested, seconds, f"{taken:.2f}", f"{allowed:.1f}", len(run.front)


def cancelled(server: Server, client: Client, run: Run, has_front: bool) -> tuple[str, int]:
    server.wait_for("run started", run_id=run.id)
    if has_front:
        updates = server.stub.WatchRun(calls.WatchRunRequest(run_id=run.id))
        next(one for one in updates if one.progress.front or one.run.progress.front)
    time.sleep(1 if has_front else 0.1)
    began, run = time.monotonic(), client.cancel_run(run.id)
    return f"{time.monotonic() - began:.2f}", len(run.front)


def cancels(server: Server, client: Client) -> Iterator[tuple[object, ...]]:
    for jobs, remnants in CANCELS:
        problem = message(shop(jobs, remnants, nested=jobs <= 10_000))
        early, late = (
            cancelled(server, client, client.create_run(problem, for_seconds(600)), has_front)
            for has_front in (False, True)
        )
        yield f"{jobs:,}", f"{remnants:,}", *early, *late


if __name__ == "__main__":
    with Server("--workers", 1) as running, Client(running.address) as caller:
        if "cancel" not in sys.argv:
            print_table(["Jobs", "Remnants", "Nested", "Limit", "Seconds", "Allowed", "Schedules"], ends(caller))
        if "limits" not in sys.argv:
            heading = ["Jobs", "Remnants", "Seconds, in set-up", "Schedules", "Seconds, with a front", "Schedules"]
            print_table(heading, cancels(running, caller))
