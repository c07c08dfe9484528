"""No work on a caller's behalf is unbounded, outlives the caller, or holds up the others."""

import http.client
import pickle

import grpc
import pytest

from make_shop import stamp
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import Client, InvalidInputError
from sheetshop_service.auth import keys
from sheetshop_service.errors import BadRequestError, TooCostlyError
from sheetshop_service.workers import launch, wire
from sheetshop_solver import Fault
from tests.client.three_jobs import PROBLEM
from tests.costly_requests import far_release, flood, framed
from tests.servers import PATIENCE, Server, eventually, has_gone
from tests.service.transport.test_http import PATH, post
from tests.shops import center, job, many_jobs, message, operation, shop


def test_a_far_date_is_refused_only_with_too_many_calendars(client):
    assert client.validate(message(far_release(20))).error_count == 0
    (fault,) = client.validate(message(far_release(200))).errors
    assert (fault.field, "limit of 2,000,000" in fault.description) == ("jobs[2].releaseTime", True)


def test_long_work_in_short_shifts_is_refused_with_too_many_calendars(client):
    problem = far_release(400)
    problem["jobs"] = [job("long", operation("mill", 300 * 86_400))]
    for calendar in problem["calendars"]:
        calendar["shifts"] = [{"days": ["MONDAY"], "start": "06:00", "end": "06:01"}]
    assert [fault.field for fault in client.validate(message(problem)).errors] == ["jobs[0]"]


def test_a_flood_of_empty_jobs_is_refused_by_its_limit_over_either_transport(server):
    ask = server.channel.unary_unary(
        f"{PATH}/ValidateProblem", response_deserializer=calls.ValidateProblemResponse.FromString
    )
    assert "limit of 50,000" in ask(flood("problem", "jobs", count=4_500_000)).errors[0].description
    status, reply = post(server, "CreateRun", b'{"problem": {"jobs": [%s{}]}}' % (b"{}," * 1_000_000))
    assert (status, reply["message"]) == (400, "jobs: there are more jobs than the limit of 50,000")


@pytest.mark.parametrize("tail", [b"\x0a", b"\x0a\xff\xff\xff\x7f", b"\x0b", b"\xff" * 20])
def test_a_large_request_that_is_no_message_is_bad_input(server, tail):
    with pytest.raises(grpc.RpcError) as caught:
        server.channel.unary_unary(f"{PATH}/CreateRun")(framed(3, b"x" * 600_000) + tail)
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT


def test_a_call_without_a_problem_must_be_small(client):
    with pytest.raises(InvalidInputError, match="at most 32,000 bytes"):
        client.get_run("x" * 40_000)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"options": {"timeLimit": "1.0E7s"}}, "options.timeLimit"),
        ({"options": {"seed": "1_5"}}, "options.seed"),
        ({"options": {"crossoverRate": True}}, "options.crossoverRate"),
        ({"problem": PROBLEM | {"startTime": "2027-01-04T06:00:00+25:99"}}, "startTime"),
        ({"problem": PROBLEM | {"start_time": stamp(0)}}, "startTime"),
    ],
)
def test_http_reads_json_as_strictly_as_a_file_and_gives_every_fault(server, change, field):
    status, reply = post(server, "CreateRun", {"problem": PROBLEM} | change | {"requestId": 7})
    assert (status, [one["field"] for one in reply["details"][0]["debug"]["fieldViolations"]]) == (
        400,
        [field, "requestId"],
    )


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    made, path = [keys.new_key(name) for name in ("heavy", "light")], tmp_path_factory.mktemp("keys") / "keys"
    keys.write(path, [entry for _, entry in made])
    with Server("--workers", 1, "--api-keys", path, "--http-port", 0) as server:
        yield server, *(key for key, _ in made)


def stuck_examiner(server, client):
    """The one that the next call gets, stopped: as slow as a request can be."""
    client.validate(message(PROBLEM))
    for examiner in (examiners := server.examiners()):
        examiner.suspend()
    return examiners


@pytest.mark.parametrize("transport", ["grpc", "http"])
def test_a_callers_work_holds_up_nobody_else_and_ends_when_it_hangs_up(shared, transport):
    server, heavy, light = shared
    with Client(server.address, api_key=light) as other:
        for old in server.examiners():
            old.kill()
        eventually(lambda: not server.examiners())
        (examiner,) = stuck_examiner(server, other)
        request = calls.ValidateProblemRequest(problem=many_jobs(1))
        if transport == "grpc":
            header = [("authorization", f"Bearer {heavy}")]
            call, waiting = (server.stub.ValidateProblem.future(request, metadata=header) for _ in range(2))
        else:
            call = http.client.HTTPConnection(server.http_address, timeout=PATIENCE)
            headers = {"Content-Type": "application/proto", "Authorization": f"Bearer {heavy}"}
            call.request("POST", f"{PATH}/ValidateProblem", request.SerializeToString(), headers)
        eventually(lambda: server.metric("sheetshop_busy_examiners") == 1)
        assert other.validate(message(shop([center("mill")], []))).error_count == 1
        if transport == "grpc":
            assert (call.done(), waiting.done()) == (False, False)
            waiting.cancel(), call.cancel()
        else:
            call.close()
        eventually(lambda: has_gone(examiner))


def test_a_refusal_is_logged_with_its_caller(shared):
    server, heavy, _ = shared
    with Client(server.address, api_key=heavy) as client, pytest.raises(InvalidInputError):
        client.create_run(message(shop([], [])))
    assert "127.0.0.1" in server.wait_for("call refused", method="CreateRun", caller="heavy")["peer"]


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (wire.Examine(exec, ["while True: pass"], 0.1), "longer to check than the limit"),
        (wire.Examine(bytearray, [3 * 10**9], 100), "more memory to check than the limit of 2,000 MB"),
    ],
)
def test_an_examiner_keeps_to_its_budget(work, words):
    with launch.examiner() as process:
        wire.write(process.stdin, work)
        answer = wire.read(process.stdout)
    assert (type(answer.refusal), words in str(answer.refusal), answer.is_last) == (TooCostlyError, True, True)


def test_a_refusal_leaves_an_examiner_with_its_first_faults_and_their_number():
    error = pickle.loads(pickle.dumps(BadRequestError([Fault("a", "b")] * 5_000)))
    assert (len(error.faults), error.count, str(error)) == (1_000, 5_000, "5,000 faults; the first: b")
