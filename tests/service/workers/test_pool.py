import os
import signal
import sys

import grpc
import pytest
from google.protobuf.duration_pb2 import Duration

from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from tests.servers import Server, eventually, has_gone, sheetshop
from tests.service.runs.test_calls import refusal, request
from tests.shops import many_jobs

LONG = {"time_limit": Duration(seconds=3000)}


def start(server, **more):
    """A stream and its run's id, once the search is under way."""
    stream = server.stub.Solve(request(**LONG), **more)
    run_id = next(stream).run.id
    assert next(stream).HasField("progress")
    return stream, run_id


def ended(server, run_id):
    server.wait_for("run ended", run_id=run_id)
    return server.stub.GetRun(calls.GetRunRequest(run_id=run_id)).run


def test_a_cancelled_run_keeps_its_front(server, client):
    stream, run_id = start(server)
    early = calls.GetScheduleRequest(run_id=run_id, schedule_id="1")
    assert refusal(lambda: server.stub.GetSchedule(early)).code() is grpc.StatusCode.FAILED_PRECONDITION
    run = client.cancel_run(run_id)
    assert (run.state, run.stop_reason) == (run_pb2.RUN_STATE_CANCELLED, run_pb2.STOP_REASON_CANCELLED)
    assert list(stream)[-1].run == run
    assert client.get_schedule(run_id, run.front[0].id).tasks


def test_a_large_run_that_is_cancelled_before_its_first_front_gives_up_and_spares_its_worker(server, client):
    workers, run = server.workers(), client.create_run(many_jobs(100), run_pb2.Options(**LONG))
    server.wait_for("run started", run_id=run.id)
    run = client.cancel_run(run.id)
    assert (run.state, run.HasField("baseline")) == (run_pb2.RUN_STATE_CANCELLED, False)
    assert list(server.stub.Solve(request(max_generations=1)))[-1].run.state == run_pb2.RUN_STATE_SUCCEEDED
    assert server.workers() == workers


def test_a_large_run_that_is_cancelled_later_keeps_its_front(server, client):
    stream = server.stub.Solve(calls.SolveRequest(problem=many_jobs(41), options=run_pb2.Options(**LONG)))
    run_id = next(stream).run.id
    assert next(stream).HasField("progress")
    assert client.cancel_run(run_id).front


def test_hanging_up_cancels_the_run(server):
    stream, run_id = start(server)
    stream.cancel()
    assert ended(server, run_id).state == run_pb2.RUN_STATE_CANCELLED
    assert server.metric("sheetshop_busy_workers") == 0


def test_a_passed_deadline_cancels_the_run(server):
    stream = server.stub.Solve(request(**LONG), timeout=2)
    run_id = next(stream).run.id
    assert refusal(lambda: list(stream)).code() is grpc.StatusCode.DEADLINE_EXCEEDED
    assert ended(server, run_id).state == run_pb2.RUN_STATE_CANCELLED
    assert server.metric("sheetshop_calls_total", method="Solve", code="DEADLINE_EXCEEDED") >= 1


