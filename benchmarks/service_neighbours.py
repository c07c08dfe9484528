"""One caller's GetRun and next run, while another sends the most costly requests that we know."""

import json
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import grpc

from harness import print_table
from service_harness import Server, fetch, for_seconds, message, requests
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import Client
from sheetshop_service.auth import keys

PATH = "/sheetshop.v1.SchedulerService/ValidateProblem"
SECONDS = 20


def costly(server: Server, key: str) -> list[Callable[[], object]]:
    header, ask = ("authorization", f"Bearer {key}"), server.channel.unary_unary(PATH)
    problems = (requests.many_jobs(500), message(requests.far_release(50)))
    bodies = [calls.ValidateProblemRequest(problem=one).SerializeToString() for one in problems]
    bodies.append(requests.flood("problem", "calendars", "closures", count=33_000_000))
    shop = json.loads((Path(__file__).parent / "problems/mixed-80.json").read_text())
    text = json.dumps({"problem": shop | {"jobs": shop["jobs"] * 600}}).encode()
    url, headers = f"http://{server.http_address}{PATH}", dict([header, ("Content-Type", "application/json")])
    sends: list[Callable[[], object]] = [partial(ask, body, metadata=[header], timeout=SECONDS / 3) for body in bodies]
    return [*sends, partial(fetch, url, text, headers)]


def latencies(client: Client, run_id: str, sends: list[Callable[[], object]]) -> list[float]:
    end, found = time.monotonic() + SECONDS, []

    def keep_sending(send: Callable[[], object]) -> None:
        while time.monotonic() < end:
            with suppress(grpc.RpcError, OSError):
                send()

    for send in sends:
        threading.Thread(target=keep_sending, args=(send,), daemon=True).start()
    while (began := time.monotonic()) < end:
        client.get_run(run_id)
        found.append(1000 * (time.monotonic() - began))
        time.sleep(0.02)
    return found


if __name__ == "__main__":
    made, path = [keys.new_key(name) for name in ("heavy", "light")], Path(tempfile.mkdtemp()) / "keys"
    keys.write(path, [entry for _, entry in made])
    small = requests.many_jobs(1)
    with Server("--workers", 1, "--http-port", 0, "--api-keys", path) as running:
        heavy, light = (Client(running.address, api_key=key) for key, _ in made)
        queue = [heavy.create_run(small, for_seconds(3_000)) for _ in range(4)]
        own = light.create_run(small, for_seconds(1))
        heavy.cancel_run(queue[0].id)
        light.watch_run(own.id)
        place = [one["run_id"] for one in running.logs("run started")].index(own.id)
        for run in reversed(queue):
            heavy.cancel_run(run.id)
        worst = costly(running, made[0][0])
        spells = {
            name: latencies(light, own.id, sends) for name, sends in (("Alone", []), ("Beside the costly", worst))
        }
    rows = [
        (
            name,
            len(ms),
            f"{statistics.median(ms):.0f}",
            f"{statistics.quantiles(ms, n=100, method='inclusive')[-1]:.0f}",
        )
        for name, ms in spells.items()
    ]
    print_table(["GetRun", "Calls", "Median ms", "p99 ms"], rows)
    print(f"\nThe light caller's run started after {place} of the {len(queue)} that were there before it.")
