"""Generated requests: good ones that are stretched or have odd values put in, and ones that are odd throughout.

It walks the descriptors, so a new field or call is covered as soon as it exists.
"""

import cmath
import contextlib
import copy
import itertools
import json
import math
import random
from collections import Counter, namedtuple

import grpc
import psutil
from google.protobuf.descriptor import FieldDescriptor as Field
from google.protobuf.json_format import MessageToJson, ParseDict, SerializeToJsonError
from google.protobuf.message_factory import GetMessageClass

import extend_shop
from make_shop import make_problem
from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.problem_pb2 import Problem
from tests.servers import fetch

METHODS = calls.DESCRIPTOR.services_by_name["SchedulerService"].methods_by_name
SECONDS_TO_A_HANG = 60
FAIR_ANSWERS = {"OK", "INVALID_ARGUMENT", "NOT_FOUND", "FAILED_PRECONDITION", "ALREADY_EXISTS", "ABORTED"}
ODD_TEXT = ["", " ", "nowhere", "a\0b", "\n", "%s{0}", "' OR 1=1 --", "../..", "\u202e板", "x" * 5000, "1/1", "24:00"]
YEAR = 365 * 86_400
ODD_NUMBERS = [math.nan, math.inf, -1, 0, 5e-324, 1e-9, 1e9, 1e308]
WHOLE = {
    Field.CPPTYPE_INT32: (-(2**31), 2**31),
    Field.CPPTYPE_UINT32: (0, 2**32),
    Field.CPPTYPE_INT64: (-(2**63), 2**63),
}
ZONES = ["Europe/Amsterdam", "America/New_York", "Australia/Lord_Howe", "Africa/Casablanca", "Asia/Kathmandu", "UTC"]

Sent = namedtuple("Sent", "call request as_json answer seconds")


def _scalar(chance, field, names):
    kind, size = field.cpp_type, 2 ** chance.uniform(-4, chance.choice([12, 64])) * chance.choice([1, 1, 1, -1])
    if kind == Field.CPPTYPE_DOUBLE:
        return chance.choice([chance.choice(ODD_NUMBERS), size])
    if kind in WHOLE:
        lowest, end = WHOLE[kind]
        edge = chance.choice([lowest, -1, 0, 1, 2, 999_999_999, 253_402_300_799, end])
        return max(lowest, min(end - 1, chance.choice([edge, int(size)])))
    if kind == Field.CPPTYPE_STRING:
        return _text(chance, names)
    return chance.randint(-1, 8) if field.enum_type else chance.random() < 0.5


def _text(chance, names):
    any_text = "".join(chr(chance.randrange(chance.choice([128, 0xD800]))) for _ in range(chance.randrange(9)))
    return chance.choice([chance.choice(ODD_TEXT), chance.choice(names), any_text])


def _spoil(chance, message, names):
    """Change one thing, at any depth."""
    present = [field for field, _ in message.ListFields()]
    field = chance.choice([*present, *present, *message.DESCRIPTOR.fields])
    value, action = getattr(message, field.name), chance.randrange(10)
    if action == 9:
        message.ClearField(field.name)
    elif field.message_type and field.message_type.GetOptions().map_entry:
        if isinstance(value[key := _text(chance, names)], str):
            value[key] = _text(chance, names)
        else:
            _spoil(chance, value[key], names)
    elif not field.message_type:
        scalar = _scalar(chance, field, names)
        value.append(scalar) if field.is_repeated else setattr(message, field.name, scalar)
    elif not field.is_repeated:
        _spoil(chance, value, names)
    elif not value or action == 8:
        _spoil(chance, value.add(), names)
    elif action == 7:
        value.append(chance.choice(value))
    else:
        _spoil(chance, chance.choice(value), names)


def _many(chance, most):
    return range(round(most ** chance.random()))


def _far(chance, problem):
    """Up to the year 9999."""
    return {"seconds": problem.start_time.seconds + int(YEAR * 7_900 ** chance.uniform(-0.3, 1))}


def _far_date(chance, problem):
    job, machine = chance.choice(problem.jobs), chance.choice(problem.work_centers).machines[0]
    times = [job.release_time, job.release_time, job.due_time, job.deadline_time, machine.busy_until_time]
    chance.choice(times).FromSeconds(**_far(chance, problem))


def _long_work(chance, problem):
    for before, job in itertools.pairwise(problem.jobs):
        job.operations[-1].duration.seconds = int(YEAR ** chance.uniform(0.6, 1))
        job.after_job_ids.append(before.id)


