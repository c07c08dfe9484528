from itertools import pairwise

import grpc
import pytest
from google.protobuf.duration_pb2 import Duration
from google.rpc.error_details_pb2 import BadRequest, ErrorInfo
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from grpc_status import rpc_status

from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import InvalidInputError
from tests.shops import center, job, many_jobs, message, operation, shop, stored

Code = grpc.StatusCode


def request(name="varied-10", request_id="", **options):
    return calls.SolveRequest(problem=message(stored(name)), options=run_pb2.Options(**options), request_id=request_id)


def refusal(call):
    with pytest.raises(grpc.RpcError) as caught:
        call()
    return caught.value


def test_solve_streams_the_run_then_each_generation_then_the_run(server):
    first, *middle, last = server.stub.Solve(request(max_generations=5, seed=3))
    assert first.run.state == run_pb2.RUN_STATE_QUEUED
    assert [(one.progress.sequence, one.progress.generation) for one in middle] == [(n, n) for n in range(1, 6)]
    assert all(a.progress.hypervolume <= b.progress.hypervolume for a, b in pairwise(middle))
    run = last.run
    assert (run.state, run.stop_reason) == (run_pb2.RUN_STATE_SUCCEEDED, run_pb2.STOP_REASON_MAX_GENERATIONS)
    assert [one.metrics for one in run.front] == list(middle[-1].progress.front)
    assert (run.id, run.baseline.metrics.sheet_count, run.generations_to_feasible) == (first.run.id, 4, 1)
    assert (run.options.seed, run.options.time_limit.seconds, run.options.warm_start) == (3, 3600, True)
    assert server.stub.GetRun(calls.GetRunRequest(run_id=run.id)).run == run
    assert server.stub.CancelRun(calls.CancelRunRequest(run_id=run.id)).run == run


def test_a_time_limit_is_reported_as_the_reason(server):
    run = list(server.stub.Solve(request(time_limit=Duration(nanos=100_000_000))))[-1].run
    assert (run.state, run.stop_reason) == (run_pb2.RUN_STATE_SUCCEEDED, run_pb2.STOP_REASON_TIME_LIMIT)


def test_times_are_rounded_to_whole_seconds_on_the_safe_side(client):
    late = job("A", operation("mill", 0.2), releaseTime="2027-01-04T05:00:01.1Z", dueTime="2027-01-04T05:00:00.9Z")
    result = client.solve(message(shop([center("mill")], [late])))
    assert result.schedules[0].metrics.weighted_tardiness_seconds == 3  # from 2 to 3, and due at 0


def test_a_repeated_request_follows_the_same_run(server):
    first, second = (list(server.stub.Solve(request(request_id="erp-1", max_generations=2)))[-1] for _ in range(2))
    assert first == second
    other = request(request_id="erp-1", max_generations=3)
    assert refusal(lambda: list(server.stub.Solve(other))).code() is Code.ALREADY_EXISTS


def test_all_faults_of_a_request_come_at_once(server):
    bad = request(population_size=2, algorithm=77)
    bad.problem.ClearField("start_time")
    bad.problem.work_centers[5].mode = 9
    bad.problem.jobs[3].quantity = -1
    error = refusal(lambda: list(server.stub.Solve(bad)))
    assert rpc_status.from_call(error).details[0].Unpack(faults := BadRequest())
    assert error.code() is Code.INVALID_ARGUMENT
    assert [one.field for one in faults.field_violations] == [
        "startTime",
        "workCenters[5].mode",
        "jobs[3].quantity",
        "options.algorithm",
        "options.populationSize",
    ]


