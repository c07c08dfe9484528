"""Check a request before it costs a worker anything. The solver checks the model; this adds what only messages have."""

import hashlib
from collections.abc import Iterable, Iterator

from google.protobuf.message import Message

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2, scheduler_pb2
from sheetshop_service.convert.to_messages import options_message
from sheetshop_service.convert.to_model import options_from, problem_from
from sheetshop_service.errors import BadRequestError
from sheetshop_solver import Fault, Problem, Validation, validate
from sheetshop_solver.algorithms.catalogue import option_faults, with_defaults
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place
from sheetshop_solver.validation.sizes import too_many

MESSAGE_BYTES = 64 * 2**20

Verdict = tuple[Problem | None, Validation]


class _LastValid:
    """Callers validate a problem and then have it solved. The second look would take seconds for a large one."""

    digest_and_verdict: tuple[bytes, Verdict] | None = None


def validate_problem(message: problem_pb2.Problem) -> Verdict:
    """The problem, unless it is too large to read, and its faults."""
    digest, last = hashlib.sha256(message.SerializeToString(deterministic=True)).digest(), _LastValid.digest_and_verdict
    if last and last[0] == digest:
        return last[1]
    _, found = verdict = _judge(message)
    _LastValid.digest_and_verdict = None if found.errors else (digest, verdict)
    return verdict


def _judge(message: problem_pb2.Problem) -> Verdict:
    if oversize := list(_size_faults(message)):
        return None, Validation(oversize, [])
    problem = problem_from(message)
    found = validate(problem)
    return problem, Validation([*_message_faults(message), *found.errors], found.warnings)


def admit(request: scheduler_pb2.SolveRequest, cores: int) -> run_pb2.Options:
    """The options in force. Raises `BadRequestError` with every fault of the request."""
    problem, validation = validate_problem(request.problem)
    faults = [*validation.errors, *_unknown_field_faults(Place("options"), request.options)]
    if len(request.request_id) > limits.NAME_LENGTH:
        faults.append(Place("requestId").fault(f"is longer than {limits.NAME_LENGTH} characters"))
    faults += task_time_faults("options.hint", request.options.hint.tasks)
    given = run_pb2.Options()
    given.CopyFrom(request.options)
    for field, value in given.ListFields():
        values = (value if field.is_repeated else [value]) if field.enum_type else []
        if odd := [one for one in values if not one or one not in field.enum_type.values_by_number]:  # type: ignore[union-attr]
            faults.append(Place(f"options.{field.json_name}").fault(f"{odd[0]} is not a value that this server knows"))
            given.ClearField(field.name)  # type: ignore[arg-type]
    options = options_from(given)
    faults += option_faults(options, None if validation.errors else problem)
    if faults or not problem:
        raise BadRequestError(faults)
    in_force = options_message(with_defaults(options, problem, cores))
    if request.options.HasField("hint"):
        in_force.hint.CopyFrom(request.options.hint)
    return in_force


def _size_faults(message: problem_pb2.Problem) -> Iterator[Fault]:
    """The limits that keep reading the message quick. The solver holds the rest."""
    for field, what, items, limit in (
        ("jobs", "jobs", message.jobs, limits.JOBS),
        ("workCenters", "work centres", message.work_centers, limits.WORK_CENTERS),
        ("sheetTypes", "sheet types", message.sheet_types, limits.SHEET_TYPES),
    ):
        if len(items) > limit:
            yield too_many(field, what, len(items), limit)
            return
    for field, what, count, limit in (
        ("jobs", "operations", sum(len(job.operations) for job in message.jobs), limits.OPERATIONS),
        ("workCenters", "machines", sum(len(c.machines) for c in message.work_centers), limits.MACHINES),
        ("workCenters", "changeovers", sum(len(c.changeovers) for c in message.work_centers), limits.CHANGEOVERS),
    ):
        if count > limit:
            yield too_many(field, what, count, limit)


def _message_faults(message: problem_pb2.Problem) -> Iterator[Fault]:
    if not message.HasField("start_time"):
        yield Place("startTime").fault("is missing")
    for index, center in enumerate(message.work_centers):
        if center.mode not in problem_pb2.WorkCenterMode.values():
            place = Place(f"workCenters[{index}].mode", center.id)
            yield place.fault(f"{center.mode} is not a value that this server knows")
    if message.nesting.mode not in problem_pb2.NestingMode.values():
        yield Place("nesting.mode").fault(f"{message.nesting.mode} is not a value that this server knows")
    for index, calendar in enumerate(message.calendars):
        for number, closure in enumerate(calendar.closures):
            if not closure.HasField("start_time") or not closure.HasField("end_time"):
                yield Place(f"calendars[{index}].closures[{number}]", calendar.id).fault(
                    "needs a startTime and an endTime"
                )
    yield from task_time_faults("fixed", message.fixed.tasks)
    yield from _unknown_field_faults(Place("problem"), message)


def task_time_faults(path: str, tasks: Iterable[schedule_pb2.Task]) -> Iterator[Fault]:
    """Rounding would change a task that is to stay as it is."""
    for index, task in enumerate(tasks):
        for field, given, time in (
            ("startTime", task.HasField("start_time"), task.start_time),
            ("endTime", task.HasField("end_time"), task.end_time),
        ):
            if not given or time.nanos or not limits.EARLIEST_TIME <= time.seconds <= limits.LATEST_TIME:
                place = Place(f"{path}.tasks[{index}].{field}", task.sheet_id or task.job_id)
                yield place.fault("must be in whole seconds, in the years 1 to 9999" if given else "is missing")


def _unknown_field_faults(place: Place, message: Message) -> Iterator[Fault]:
    """A newer client may send a rule that this server would otherwise ignore in silence."""
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    if known.ByteSize() != message.ByteSize():
        yield place.fault("holds fields that this server does not know; the server may be older than the client")
