"""200 runs from 20 clients, with 20 random kills of the server or a worker. Add `postgresql` for that store."""

import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import psutil

from harness import print_table, stored
from service_harness import Postgres, Server, for_seconds, free_port, is_legal, message
from sheetshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from sheetshop_client import Client, RunFailedError

CLIENTS, RUNS, KILLS = 20, 200, 20
SHOP = stored("mixed-80")


def main(stack: ExitStack) -> bool:
    if "postgresql" in sys.argv:
        store = stack.enter_context(Postgres(durable=True)).new_database()
    else:
        store = f"sqlite:///{stack.enter_context(tempfile.TemporaryDirectory())}/runs.db"
    flags = ("--store", store, "--port", free_port(), "--workers", 2, "--lease-seconds", 3)
    servers, results, disorderly = [stack.enter_context(Server(*flags))], {}, []
    address, problem = servers[0].address, message(SHOP)

    def submit(first: int) -> None:
        with Client(address) as client:
            for number in range(first, RUNS, CLIENTS):
                seen = []
                with suppress(RunFailedError):
                    options, name = for_seconds(0.3, number), f"run-{number}"
                    results[name] = client.solve(problem, options, request_id=name, on_progress=seen.append)
                if (sequences := [one.sequence for one in seen]) != sorted(set(sequences)):
                    disorderly.append(number)

    chance, kills, began = random.Random(1), Counter(), time.monotonic()
    with ThreadPoolExecutor(CLIENTS) as threads:
        clients = [threads.submit(submit, first) for first in range(CLIENTS)]
        for ended in sorted(chance.sample(range(RUNS - CLIENTS), KILLS)):
            while len(results) < ended and not all(client.done() for client in clients):
                time.sleep(0.02)
            time.sleep(chance.uniform(0, 0.3))
            if chance.random() < 0.5 and (workers := servers[-1].workers()):
                with suppress(psutil.NoSuchProcess):
                    chance.choice(workers).kill()
                kills["worker"] += 1
            else:
                servers[-1].kill()
                servers.append(stack.enter_context(Server(*flags, wait=False)))
                kills["server"] += 1
    for client in clients:
        client.result()
    with Client(address) as client:
        kept = client.list_runs()
        changed = sum(client.get_result(result.run.id) != result for result in results.values())
    endings = Counter(entry["run_id"] for server in servers for entry in server.logs("run ended"))
    faults = {
        "Lost": RUNS - sum(run.state == RUN_STATE_SUCCEEDED and run.request_id in results for run in kept),
        "Doubled": len(kept) - len({run.request_id for run in kept}) + endings.total() - len(endings) + changed,
        "Illegal": sum(not is_legal(SHOP, result) for result in results.values()),
        "Streams out of order": len(disorderly),
    }
    resumed = sum(entry["attempt"] > 1 for server in servers for entry in server.logs("run started"))
    row = [kills["server"], kills["worker"], resumed, *faults.values(), f"{time.monotonic() - began:.0f}"]
    print_table(["Server kills", "Worker kills", "Resumed", *faults, "Seconds"], [row])
    return any(faults.values())


if __name__ == "__main__":
    with ExitStack() as resources:
        sys.exit(main(resources))
