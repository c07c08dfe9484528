"""Record a release's store, key file and answers for `test_releases.py`. The problems are synthetic.

Run it in a checkout of that release, with its interpreter:

    PYTHONPATH=.:benchmarks/tools python PATH/record_release.py PATH/formats/VERSION
"""

import io
import json
import lzma
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np
from google.protobuf.duration_pb2 import Duration
from google.protobuf.json_format import MessageToDict

from make_shop import make_problem
from sheetshop.v1.problem_pb2 import NESTING_MODE_RECTANGLES
from sheetshop.v1.run_pb2 import Options
from sheetshop.v1.scheduler_pb2 import WatchRunRequest
from sheetshop_client import Client
from tests.servers import Server, eventually, sheetshop
from tests.shops import message, stored

QUICK = Options(max_generations=2, population_size=4)
ENDLESS = Options(time_limit=Duration(seconds=3000), population_size=4)


def record(target, folder):
    keys = {name: sheetshop("keys", "add", name, "--api-keys", target / "keys").stdout for name in ("north", "south")}
    keys = {name: key.strip() for name, key in keys.items()}
    small, impossible = message(stored("varied-5")), message(stored("varied-5"))
    impossible.jobs[0].deadline_time.seconds = impossible.start_time.seconds + 1
    nested, large = (message(make_problem(jobs, "mixed", "spread", 3, plant=True)) for jobs in (6, 30))
    nested.nesting.mode = NESTING_MODE_RECTANGLES
    store, made, updates = folder / "runs.db", {}, {}
    with Server("--store", f"sqlite:///{store}", "--api-keys", target / "keys", "--workers", 1) as server:
        clients = {name: Client(server.address, api_key=key) for name, key in keys.items()}
        north, south = clients.values()

        def create(name, owner, problem, options):
            made[name] = owner, options, clients[owner].create_run(problem, options, request_id=name).id
            return made[name][-1]

        north.watch_run(create("succeeded", "north", nested, QUICK))
        south.watch_run(create("infeasible", "south", impossible, QUICK))
        cancelled = create("cancelled", "south", small, ENDLESS)
        eventually(lambda: south.get_run(cancelled).progress.generation > 2)
        south.cancel_run(cancelled)
        killed = WatchRunRequest(run_id=create("killed", "north", large, ENDLESS))
        create("queued", "south", small, QUICK)
        north.cancel_run(create("cancelled while queued", "north", small, QUICK))
        for event in server.stub.WatchRun(killed, metadata=[("authorization", f"Bearer {keys['north']}")]):
            updates[event.progress.generation] = event.progress
            if event.progress.elapsed.seconds >= 6:
                break
        (worker,) = server.workers()
        worker.suspend()  # so that the answers are those of the store as it is left
        time.sleep(1)
        runs = {name: answers(clients[owner], owner, *rest) for name, (owner, *rest) in made.items()}
        server.kill()
        worker.kill()
    with closing(sqlite3.connect(store)) as db:
        (checkpoint,) = db.execute("SELECT body FROM checkpoints").fetchone()
    saved = MessageToDict(updates[np.load(io.BytesIO(checkpoint))["generation"].item()])
    told = {"keys": keys, "runs": runs, "progress at the checkpoint": saved}
    (target / "runs.db.xz").write_bytes(lzma.compress(store.read_bytes()))
    (target / "answers.json.xz").write_bytes(lzma.compress(json.dumps(told).encode()))


def answers(client, owner, options, run_id):
    problem, run = client.get_problem(run_id), client.get_run(run_id)
    schedules = [client.get_schedule(run_id, one.id) for one in (*run.front, run.baseline, run.nearest) if one.id]
    given = {"options": options, "problem": problem, "run": run}
    return {name: MessageToDict(value) for name, value in given.items()} | {
        "owner": owner,
        "schedules": list(map(MessageToDict, schedules)),
    }


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(sys.argv[1]), Path(scratch))
