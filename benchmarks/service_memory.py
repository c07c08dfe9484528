"""The resident memory of a server and its workers over 1,000 runs, each fetched whole."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import psutil

from harness import print_table, stored
from service_harness import Server, for_seconds, message
from sheetshop_client import Client

RUNS, STEP = 1_000, 200


def rows(server: Server, client: Client) -> Iterator[list[object]]:
    problem, first = message(stored("mixed-80")), None
    with ThreadPoolExecutor(4) as threads:
        for done in range(STEP, RUNS + 1, STEP):
            list(threads.map(lambda seed: client.solve(problem, for_seconds(0.05, seed)), range(done - STEP, done)))
            own = psutil.Process(server.process.pid).memory_info().rss / 1e6
            first = first or own
            worker = max(one.memory_info().rss for one in server.workers()) / 1e6
            yield [done, f"{own:.1f}", f"{own / first:.2f}", f"{worker:.1f}"]


if __name__ == "__main__":
    with Server("--workers", 2) as server, Client(server.address) as client:
        print_table(["Runs", "Server, MB", "Of the first reading", "Larger worker, MB"], rows(server, client))
