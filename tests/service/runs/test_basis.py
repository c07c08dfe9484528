"""Re-planning and quoting as a call."""

import time

import grpc
import pytest
from google.protobuf.json_format import MessageToDict, ParseDict

from check_result import check as reference_check
from make_shop import stamp
from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import Client, InvalidInputError
from sheetshop_service.convert import states
from tests.client.three_jobs import CENTERS, PLAN, PROBLEM, A, B, C, times
from tests.servers import Server, eventually
from tests.service.runs.test_durable_runs import ENDLESS, code_of
from tests.shops import ORIGIN, job, message, operation, shop, stored

Code = grpc.StatusCode
QUICK = run_pb2.Options(max_generations=3)
RUSH = job("rush", operation("laser", 10), share=1, due=0)


def basis(now=150, **fields):
    source = {} if fields.keys() & {"runId", "shopId", "schedule"} else {"schedule": PLAN}
    return ParseDict(source | fields | ({} if now is None else {"nowTime": stamp(now)}), run_pb2.Basis())


def faults_of(client, problem, given, options=QUICK):
    with pytest.raises(InvalidInputError) as caught:
        client.create_run(message(problem), options, basis=given)
    return {fault.field: fault.description for fault in caught.value.faults}


def test_a_re_plan_streams_and_keeps_the_problem_as_it_stood(server, client):
    request = calls.SolveRequest(problem=message(shop(CENTERS, [A, B, C, RUSH])), options=QUICK, basis=basis())
    first, *middle, last = server.stub.Solve(request)
    assert first.run.basis == run_pb2.Basis(now_time={"seconds": ORIGIN + 150})
    assert [run_pb2.Objective.Name(one)[10:] for one in last.run.options.objectives] == [
        "WASTE",
        "TARDINESS",
        "CHANGES",
    ]
    assert middle[0].progress.kept.sheet_count == 4
    stood, result = client.get_problem(last.run.id), client.get_result(last.run.id)
    assert stood.start_time.seconds == ORIGIN + 150
    assert {task.sheet_id or task.job_id for task in stood.fixed.tasks} == {"SA", "SB", "A"}
    assert (result.kept.id, result.kept.movement.change_count) == ("kept", 0)
    assert result.kept == client.get_schedule(last.run.id, "kept")
    assert reference_check(MessageToDict(stood), MessageToDict(result))[0] == []


@pytest.fixture
def own_client():
    """Its store has no other shop with the same sheets, whose sheet numbers would count too."""
    with Server("--workers", 1) as server, Client(server.address) as connected:
        yield connected


def test_a_run_its_whole_schedule_and_its_shop_are_the_same_basis(own_client):
    client = own_client
    plan = client.solve(message(PROBLEM), QUICK)
    client.release_schedule("same", plan.run.id, "1")
    sources = (
        {"runId": plan.run.id, "scheduleId": "1"},
        {"schedule": MessageToDict(plan.schedules[0])},
        {"shopId": "same"},
    )
    problem = message(shop(CENTERS, [A, B, C, RUSH]))
    by_run, whole, by_shop = (client.solve(problem, QUICK, basis=basis(**source)) for source in sources)
    assert by_run.schedules == whole.schedules == by_shop.schedules
    assert by_shop.run.basis == basis(shopId="same", runId=plan.run.id, scheduleId="1")
    assert (by_run.run.basis_revision, by_shop.run.basis_revision) == (0, 1)
    again = client.solve(problem, QUICK, basis=basis(runId=by_run.run.id, scheduleId="kept"))
    assert again.kept.tasks == by_run.kept.tasks


def test_the_window_keeps_what_is_about_to_start(client):
    run = client.create_run(message(PROBLEM), QUICK, basis=basis(freezeDuration="60s"))
    assert {task.sheet_id or task.job_id for task in client.get_problem(run.id).fixed.tasks} == {
        "SA",
        "SB",
        "SC",
        "A",
        "B",
    }


