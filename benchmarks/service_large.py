"""A result of 20,305 jobs, and its problem, fetched whole by a client with gRPC's default limit of 4 MB a message."""

import sys
import time

from harness import print_table
from make_shop import make_problem
from service_harness import Server, for_seconds, is_legal, message
from sheetshop_client import Client

if __name__ == "__main__":
    shop = make_problem(20_305, "mixed", "spread", 1, plant=False)
    with Server("--workers", 2) as server, Client(server.address) as client:
        run = client.watch_run(client.create_run(problem := message(shop), for_seconds(15)).id)
        began = time.monotonic()
        result = client.get_result(run.id)
        seconds = time.monotonic() - began
        pages = server.metric("sheetshop_calls_total", method="GetSchedule")
        same, legal = client.get_problem(run.id) == problem, is_legal(shop, result)
    row = [len(result.schedules) + 1, f"{result.ByteSize() / 1e6:.1f}", f"{pages:.0f}", f"{seconds:.2f}", legal, same]
    print_table(["Schedules with the baseline", "MB", "Pages", "Seconds to fetch", "Legal", "Problem equal"], [row])
    sys.exit(not (same and legal))
