"""Runs for tests to disturb, and what must hold of their streams."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

from google.protobuf.duration_pb2 import Duration
from google.protobuf.json_format import MessageToDict

from check_result import check as reference_check
from sheetshop.v1.run_pb2 import Options
from tests.servers import PATIENCE, eventually
from tests.shops import message, stored

SHOP = stored("varied-10")
PROBLEM = message(SHOP)
QUICK = Options(max_generations=2)
ENDLESS = Options(time_limit=Duration(seconds=3000))


class Watched:
    """An endless run, followed from another thread, once it has saved a front."""

    def __init__(self, client, run_id=None):
        self.client, self.updates = client, []
        self.id = run_id or client.create_run(PROBLEM, ENDLESS).id
        thread = ThreadPoolExecutor(1)
        self.end = thread.submit(self.client.watch_run, self.id, on_progress=self.updates.append)
        thread.shutdown(wait=False)
        self.advances()

    def advances(self):
        """Twice, so that the store has had more than the save that may have been on its way."""
        for _ in range(2):
            latest = self.client.get_run(self.id).progress.sequence
            eventually(lambda: self.end.done() or (self.updates and self.updates[-1].sequence > latest))  # noqa: B023
            assert not self.end.done(), self.end.result()

    def cancel_and_check(self):
        run = self.client.cancel_run(self.id)
        assert self.end.result(PATIENCE) == run
        assert self.updates[-1] == run.progress
        for a, b in pairwise(self.updates):
            assert (a.sequence < b.sequence, a.generation < b.generation) == (True, True)
            assert a.hypervolume <= b.hypervolume
        assert_legal(self.client.get_result(self.id))


def assert_legal(result):
    assert reference_check(SHOP, MessageToDict(result))[0] == []


def kill_worker(server, run_id, attempt=1):
    os.kill(server.wait_for("run started", run_id=run_id, attempt=attempt)["pid"], signal.SIGKILL)