def test_notes_are_on_the_run_from_the_start_and_in_the_result(client):
    grown = shop(CENTERS, [A | {"quantity": 2}, B, C])
    run = client.create_run(message(grown), QUICK, basis=basis())
    assert [list(note.job_ids) for note in run.notes] == [["A"]]
    client.watch_run(run.id)
    assert client.get_result(run.id).notes == run.notes


def test_going_back_before_the_plan_is_noted(client):
    run = client.create_run(message(PROBLEM), QUICK, basis=basis(-10, schedule=PLAN | {"startTime": stamp(0)}))
    assert "before the plan in force" in run.notes[0].description


@pytest.mark.parametrize("note", [run_pb2.Note(description="a"), run_pb2.Note(job_ids=["板" * 200] * 20)])
def test_notes_stay_within_their_limits_and_leave_room_for_those_of_the_search(note):
    run = states.accepted(run_pb2.Options(), "", [note] * 1000)
    assert run.notes[-1].description == f"… and {1001 - len(run.notes):,} more notes"
    ended = states.ended(run, run_pb2.Run(notes=[run_pb2.Note(description="late"), *[note] * 100]))
    assert ended.notes[len(run.notes)].description == "late"
    assert len(ended.notes) <= 1000
    assert sum(one.ByteSize() for one in ended.notes) < 250_000


def test_a_quote_offers_first_the_date_that_harms_nobody(client):
    tight = [one | {"dueTime": stamp(due)} for one, due in ((A, 200), (B, 300), (C, 400))]
    enquiry = job("new", operation("laser", 100), share=1)
    problem, given = message(shop(CENTERS, [*tight, enquiry])), basis(50, quoteJobIds=["new"])
    offers = client.solve(problem, run_pb2.Options(max_generations=20), basis=given).schedules
    assert (offers[0].quote.completion_time.seconds - ORIGIN, list(offers[0].harms)) == (400, [])
    assert offers[-1].quote.completion_time.seconds - ORIGIN == 200
    assert offers[-1].harms


def test_a_repeated_request_is_the_same_run_though_the_clock_and_the_basis_have_gone(client):
    plan = client.solve(message(PROBLEM), QUICK).run
    given, before = basis(None, runId=plan.id, scheduleId="1"), time.time()
    problem = message({key: value for key, value in PROBLEM.items() if key != "startTime"})
    run = client.create_run(problem, QUICK, basis=given, request_id="no clock")
    assert before <= run.basis.now_time.seconds <= time.time() + 1
    assert client.get_problem(run.id).start_time == run.basis.now_time
    client.delete_run(plan.id)
    again = client.create_run(problem, QUICK, basis=given, request_id="no clock")
    assert (again.id, again.basis) == (run.id, run.basis)
    assert code_of(client.create_run, problem, QUICK, basis=basis(), request_id="no clock") is Code.ALREADY_EXISTS


def test_a_re_plan_outlives_its_server(tmp_path):
    flags = ("--store", f"sqlite:///{tmp_path}/runs.db", "--workers", 1, "--lease-seconds", 1)
    problem = message(stored("varied-10"))
    with Server(*flags) as first, Client(first.address) as client:
        plan = client.solve(problem, QUICK)
        given = basis(plan.schedules[0].tasks[3].start_time.seconds - ORIGIN, runId=plan.run.id, scheduleId="1")
        run = client.create_run(problem, ENDLESS, basis=given)
        eventually(lambda: client.get_run(run.id).progress.generation)
        first.kill()
    with Server(*flags) as second, Client(second.address) as client:
        second.wait_for("run started", run_id=run.id, attempt=2)
        sequence = client.get_run(run.id).progress.sequence
        eventually(lambda: (now := client.get_run(run.id)).progress.sequence > sequence or now.HasField("end_time"))
        client.cancel_run(run.id)
        result = client.get_result(run.id)
        assert (result.notes, result.kept.id) == (run.notes, "kept")
        assert reference_check(MessageToDict(client.get_problem(run.id)), MessageToDict(result))[0] == []