@pytest.mark.parametrize("name", ["J", "板" * 190])
def test_thousands_of_faults_fit_a_default_clients_trailers(server, client, name):
    problem = message(shop([center("mill")], [job(f"{name}{n}", operation(name)) for n in range(3000)]))
    error = refusal(lambda: list(server.stub.Solve(calls.SolveRequest(problem=problem))))
    assert error.code() is Code.INVALID_ARGUMENT
    assert rpc_status.from_call(error).details[1].Unpack(info := ErrorInfo())
    assert info.metadata["faultCount"] == "3000"
    with pytest.raises(InvalidInputError) as caught:
        client.solve(problem)
    assert (len(caught.value.faults), caught.value.fault_count) == (1000, 3000)


def test_a_field_from_a_newer_client_is_refused_not_ignored(client):
    problem = message(stored("varied-5"))
    assert client.validate(problem).error_count == 0
    problem.jobs[0].MergeFromString(b"\xf8\x07\x01")  # field 127
    assert "fields that this server does not know" in client.validate(problem).errors[0].description


def test_a_problem_that_changes_after_its_validation_is_checked_again(client):
    problem = message(shop([center("mill")], [job("A", operation("mill"), due=0, release=9)]))
    assert [client.validate(problem).warning_count for _ in range(2)] == [1, 1]
    with pytest.raises(InvalidInputError, match="populationSize"):
        client.create_run(problem, run_pb2.Options(population_size=2))
    problem.jobs[0].weight = -1
    with pytest.raises(InvalidInputError, match="weight"):
        client.create_run(problem)


def test_bytes_that_are_no_request_are_refused(server):
    get_run = server.channel.unary_unary("/sheetshop.v1.SchedulerService/GetRun")
    assert refusal(lambda: get_run(b"\xff\xff")).code() is Code.INVALID_ARGUMENT


def test_limits_are_named(server, client):
    problem = message(shop([center("mill")], []))
    problem.jobs.extend([problem.jobs.add()] * 50_000)
    assert [one.description for one in client.validate(problem).errors] == [
        "jobs: there are more jobs than the limit of 50,000"
    ]
    error = refusal(lambda: server.stub.GetRun(calls.GetRunRequest(run_id="x" * 2**26)))
    assert (error.code(), "larger than max" in error.details()) == (Code.RESOURCE_EXHAUSTED, True)


def test_25000_jobs_are_accepted_and_come_back_in_pages(server, client):
    problem = many_jobs(250)
    result = client.solve(problem, run_pb2.Options(algorithm=run_pb2.ALGORITHM_EDD))
    first = server.stub.GetSchedule(calls.GetScheduleRequest(run_id=result.run.id, schedule_id="baseline"))
    assert first.next_page_token
    assert sum(len(sheet.parts) for sheet in result.baseline.sheets) == 25_000
    job_operations = sum(len(one.operations) - 2 for one in problem.jobs)
    assert len(result.baseline.tasks) == job_operations + 2 * result.baseline.metrics.sheet_count


def test_what_does_not_exist_is_not_found(server):
    run = list(server.stub.Solve(request(max_generations=1)))[-1].run

    def code(**fields):
        return refusal(lambda: server.stub.GetSchedule(calls.GetScheduleRequest(**fields))).code()

    assert code(run_id="gone", schedule_id="1") is Code.NOT_FOUND
    assert code(run_id=run.id, schedule_id="gone") is Code.NOT_FOUND
    assert code(run_id=run.id, schedule_id="1", page_token="1/9") is Code.INVALID_ARGUMENT
    assert refusal(lambda: server.stub.CancelRun(calls.CancelRunRequest())).code() is Code.NOT_FOUND


def test_health_and_reflection(server):
    for service in ("", "sheetshop.v1.SchedulerService"):
        reply = health_pb2_grpc.HealthStub(server.channel).Check(health_pb2.HealthCheckRequest(service=service))
        assert reply.status == reply.SERVING
    reflected = ProtoReflectionDescriptorDatabase(server.channel)
    assert "sheetshop.v1.SchedulerService" in reflected.get_services()
    assert reflected.FindFileContainingSymbol("sheetshop.v1.Job").name == "sheetshop/v1/problem.proto"
