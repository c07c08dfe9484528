import resource
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC

import grpc
import pytest
from google.protobuf.duration_pb2 import Duration

from sheetshop.v1 import problem_pb2, run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import Client, ServiceError
from sheetshop_client.common import add_page
from sheetshop_service.convert import problem_pages
from tests.servers import Server, eventually, free_port, has_gone
from tests.service.histories import ENDLESS, PROBLEM, QUICK, Watched, assert_legal, kill_worker
from tests.service.runs.test_calls import refusal, request

Code = grpc.StatusCode


def code_of(call, *arguments, **more):
    with pytest.raises(ServiceError) as caught:
        call(*arguments, **more)
    return caught.value.code


def test_a_run_is_created_watched_read_and_deleted(server, client):
    run = client.create_run(PROBLEM, ENDLESS, request_id="whole-life")
    stream = server.stub.WatchRun(calls.WatchRunRequest(run_id=run.id, after_sequence=2))
    assert (next(stream).run.id, next(stream).progress.sequence > 2) == (run.id, True)
    stream.cancel()
    assert code_of(client.delete_run, run.id) is Code.FAILED_PRECONDITION
    assert (client.get_run(run.id).state, client.get_problem(run.id)) == (run_pb2.RUN_STATE_RUNNING, PROBLEM)
    ended = client.cancel_run(run.id)
    resumed = server.stub.WatchRun(calls.WatchRunRequest(run_id=run.id, after_sequence=ended.progress.sequence))
    assert [one.run for one in resumed] == [ended]
    client.delete_run(run.id)
    assert {code_of(call, run.id) for call in (client.get_run, client.watch_run, client.delete_run)} == {Code.NOT_FOUND}
    assert client.solve(PROBLEM, QUICK, request_id="whole-life").run.id != run.id


def test_the_same_request_id_gives_the_same_run_in_a_race(client):
    with ThreadPoolExecutor(12) as threads:
        made = set(threads.map(lambda _: client.create_run(PROBLEM, QUICK, request_id="race").id, range(12)))
    assert len(made) == 1
    assert code_of(client.create_run, PROBLEM, ENDLESS, request_id="race") is Code.ALREADY_EXISTS


def test_pages_of_a_list_are_not_shifted_by_new_runs(server, client):
    made = [client.solve(PROBLEM, QUICK).run for _ in range(3)]
    asked = calls.ListRunsRequest(page_size=2, min_create_time=made[0].create_time)
    first = server.stub.ListRuns(asked)
    newest = client.solve(PROBLEM, QUICK).run
    asked.page_token = first.next_page_token
    second = server.stub.ListRuns(asked)
    assert [one.id for one in (*first.runs, *second.runs)] == [run.id for run in reversed(made)]
    assert (second.next_page_token, second.runs[0].job_count) == ("", 10)
    assert [one.id for one in client.list_runs(before=newest.create_time.ToDatetime(UTC), limit=1)] == [made[2].id]
    for bad in ({"page_token": "x"}, {"page_size": -1}, {"states": [99]}, {"min_create_time": {"seconds": 2**62}}):
        assert refusal(lambda: server.stub.ListRuns(calls.ListRunsRequest(**bad))).code() is Code.INVALID_ARGUMENT  # noqa: B023


def test_a_problem_comes_back_whole_even_if_single_entries_are_larger_than_a_page():
    problem, long = problem_pb2.Problem(), "x" * 190
    problem.CopyFrom(PROBLEM)
    for number in range(12_000):
        problem.work_centers[1].changeovers.add(from_class=f"{long}{number}", to_class=long)
        problem.jobs.add(id=f"{long}{number}")
        problem.fixed.tasks.add(machine_id=long, job_id=f"{long}{number}")
    joined = problem_pb2.Problem()
    for page in problem_pages.split(problem):
        assert page.ByteSize() <= 1.01 * problem_pages.PAGE_BYTES
        add_page(joined, problem_pb2.Problem.FromString(page.SerializeToString()))
    assert joined == problem


def test_a_crowd_of_watchers_all_get_the_end(server, client):
    run = client.create_run(PROBLEM, ENDLESS)
    streams = [server.stub.WatchRun(calls.WatchRunRequest(run_id=run.id)) for _ in range(30)]
    assert all(next(stream).HasField("run") and next(stream).HasField("progress") for stream in streams)
    ended = client.cancel_run(run.id)
    assert all(list(stream)[-1].run == ended for stream in streams)
    eventually(lambda: server.metric("sheetshop_watchers") == 0)