def spoilt(key, index=0, **fields):
    entries = list(PLAN.get(key, [{}]))
    entries[index] = entries[index] | fields
    return {"schedule": PLAN | {key: entries}}


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"schedule": PLAN, "shopId": "both"}, "basis"),
        ({"runId": ""}, "basis"),
        ({"runId": "0" * 32}, "basis.scheduleId"),
        ({"scheduleId": "1"}, "basis.scheduleId"),
        ({"freezeDuration": "-1s"}, "basis.freezeDuration"),
        ({"quoteJobIds": ["nobody"]}, "basis.quoteJobIds"),
        ({"quoteJobIds": ["A"] * 1001}, "basis.quoteJobIds"),
        ({"schedule": PLAN | {"nextSheetNumber": 2**62}}, "basis.schedule.nextSheetNumber"),
        ({"schedule": PLAN | {"metrics": {"makespanSeconds": "NaN"}}}, "basis.schedule.metrics.makespanSeconds"),
        ({"schedule": PLAN | {"machines": [{}] * 5001}}, "basis.schedule.machines"),
        (spoilt("tasks", endTime=None), "basis.schedule.tasks[0].endTime"),
        (spoilt("tasks", endTime=stamp(-1)), "basis.schedule.tasks[0]"),
        (spoilt("tasks", startTime="0001-01-01T00:00:00Z"), "basis.schedule.tasks[0]"),
        (spoilt("tasks", operationIndex=-1), "basis.schedule.tasks[0].operationIndex"),
        (spoilt("sheets", 1, id="SA"), "basis.schedule.sheets[1].id"),
        (spoilt("sheets", parts=[{"jobId": "A"}]), "basis.schedule.sheets[0].parts"),
        (spoilt("jobs", jobId="A", doneQuantities=[-1]), "basis.schedule.jobs[0].doneQuantities"),
    ],
)
def test_a_fault_in_the_basis_names_its_field(client, fields, field):
    assert list(faults_of(client, PROBLEM, basis(**fields))) == [field]


def test_a_basis_cannot_go_with_a_hint(client):
    assert list(faults_of(client, PROBLEM, basis(), run_pb2.Options(hint=basis().schedule))) == ["options.hint"]


def test_a_plan_that_is_not_there_is_not_found(client):
    run = client.create_run(message(stored("varied-10")), ENDLESS)

    def code(**fields):
        return code_of(client.create_run, message(PROBLEM), basis=basis(**fields))

    assert code(runId=run.id, scheduleId="1") is Code.FAILED_PRECONDITION
    client.cancel_run(run.id)
    assert (
        code(runId=run.id, scheduleId="kept") is code(runId="x", scheduleId="1") is code(shopId="?") is Code.NOT_FOUND
    )


def test_faults_name_the_callers_own_fields_and_all_of_them(client):
    heavy = [job(f"heavy-{n}", operation("brake"), weight=-1) for n in range(200)]
    found = faults_of(client, shop(CENTERS, [C, *heavy]), basis())
    assert list(found) == [f"jobs[{n}].weight" for n in range(1, 201)]
    pin = {"machineId": "brake-1", "jobId": "pinned", **times(160, 170)}
    clash = shop(CENTERS, [A, B, C, job("pinned", operation("brake", 10))], fixed={"tasks": [pin]})
    ((field, description),) = faults_of(client, clash, basis()).items()
    assert field == "fixed.tasks[0]"
    assert "but work that is under way (A) has it until" in description


def test_a_problem_may_name_a_job_that_only_its_basis_has(client):
    problem = message(shop(CENTERS, [B, C | {"afterJobIds": ["A"]}]))
    assert (client.validate(problem).error_count, client.validate(problem, basis=basis(250)).error_count) == (1, 0)


def test_another_algorithm_keeps_its_own_objectives_or_refuses_the_basis(client):
    result = client.solve(message(PROBLEM), run_pb2.Options(algorithm="ALGORITHM_EDD"), basis=basis(0))
    assert (len(result.run.options.objectives), result.kept.id) == (2, "kept")
    assert list(faults_of(client, PROBLEM, basis(0), run_pb2.Options(algorithm="ALGORITHM_EXACT"))) == ["basis"]
