"""What a request costs to refuse far over a limit, and how the cost of a sound one grows up to the limit of jobs."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import grpc
import psutil

from harness import print_table
from service_harness import Server, fetch, message, requests
from sheetshop.v1 import scheduler_pb2 as calls

PATH = "/sheetshop.v1.SchedulerService/ValidateProblem"
FLOODED = (
    "problem.jobs",
    "problem.jobs.operations",
    "problem.work_centers",
    "problem.work_centers.machines",
    "problem.work_centers.changeovers",
    "problem.sheet_types",
    "problem.calendars",
    "problem.calendars.closures",
    "problem.fixed.tasks",
    "problem.fixed.sheets.parts.placements",
)


def over_grpc(server: Server, body: bytes) -> str:
    try:
        reply = calls.ValidateProblemResponse.FromString(server.channel.unary_unary(PATH)(body))
    except grpc.RpcError as error:
        return str(error.details())
    return reply.errors[0].description if reply.errors else "valid"


def over_http(server: Server, body: bytes) -> str:
    reply = json.loads(fetch(f"http://{server.http_address}{PATH}", body, {"Content-Type": "application/json"})[1])
    return str(reply.get("message") or next((one["description"] for one in reply["errors"]), "valid"))


def cases() -> Iterator[tuple[str, Callable[[Server, bytes], str], bytes]]:
    for path in FLOODED:
        yield f"4.5 million {path}", over_grpc, requests.flood(*path.split("."), count=4_500_000)
    yield "3 million empty jobs as JSON", over_http, b'{"problem": {"jobs": [%s{}]}}' % (b"{}," * 3_000_000)
    shop = json.loads((Path(__file__).parent / "problems/mixed-80.json").read_text())
    yield "60,000 jobs as JSON", over_http, json.dumps({"problem": shop | {"jobs": shop["jobs"] * 750}}).encode()
    for count in (20, 200):
        request = calls.ValidateProblemRequest(problem=message(requests.far_release(count)))
        yield f"a release in 2099, {count} calendars", over_grpc, request.SerializeToString()
    for hundreds in (5, 50, 500):
        request = calls.ValidateProblemRequest(problem=requests.many_jobs(hundreds))
        yield f"{hundreds * 100:,} sound jobs", over_grpc, request.SerializeToString()


def measured(server: Server, ask: Callable[[], str]) -> tuple[str, str, str, str]:
    """Processor seconds and added memory are those of the server and its examiner together."""
    over_grpc(server, b"")  # so that an examiner is ready
    processes = [psutil.Process(server.process.pid), *server.examiners()]
    before = last = {one: (sum(one.cpu_times()[:2]), one.memory_info().rss) for one in processes}
    began, answer, most = time.monotonic(), ThreadPoolExecutor(1).submit(ask), 0
    while True:
        is_done = answer.done()
        for one in processes:
            with suppress(psutil.Error):
                last = last | {one: (sum(one.cpu_times()[:2]), one.memory_info().rss)}
        most = max(most, sum(last[one][1] - before[one][1] for one in processes))
        if is_done:
            break
        time.sleep(0.01)
    work = sum(last[one][0] - before[one][0] for one in processes)
    return f"{time.monotonic() - began:.2f}", f"{work:.2f}", f"{most / 1e6:.0f}", answer.result()[:100]


if __name__ == "__main__":
    with Server("--workers", 1, "--http-port", 0) as running:
        rows = [
            (name, f"{len(body) / 1e6:.1f}", *measured(running, partial(send, running, body)))
            for name, send, body in cases()
        ]
    print_table(["Request", "MB", "Seconds", "Processor seconds", "MB added", "Answer"], rows)
    sys.exit(any(row[-1] != "valid" and "limit of" not in row[-1] for row in rows))
