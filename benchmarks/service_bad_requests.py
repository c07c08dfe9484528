"""Generated requests, 5,000 or as many as given, none of which may get INTERNAL, fail a run, kill a worker or hang."""

import sys

from harness import print_table
from service_harness import Server, send_bad_requests

if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 5_000
    with Server("--workers", 2, "--http-port", 0) as server:
        answers, unfair = send_bad_requests(server.stub, count, start=2, http_address=server.http_address)
        deaths = int(server.metric("sheetshop_worker_deaths_total"))
        print_table(["Answer", "Requests"], [*answers.most_common(), ("All", answers.total())])
        print(f"\n{len(unfair)} unfair answers; {deaths} workers died; healthy at the end: {server.is_healthy()}")
        for answer, call, request in unfair[:5]:
            print(answer, call, request.SerializeToString().hex())
        for entry in (server.logs("call failed") + server.logs("run failed"))[:5]:
            print(entry.get("exception") or entry["traceback"])
        sys.exit(bool(unfair or deaths))