def test_a_run_survives_the_death_of_its_worker_and_then_of_its_server(store_url):
    flags = ("--store", store_url, "--port", free_port(), "--workers", 1, "--lease-seconds", 3)
    with Server(*flags) as first, Client(first.address) as client:
        run = Watched(client)
        waiting = client.create_run(PROBLEM, QUICK)
        kill_worker(first, run.id)
        assert first.wait_for("run started", run_id=run.id, attempt=2)["from_saved_front"]
        run.advances()
        first.kill()
        with Server(*flags) as second:
            assert second.wait_for("run started", run_id=run.id)["from_saved_front"]
            run.advances()
            run.cancel_and_check()
            assert client.watch_run(waiting.id).state == run_pb2.RUN_STATE_SUCCEEDED


def test_a_run_that_kills_three_workers_fails_and_old_runs_expire():
    with Server("--workers", 1, "--keep-days", 3 / 86_400) as server, Client(server.address) as client:
        run = Watched(client)
        for attempt in (1, 2, 3):
            kill_worker(server, run.id, attempt)
        ended = run.end.result()
        assert ended.state == run_pb2.RUN_STATE_FAILED
        assert ended.error == "its worker died 3 times; the last time, the worker process was killed by signal 9"
        assert (server.data / "sheetshop" / "runs.db").stat().st_mode & 0o077 == 0
        server.wait_for("runs expired", count=1)
        assert client.list_runs() == []


def test_sigterm_lets_short_runs_end_and_leaves_the_others_to_the_next_server(tmp_path):
    flags = ("--store", f"sqlite:///{tmp_path}/runs.db", "--port", free_port(), "--lease-seconds", 3000)
    with Server(*flags, "--workers", 2, "--drain-seconds", 6) as first, Client(first.address) as client:
        long = Watched(client)
        short = first.stub.Solve(request(time_limit=Duration(seconds=1)))
        assert (next(short).HasField("run"), next(short).HasField("progress")) == (True, True)
        workers = first.workers()
        first.process.terminate()
        first.wait_for("draining")
        assert not first.is_healthy()
        assert refusal(lambda: next(first.stub.Solve(request()))).code() is Code.UNAVAILABLE
        assert list(short)[-1].run.state == run_pb2.RUN_STATE_SUCCEEDED
        assert (first.process.wait(), all(map(has_gone, workers))) == (0, True)
        with Server(*flags, "--workers", 1) as second:
            assert second.wait_for("run started", run_id=long.id)["from_saved_front"]
            long.cancel_and_check()


def survives_an_outage(server, begin, end):
    with Client(server.address) as client, Client(server.address, retry_seconds=0) as impatient:
        run = Watched(client)
        begin()
        assert code_of(impatient.create_run, PROBLEM, QUICK) is Code.UNAVAILABLE
        assert (server.is_healthy(), server.probe("/readyz"), server.metric("sheetshop_store_up")) == (False, 503, 0)
        end()
        eventually(server.is_healthy)
        run.advances()
        run.cancel_and_check()
        assert_legal(client.solve(PROBLEM, QUICK))
        assert len(server.logs("run started", run_id=run.id)) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit the files of a running process")
def test_a_disk_that_takes_no_more_gives_unavailable_until_it_has_room():
    with Server("--workers", 1) as server:
        usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        survives_an_outage(
            server,
            lambda: resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, usual[1])),
            lambda: resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual),
        )


def test_an_absent_database_gives_unavailable_until_it_is_back_even_at_the_start(postgres):
    url = postgres.new_database().replace("postgres@", "postgres:secret@")
    postgres.stop()
    with Server("--store", url, "--workers", 1, wait=False) as server:
        try:
            assert refusal(lambda: server.stub.GetRun(calls.GetRunRequest())).code() is Code.UNAVAILABLE
            assert not server.is_healthy()
        finally:
            postgres.start()
        server.wait_for("serving")
        survives_an_outage(server, postgres.stop, postgres.start)
        assert "secret" not in "".join(server.lines)


def test_servers_that_share_a_store_answer_for_each_others_runs_and_take_them_over(postgres):
    flags = ("--store", postgres.new_database(), "--workers", 1, "--lease-seconds", 3)
    with Server(*flags) as one, Server(*flags) as two:

        def start():
            run = Client(one.address).create_run(PROBLEM, ENDLESS)
            holder = eventually(lambda: next((s for s in (one, two) if s.logs("run started", run_id=run.id)), None))
            other = one if holder is two else two
            return Watched(Client(other.address), run.id), holder, other

        run, holder, other = start()
        run.cancel_and_check()

        run, holder, other = start()
        holder.process.send_signal(signal.SIGSTOP)  # worse than dead, since it comes back
        try:
            assert other.wait_for("run started", run_id=run.id)["from_saved_front"]
            run.advances()
        finally:
            holder.process.send_signal(signal.SIGCONT)
        holder.wait_for("run taken over", run_id=run.id)
        run.cancel_and_check()
        assert Client(holder.address).get_result(run.id) == run.client.get_result(run.id)
        assert holder.logs("run ended", run_id=run.id) == []

        run, holder, other = start()
        holder.kill()
        other.wait_for("run started", run_id=run.id)
        run.cancel_and_check()