def _many_calendars(chance, problem):
    center, first = chance.choice(problem.work_centers), len(problem.calendars)
    for number in _many(chance, 990):
        shift = {"days": range(1, chance.randint(2, 8)), "start": "06:00", "end": f"{chance.randint(7, 23):02}:00"}
        calendar = problem.calendars.add(id=f"c{first + number}", time_zone=chance.choice(ZONES), shifts=[shift])
        center.machines.add(id=f"on-{calendar.id}", calendar_id=calendar.id)


def _many_types(chance, problem):
    for _ in _many(chance, 4_900):
        sides = {"length_mm": chance.randint(100, 3_000), "width_mm": chance.randint(100, 1_500)}
        problem.sheet_types.add(id=f"t{len(problem.sheet_types)}", stock=1, **sides)


def _many_pins(chance, problem):
    center, start = problem.work_centers[-1], _far(chance, problem)["seconds"]
    for number in _many(chance, 500):
        operation = {"work_center_id": center.id, "duration": {"seconds": 60}}
        job = problem.jobs.add(id=f"pinned-{len(problem.jobs)}", operations=[operation])
        task = problem.fixed.tasks.add(job_id=job.id, machine_id=chance.choice(center.machines).id)
        task.start_time.seconds, task.end_time.seconds = (start + 7 * 86_400 * (number + n) for n in range(2))


def _many_people(chance, problem):
    skills, calendars = [f"skill-{n}" for n in _many(chance, 8)], ["", *(one.id for one in problem.calendars)]
    for _ in _many(chance, 990):
        able = chance.sample(skills, chance.randint(1, len(skills)))
        name, count = f"r{len(problem.resources)}", chance.choice([1, 1, 5])
        problem.resources.add(id=name, skills=able, count=count, calendar_id=chance.choice(calendars))
    for job in problem.jobs:
        for _ in _many(chance, 8):
            job.operations[-1].needs.add(skill=chance.choice(skills), setup_only=chance.random() < 0.3)


def _many_deliveries(chance, problem):
    for _ in _many(chance, 2_000):
        time = problem.start_time.seconds + int((9 * YEAR) ** chance.random())
        chance.choice(problem.sheet_types).deliveries.add(time={"seconds": time}, count=chance.randint(1, 3))


def _many_points(chance, problem):
    """A jagged star, with a hole."""
    shape, count = problem.shapes.add(id=f"star-{len(problem.shapes)}"), 3 + len(_many(chance, 5_000))
    for turn in (2 * math.pi * number / count for number in range(count)):
        point = cmath.rect(chance.uniform(100, 200), turn)
        shape.outline.add(x_mm=point.real, y_mm=point.imag)
    shape.holes.add(points=[{"x_mm": 20}, {"y_mm": 20}, {"x_mm": -20, "y_mm": -20}])
    job = chance.choice(problem.jobs)
    job.shape_id, job.part_length_mm, job.part_width_mm, job.part_area_mm2 = shape.id, 0, 0, 0


STRETCHES = [_far_date, _far_date, _long_work, _many_calendars, _many_calendars, _many_types, _many_pins]
STRETCHES += [_many_people, _many_deliveries, _many_points]


def _request(chance, examples):
    good, names = chance.choice(examples)
    name = chance.choice([*METHODS, *["ValidateProblem"] * 14, *["EvaluateSchedule"] * 8])
    kind = METHODS[name].input_type
    request = GetMessageClass(kind)(**{key: value for key, value in good.items() if key in kind.fields_by_name})
    is_stretched = "problem" in kind.fields_by_name and chance.random() < (0.2 if name == "ValidateProblem" else 0.05)
    for stretch in chance.sample(STRETCHES, chance.randint(1, 3)) if is_stretched else ():
        stretch(chance, request.problem)
    if not is_stretched and chance.random() < 0.1:
        request.Clear()
    for _ in range(chance.randint(0, 1) if is_stretched else chance.randint(1, 4)):
        _spoil(chance, request, names)
    if name in ("Solve", "CreateRun"):  # a run that is accepted must be short
        limit = request.options.time_limit
        if not request.options.HasField("time_limit") or 0 < limit.seconds + limit.nanos / 1e9 <= 3600:
            limit.FromMilliseconds(30)
    if name == "DeleteRun" and any(request.run_id == good["run_id"] for good, _ in examples):
        request.run_id += " "  # the others need it
    return name, request