def test_a_reader_that_reads_nothing_does_not_hold_up_the_search(server):
    tiny_window = [("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024), ("grpc.enable_http_proxy", 0)]
    with grpc.insecure_channel(server.address, tiny_window) as channel:
        stream = type(server.stub)(channel).Solve(request("varied-5", max_generations=300, population_size=4))
        assert ended(server, next(stream).run.id).progress.generation == 300
        *updates, last = stream
    sequences = [one.progress.sequence for one in updates]
    assert sequences == sorted(set(sequences))
    assert (len(sequences) < 300, sequences[-1], last.run.state) == (True, 300, run_pb2.RUN_STATE_SUCCEEDED)


def test_a_full_queue_refuses_and_a_waiting_run_can_be_cancelled():
    with Server("--workers", "1", "--queue-size", "2") as server:
        running, _ = start(server)
        waiting = [server.stub.Solve(request(max_generations=1)) for _ in range(2)]
        ids = [next(stream).run.id for stream in waiting]
        assert refusal(lambda: next(server.stub.Solve(request()))).code() is grpc.StatusCode.RESOURCE_EXHAUSTED
        eventually(lambda: server.metric("sheetshop_queue_depth") == 2)
        assert server.metric("sheetshop_busy_workers") == 1
        dropped = server.stub.CancelRun(calls.CancelRunRequest(run_id=ids[0])).run
        assert (dropped.state, len(dropped.front)) == (run_pb2.RUN_STATE_CANCELLED, 0)
        running.cancel()
        assert list(waiting[1])[-1].run.state == run_pb2.RUN_STATE_SUCCEEDED


def test_a_worker_that_dies_costs_no_other_run_and_is_replaced():
    with Server("--workers", "2") as server:
        (doomed, doomed_id), (spared, spared_id) = start(server), start(server)
        os.kill(server.wait_for("run started", run_id=doomed_id)["pid"], signal.SIGKILL)
        server.wait_for("run started", run_id=doomed_id, attempt=2)
        doomed.cancel()
        assert list(server.stub.Solve(request(max_generations=1)))[-1].run.state == run_pb2.RUN_STATE_SUCCEEDED
        assert server.stub.CancelRun(calls.CancelRunRequest(run_id=spared_id)).run.front
        spared.cancel()
        assert len(server.logs("run started", run_id=spared_id)) == 1
        for idle in server.workers():
            idle.kill()
        assert list(server.stub.Solve(request(max_generations=1)))[-1].run.state == run_pb2.RUN_STATE_SUCCEEDED
        eventually(lambda: server.metric("sheetshop_workers") == 2)
        assert server.metric("sheetshop_worker_deaths_total") == 3


def test_health_waits_for_the_kernels(tmp_path):
    # A worker's interpreter runs this first, and so waits for the file to go.
    hold = tmp_path / "sitecustomize.py"
    hold.write_text("import os, sys, time\nwhile sys.flags.safe_path and os.path.exists(__file__): time.sleep(0.02)")
    with Server("--workers", "1", wait=False, env={"PYTHONPATH": str(tmp_path)}) as server:
        assert (server.is_healthy(), server.probe("/readyz"), server.probe("/livez")) == (False, 503, 200)
        eventually(server.workers)[0].kill()  # even at the start, one death is not the end
        server.wait_for("worker did not start")
        hold.unlink()
        server.wait_for("serving")
        assert (server.is_healthy(), server.probe("/readyz")) == (True, 200)


def test_a_server_whose_workers_never_start_says_so_and_exits(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os, sys\nif sys.flags.safe_path: os._exit(7)")
    broken = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = sheetshop("serve", "--port", 0, "--metrics-port", 0, "--store", "sqlite://", env=broken)
    assert done.returncode == 1
    assert "a worker did not start: the worker process exited with status 7" in done.stderr


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_its_server(stop):
    with Server("--workers", "1") as server:
        stream, _ = start(server)
        (worker,) = server.workers()
        server.process.send_signal(stop)
        if stop == signal.SIGTERM:
            assert list(stream)[-1].run.state == run_pb2.RUN_STATE_CANCELLED
            assert server.process.wait() == 0
        eventually(lambda: has_gone(worker))


def test_a_second_server_does_not_share_the_port(server):
    second = sheetshop("serve", "--port", server.address.split(":")[1], "--metrics-port", "0")
    assert second.returncode == 1
    assert "is another server using it?" in second.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_worker_does_not_listen_on_standard_input(server):
    """On Windows, loading numpy would hang."""
    assert {os.readlink(f"/proc/{worker.pid}/fd/0") for worker in server.workers()} == {os.devnull}


def test_a_worker_that_garbles_its_pipe_is_named_as_the_cause(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os, sys\nif sys.flags.safe_path: os.write(1, b'Hello, world')")
    noisy = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = sheetshop("serve", "--port", 0, "--metrics-port", 0, "--store", "sqlite://", env=noisy)
    assert (done.returncode, "wrote something that cannot be read" in done.stderr) == (1, True)
