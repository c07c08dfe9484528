"""Generated requests, none of which may get INTERNAL, fail a run, kill a worker or hang.

python service_bad_requests.py [COUNT [SEED [SECONDS]]] stops after so many requests or seconds. It writes
the unfair and the slow ones to build/bad-requests.
"""

import sys
import time
from collections import Counter

from harness import HERE, print_table
from service_harness import FAIR_ANSWERS, Server, send_bad_requests

SLOW_SECONDS = 2
KEPT = HERE.parent / "build" / "bad-requests"

if __name__ == "__main__":
    count, seed, seconds = (
        int(sys.argv[n]) if sys.argv[n:] else usual for n, usual in ((1, 50_000), (2, 2), (3, 10**6))
    )
    end = time.monotonic() + seconds
    answers, as_json, slowest, bad = Counter[str](), 0, 0.0, 0
    with Server("--workers", 1, "--http-port", 0) as server:
        for number, one in enumerate(send_bad_requests(server, count, seed)):
            answers[one.answer] += 1
            as_json, slowest = as_json + one.as_json, max(slowest, one.seconds)
            if one.answer not in FAIR_ANSWERS or one.seconds > SLOW_SECONDS:
                KEPT.mkdir(parents=True, exist_ok=True)
                (path := KEPT / f"{seed}-{number}.{one.call}").write_bytes(one.request.SerializeToString())
                print(path.name, one.answer, f"{one.seconds:.2f} s", flush=True)
                bad += 1
            if time.monotonic() > end:
                break
        deaths = int(server.metric("sheetshop_worker_deaths_total"))
        print_table(["Answer", "Requests"], [*answers.most_common(), ("All", answers.total()), ("As JSON", as_json)])
        print(f"\n{bad} unfair or slow; the slowest took {slowest:.2f} processor seconds; {deaths} workers died.")
        for entry in (server.logs("call failed") + server.logs("run failed"))[:5]:
            print(entry.get("exception") or entry["traceback"])
        sys.exit(bool(bad or deaths or not server.is_healthy()))
