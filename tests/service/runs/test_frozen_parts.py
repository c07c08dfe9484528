"""A worker, a store or a server that neither dies nor answers."""

import asyncio
import logging
import signal

import psutil
import psycopg
import structlog

from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import AsyncClient, Client, channel
from sheetshop_service.runs import attempt
from sheetshop_service.server import serving
from sheetshop_service.settings import Settings
from tests.client.three_jobs import PROBLEM as SMALL
from tests.servers import PATIENCE, Server, eventually, has_gone
from tests.service.histories import ENDLESS, PROBLEM
from tests.service.runs.test_durable_runs import Code, code_of
from tests.shops import message


def test_a_worker_that_is_stopped_or_never_ends_is_replaced(monkeypatch, capfd):
    async def hung():
        log = ""
        while "worker hung" not in (log := log + capfd.readouterr().err):
            await asyncio.sleep(0.1)
        return log

    async def main():
        before = set(psutil.Process().children())
        async with serving(Settings(cores=1)) as server, AsyncClient(server.address) as client:
            await server.ready
            (worker,) = set(psutil.Process().children()) - before
            worker.suspend()
            monkeypatch.setattr(attempt, "SECONDS_OF_SILENCE", 2)
            run = await client.create_run(PROBLEM, ENDLESS)
            assert "was silent for 2 s" in await hung()
            monkeypatch.setattr(attempt, "SECONDS_OF_SILENCE", PATIENCE)
            monkeypatch.setattr(attempt, "SECONDS_OVER", -1.1 * ENDLESS.time_limit.seconds)
            assert "far beyond the time limit" in await hung()
            assert has_gone(worker)
            monkeypatch.undo()
            assert (await client.cancel_run(run.id)).state == run_pb2.RUN_STATE_CANCELLED
            assert (await client.solve(message(SMALL), run_pb2.Options(max_generations=1))).schedules

    try:
        asyncio.run(asyncio.wait_for(main(), PATIENCE))
    finally:
        structlog.reset_defaults()
        logging.getLogger().handlers.clear()  # they write to this test's capture


def test_a_server_stops_though_its_store_is_frozen_and_ends_its_calls_as_unavailable(postgres, request):
    usual = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # under nohup, the server would ignore it too
    request.addfinalizer(lambda: signal.signal(signal.SIGHUP, usual))
    with Server("--store", url := postgres.new_database(), "--workers", 1) as server, Client(server.address) as client:
        run = client.create_run(PROBLEM, ENDLESS)
        server.wait_for("run started")
        with psycopg.connect(url) as blocker:
            blocker.execute("LOCK TABLE runs, servers")
            call = server.stub.GetRun.future(calls.GetRunRequest(run_id=run.id))
            eventually(lambda: blocker.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone())
            server.process.send_signal(signal.SIGHUP)
            assert server.process.wait(PATIENCE) == 0
        assert call.exception().code() is Code.UNAVAILABLE
        assert [one["cause"] for one in server.logs("store failing")] == ["no answer in 4 s"]


def test_a_client_gives_up_on_a_frozen_server_and_a_stop_ends_every_call_as_unavailable(monkeypatch):
    monkeypatch.setattr(channel, "SECONDS_OF_SILENCE", 2)
    with Server("--workers", 1, wait=False) as server, Client(server.address, retry_seconds=0) as client:
        client.list_runs()
        (process := psutil.Process(server.process.pid)).suspend()
        try:
            assert code_of(client.list_runs) is Code.UNAVAILABLE
        finally:
            process.resume()
        (examiner,) = server.examiners()
        examiner.suspend()
        call = server.stub.ValidateProblem.future(calls.ValidateProblemRequest(problem=PROBLEM))
        eventually(lambda: server.metric("sheetshop_busy_examiners"))
        server.process.terminate()
        assert (call.exception().code(), call.exception().details()) == (
            Code.UNAVAILABLE,
            "the server is shutting down",
        )