def _outcome(stream):
    run = list(stream)[-1].run
    return f"run failed: {run.error}" if run.state == run_pb2.RUN_STATE_FAILED else "OK"


def _watch(stub, run_id):
    return _outcome(stub.WatchRun(calls.WatchRunRequest(run_id=run_id), timeout=SECONDS_TO_A_HANG))


def _ask(stub, name, request):
    try:
        reply = getattr(stub, name)(request, timeout=SECONDS_TO_A_HANG)
        if name == "CreateRun":
            return _watch(stub, reply.run.id)
        return _outcome(reply) if METHODS[name].server_streaming else "OK"
    except grpc.RpcError as error:
        return error.code().name


def _ask_in_json(server, name, request):
    """None for a request that JSON cannot hold, or whose answer is a stream."""
    if METHODS[name].server_streaming:
        return None
    try:
        body = MessageToJson(request, indent=None).encode()
    except (ValueError, SerializeToJsonError):
        return None
    url = f"http://{server.http_address}/sheetshop.v1.SchedulerService/{name}"
    status, reply = fetch(url, body, {"Content-Type": "application/json"})
    if status != 200:
        return json.loads(reply)["code"].upper()
    return _watch(server.stub, json.loads(reply)["run"]["id"]) if name == "CreateRun" else "OK"


def _example(stub, shop):
    """Good values for the fields of any request, and the names to spoil them with."""
    problem, options = ParseDict(shop, Problem()), run_pb2.Options(max_generations=1)
    run = list(stub.Solve(calls.SolveRequest(problem=problem, options=options)))[-1].run
    schedule = stub.GetSchedule(calls.GetScheduleRequest(run_id=run.id, schedule_id="1")).schedule
    good = {"problem": problem, "options": options, "schedule": schedule, "run_id": run.id, "schedule_id": "1"}
    good["shop_id"] = run.id
    names = [problem.jobs[0].id, problem.work_centers[0].id, problem.work_centers[0].machines[0].id, "shifts"]
    return good, names


def _examples(stub):
    """A plain shop, one with shifts and nesting, and that one again with fixed work and a hint, and as a re-plan."""
    plant = make_problem(4, "routed", "spread", 1, plant=True)
    plant["nesting"] = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
    examples = [_example(stub, shop) for shop in (make_problem(4, "routed", "spread", 1, plant=False), plant, plant)]
    replanned = examples[-1][0]
    replanned["options"].hint.CopyFrom(schedule := replanned["schedule"])
    replanned["problem"].fixed.sheets.append(sheet := schedule.sheets[0])
    replanned["problem"].fixed.tasks.extend(task for task in schedule.tasks if task.sheet_id == sheet.id)
    good, names = examples[1]
    basis = run_pb2.Basis(schedule=good["schedule"], now_time=good["schedule"].tasks[3].end_time)
    return [*examples, (good | {"basis": basis}, names), *_works_examples(stub, plant)]


def _works_examples(stub, plant):
    """With people, a supplier, a delivery, prices and shapes, and that as a re-plan."""
    works = extend_shop.shapes(extend_shop.works(copy.deepcopy(plant)))
    works["jobs"][0]["operations"].append({"workCenterId": "galvanising", "duration": "3600s"})
    works["workCenters"][0]["machines"][0]["costPerHour"] = 90
    good, names = _example(stub, works)
    names += [works["resources"][0]["id"], works["shapes"][0]["id"], "galvanising", "bending"]
    basis = run_pb2.Basis(schedule=good["schedule"], now_time=good["schedule"].tasks[3].end_time)
    return [(good, names), (good, names), (good | {"basis": basis}, names)]


def _work_done(processes):
    """Processor seconds, by process."""
    found = Counter()
    for one in processes:
        with contextlib.suppress(psutil.Error):
            found[one.pid] = sum(one.cpu_times()[:2])
    return found


def send_bad_requests(server, count, seed=1):
    """Every other one goes as JSON. Its seconds are the processor's, in the server and its examiners."""
    chance, examples, checkers = random.Random(seed), _examples(server.stub), []
    for number in range(count):
        name, request = _request(chance, examples)
        if not checkers or not all(one.is_running() for one in checkers):
            checkers = [psutil.Process(server.process.pid), *server.examiners()]
        before, in_json = _work_done(checkers), number % 2 and _ask_in_json(server, name, request)
        answer = in_json or _ask(server.stub, name, request)
        yield Sent(name, request, bool(in_json), answer, (_work_done(checkers) - before).total())
