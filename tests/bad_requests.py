"""Hypothesis over the proto: good requests with odd values put in, and requests that are odd throughout.

It walks the descriptors, so a new field or call is covered as soon as it exists.
"""

import json
import math
from collections import Counter

import grpc
from google.protobuf.descriptor import FieldDescriptor as Field
from google.protobuf.json_format import MessageToJson, ParseDict, SerializeToJsonError
from google.protobuf.message_factory import GetMessageClass
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from make_shop import make_problem
from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.problem_pb2 import Problem
from tests.servers import fetch

METHODS = calls.DESCRIPTOR.services_by_name["SchedulerService"].methods_by_name
SECONDS_TO_A_HANG = 60
FAIR_ANSWERS = {"OK", "INVALID_ARGUMENT", "NOT_FOUND", "FAILED_PRECONDITION", "ALREADY_EXISTS", "ABORTED"}
ODD_TEXT = ["", " ", "nowhere", "a\0b", "\n", "%s{0}", "' OR 1=1 --", "../..", "\u202e板", "x" * 5000, "1/1", "24:00"]


def _whole(lowest, highest):
    edges = [n for n in (lowest, -1, 0, 1, 2, 999_999_999, 253_402_300_799, highest) if lowest <= n <= highest]
    return st.sampled_from(edges) | st.integers(lowest, highest)


SCALARS = {
    Field.CPPTYPE_DOUBLE: st.sampled_from([math.nan, math.inf, -1, 0, 5e-324, 1e-9, 1e9, 1e308]) | st.floats(),
    Field.CPPTYPE_INT32: _whole(-(2**31), 2**31 - 1),
    Field.CPPTYPE_UINT32: _whole(0, 2**32 - 1),
    Field.CPPTYPE_INT64: _whole(-(2**63), 2**63 - 1),
    Field.CPPTYPE_BOOL: st.booleans(),
    Field.CPPTYPE_ENUM: st.integers(-1, 8),
}


def _spoil(draw, message, text):
    """Change one thing, at any depth."""
    present = [field for field, _ in message.ListFields()]
    field = draw(st.sampled_from([*present, *present, *message.DESCRIPTOR.fields]))
    value, action = getattr(message, field.name), draw(st.integers(0, 9))
    if action == 9:
        message.ClearField(field.name)
    elif field.message_type and field.message_type.GetOptions().map_entry:
        if isinstance(value[key := draw(text)], str):
            value[key] = draw(text)
        else:
            _spoil(draw, value[key], text)
    elif not field.message_type:
        scalar = draw(SCALARS.get(field.cpp_type, text))
        value.append(scalar) if field.is_repeated else setattr(message, field.name, scalar)
    elif not field.is_repeated:
        _spoil(draw, value, text)
    elif not value or action == 8:
        _spoil(draw, value.add(), text)
    elif action == 7:
        value.append(value[draw(st.integers(0, len(value) - 1))])
    else:
        _spoil(draw, value[draw(st.integers(0, len(value) - 1))], text)


@st.composite
def requests(draw, examples):
    good, text = draw(st.sampled_from(examples))
    name = draw(st.sampled_from([*METHODS, *["Solve", "CreateRun"] * 6, *["ValidateProblem", "EvaluateSchedule"] * 2]))
    kind = METHODS[name].input_type
    request = GetMessageClass(kind)(**{key: value for key, value in good.items() if key in kind.fields_by_name})
    if draw(st.integers(0, 9)) == 9:
        request.Clear()
    for _ in range(draw(st.integers(1, 4))):
        _spoil(draw, request, text)
    if name in ("Solve", "CreateRun"):  # a run that is accepted must be short
        limit = request.options.time_limit
        if not request.options.HasField("time_limit") or 0 < limit.seconds + limit.nanos / 1e9 <= 3600:
            limit.FromMilliseconds(30)
    return name, request


def _ask(stub, name, request):
    try:
        reply = getattr(stub, name)(request, timeout=SECONDS_TO_A_HANG)
        if name == "CreateRun":
            reply = stub.WatchRun(calls.WatchRunRequest(run_id=reply.run.id), timeout=SECONDS_TO_A_HANG)
        if name in ("Solve", "CreateRun", "WatchRun"):
            run = list(reply)[-1].run
            return f"run failed: {run.error}" if run.state == run_pb2.RUN_STATE_FAILED else "OK"
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


def _ask_in_json(address, name, request):
    """None for a request that JSON cannot hold, or that starts a run."""
    try:
        body = MessageToJson(request).encode()
    except (ValueError, SerializeToJsonError):
        return None
    if name in ("Solve", "CreateRun", "WatchRun"):
        return None
    url = f"http://{address}/sheetshop.v1.SchedulerService/{name}"
    status, reply = fetch(url, body, {"Content-Type": "application/json"})
    return "OK" if status == 200 else json.loads(reply)["code"].upper()


def _example(stub, shop):
    """Good values for the fields of any request, and the text to spoil them with."""
    problem, options = ParseDict(shop, Problem()), run_pb2.Options(max_generations=1)
    run = list(stub.Solve(calls.SolveRequest(problem=problem, options=options)))[-1].run
    schedule = stub.GetSchedule(calls.GetScheduleRequest(run_id=run.id, schedule_id="1")).schedule
    good = {"problem": problem, "options": options, "schedule": schedule, "run_id": run.id, "schedule_id": "1"}
    good["shop_id"] = run.id
    names = [problem.jobs[0].id, problem.work_centers[0].id, problem.work_centers[0].machines[0].id, "shifts"]
    return good, st.sampled_from(ODD_TEXT + names) | st.text(max_size=8)


def _examples(stub):
    """A plain shop, one with shifts and nesting, and that one again with fixed work and a hint, and as a re-plan."""
    plant = make_problem(4, "routed", "spread", 1, plant=True)
    plant["nesting"] = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
    examples = [_example(stub, shop) for shop in (make_problem(4, "routed", "spread", 1, plant=False), plant, plant)]
    replanned = examples[-1][0]
    replanned["options"].hint.CopyFrom(schedule := replanned["schedule"])
    replanned["problem"].fixed.sheets.append(sheet := schedule.sheets[0])
    replanned["problem"].fixed.tasks.extend(task for task in schedule.tasks if task.sheet_id == sheet.id)
    good, text = examples[1]
    basis = run_pb2.Basis(schedule=good["schedule"], now_time=good["schedule"].tasks[3].end_time)
    return [*examples, (good | {"basis": basis}, text)]


def send_bad_requests(stub, count, start=1, http_address=None):
    """How often each answer came, and the requests that got an unfair one. With an address, some go as JSON."""
    answers, unfair, examples = Counter(), [], _examples(stub)

    @seed(start)
    @settings(
        max_examples=count,
        phases=[Phase.generate],
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(requests(examples))
    def send(drawn):
        name, request = drawn
        if name == "DeleteRun" and any(request.run_id == good["run_id"] for good, _ in examples):
            request.run_id += " "  # the others need it
        in_json = http_address and answers.total() % 2 and _ask_in_json(http_address, name, request)
        answers[answer := in_json or _ask(stub, name, request)] += 1
        if answer not in FAIR_ANSWERS:
            unfair.append((answer, name, request))

    send()
    return answers, unfair
