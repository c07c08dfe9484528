"""5,000 generated requests, none of which may get INTERNAL, fail a run, kill a worker or hang."""

import sys

from harness import print_table
from service_harness import Server, send_bad_requests

if __name__ == "__main__":
    with Server("--workers", 2) as server:
        answers, unfair = send_bad_requests(server.stub, 5_000, start=2)
        deaths = int(server.metric("sheetshop_worker_deaths_total"))
        print_table(["Answer", "Requests"], [*answers.most_common(), ("All", answers.total())])
        print(f"\n{len(unfair)} unfair answers; {deaths} workers died; healthy at the end: {server.is_healthy()}")
        for answer, call, request in unfair[:5]:
            print(answer, call, request.SerializeToString().hex())
        for entry in (server.logs("call failed") + server.logs("run failed"))[:5]:
            print(entry.get("exception") or entry["traceback"])
        sys.exit(bool(unfair or deaths))
