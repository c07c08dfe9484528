import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from sheetshop.v1 import run_pb2
from sheetshop_client import Client
from tests.servers import Server, eventually, free_port, has_gone
from tests.service.histories import PROBLEM, QUICK, Watched, kill_worker

ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def dask(folder, *arguments):
    command = [sys.executable, "-m", "dask", *map(str, arguments), *ON_LOOPBACK]
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self._folder, self._port = stack, folder, free_port()
        self.address = f"tcp://127.0.0.1:{self._port}"

    def add_scheduler(self):
        return self._stack.enter_context(dask(self._folder, "scheduler", "--port", self._port))

    def add_worker(self):
        return self._stack.enter_context(dask(self._folder, "worker", self.address, "--nthreads", 1, "--no-nanny"))


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


def process_of(server, run_id, attempt):
    return psutil.Process(server.wait_for("run started", run_id=run_id, attempt=attempt)["pid"])


def test_runs_on_a_cluster_progress_stop_and_recover_as_local_ones_do(cluster, client):
    with Server("--dask", cluster.address, wait=False) as server, Client(server.address) as remote:
        assert not server.is_healthy()
        scheduler, workers = cluster.add_scheduler(), [cluster.add_worker(), cluster.add_worker()]
        server.wait_for("serving")
        updates = []
        result = remote.solve(PROBLEM, QUICK, on_progress=updates.append)
        assert result.schedules == client.solve(PROBLEM, QUICK).schedules
        assert ([one.generation for one in updates], server.workers()) == ([1, 2], [])

        run = Watched(remote)
        kill_worker(server, run.id)
        search = process_of(server, run.id, 2)
        run.advances()
        search.parent().kill()  # the dask worker
        eventually(lambda: has_gone(search))
        assert server.wait_for("run started", run_id=run.id, attempt=3)["from_saved_front"]
        run.advances()
        run.cancel_and_check()

        run = Watched(remote)
        for process in (scheduler, *workers):
            process.kill()
        eventually(lambda: server.metric("sheetshop_workers") == 0)
        cluster.add_scheduler(), cluster.add_worker()
        eventually(lambda: len(server.logs("run started", run_id=run.id)) == 2)
        run.cancel_and_check()
        assert remote.solve(PROBLEM, QUICK).run.state == run_pb2.RUN_STATE_SUCCEEDED

        orphan = process_of(server, remote.create_run(PROBLEM, run_pb2.Options(max_generations=10**6)).id, 1)
        server.kill()
        eventually(lambda: has_gone(orphan))
