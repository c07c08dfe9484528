"""Behind a real nginx."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import grpc

from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import Client
from tests.nginx import Nginx
from tests.servers import PATIENCE, Server, eventually, need
from tests.service.histories import ENDLESS, PROBLEM, QUICK


def test_a_waiting_runs_stream_lasts_through_silence_and_a_restart(tmp_path):
    need("nginx")
    flags = ("--store", f"sqlite:///{tmp_path}/runs.db", "--workers", 1)
    with Nginx(read_timeout=3) as proxy, Client(proxy.address) as client, ThreadPoolExecutor(1) as thread:
        with Server(*flags, *proxy.backends[0]) as first:
            busy, waiting = client.create_run(PROBLEM, ENDLESS), client.create_run(PROBLEM, QUICK)
            watched = thread.submit(client.watch_run, waiting.id)  # its heartbeats are too rare for this proxy
            with grpc.insecure_channel(proxy.address, [("grpc.enable_http_proxy", 0)]) as channel:
                request = calls.WatchRunRequest(run_id=waiting.id, heartbeat_interval={"seconds": 1})
                events = [one.WhichOneof("event") for one in islice(type(first.stub)(channel).WatchRun(request), 5)]
            assert events == ["run", None, None, None, None]
            eventually(lambda: "timed out" in proxy.log())
        with Server(*flags, *proxy.backends[1]):
            client.cancel_run(busy.id)
            assert watched.result(PATIENCE).state == run_pb2.RUN_STATE_SUCCEEDED
