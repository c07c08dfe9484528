"""Rolling restarts of two servers behind nginx, while Python and Node clients solve.

python service_restarts.py [COUNT [SECONDS]] stops after so many restarts or seconds.
"""

import itertools
import json
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from harness import HERE, print_table
from service_harness import Nginx, Postgres, Server, for_seconds, message
from sheetshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from sheetshop_client import Client, SheetshopError

PROBLEM = HERE / "problems/varied-10.json"
NODE = """
import { readFileSync } from "node:fs";
import { Client } from "./client.js";
const client = new Client(process.argv[1]), problem = JSON.parse(readFileSync(process.argv[2]));
let going = true;
process.stdin.on("end", () => (going = false)).resume();
for (let n = 0; going; n++) {
  const solving = client.solve(problem, { timeLimit: "0.1s" }, { requestId: `node-${n}` });
  console.log(await solving.then(() => "OK", (error) => error.message));
  await new Promise((resolve) => setTimeout(resolve, 200));
}
"""


def keep_solving(address: str, name: int, stop: threading.Event) -> list[str]:
    answers, problem = [], message(json.loads(PROBLEM.read_text()))
    with Client(address) as client:
        for number in itertools.takewhile(lambda _: not stop.wait(0.2), itertools.count()):
            try:
                client.solve(problem, for_seconds(0.1), request_id=f"python-{name}-{number}")
                answers.append("OK")
            except SheetshopError as error:
                answers.append(str(error))
    return answers


if __name__ == "__main__":
    most, seconds = (int(sys.argv[n]) if sys.argv[n:] else usual for n, usual in ((1, 100), (2, 10**6)))
    restarts, end, stop = 0, time.monotonic() + seconds, threading.Event()
    with Postgres() as postgres, Nginx() as proxy, ThreadPoolExecutor() as threads:
        flags = ("--store", postgres.new_database(), "--workers", 1)
        servers = [Server(*flags, *ports) for ports in proxy.backends]
        command = ["node", "--input-type=module", "-e", NODE, f"http://{proxy.http_address}", str(PROBLEM)]
        node = subprocess.Popen(
            command, cwd=HERE.parent / "clients/node", stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        pythons = [threads.submit(keep_solving, proxy.address, name, stop) for name in range(2)]
        try:
            while restarts < most and time.monotonic() < end:
                servers[restarts % 2].__exit__()
                servers[restarts % 2] = Server(*flags, *proxy.backends[restarts % 2])
                restarts += 1
        finally:
            stop.set()
            answers = {"Node": Counter(node.communicate()[0].splitlines())}
            answers["Python"] = Counter(answer for one in pythons for answer in one.result())
            with Client(proxy.address) as client:
                runs = client.list_runs()
            for server in servers:
                server.__exit__()
    print_table(
        ["Client", "Answer", "Solves"], [(name, *one) for name, all_ in answers.items() for one in all_.items()]
    )
    solves, succeeded = (
        sum(one.total() for one in answers.values()),
        sum(run.state == RUN_STATE_SUCCEEDED for run in runs),
    )
    print(f"\n{restarts} restarts; {solves} solves; {len(runs)} runs in the store, of which {succeeded} succeeded.")
    sys.exit(any(set(one) != {"OK"} for one in answers.values()) or not solves == len(runs) == succeeded)
