"""Faults in a problem. The solver checks the model; this adds what only messages have."""

import hashlib
from collections.abc import Iterator

from google.protobuf.message import Message

from sheetshop.v1 import problem_pb2
from sheetshop_service.admission.schedules import task_time_faults
from sheetshop_service.convert.to_model import problem_from
from sheetshop_solver import Fault, Problem, Validation, validate
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place
from sheetshop_solver.validation.sizes import too_many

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
    if oversize := list(size_faults(message)):
        return None, Validation(oversize, [])
    problem = problem_from(message)
    found = validate(problem)
    missing = [] if message.HasField("start_time") else [Place("startTime").fault("is missing")]
    return problem, Validation([*missing, *message_faults(message), *found.errors], found.warnings)


def size_faults(message: problem_pb2.Problem) -> Iterator[Fault]:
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


def message_faults(message: problem_pb2.Problem) -> Iterator[Fault]:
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
    yield from unknown_field_faults(Place("problem"), message)


def unknown_field_faults(place: Place, message: Message) -> Iterator[Fault]:
    """A newer client may send a rule that this server would otherwise ignore in silence."""
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    if known.ByteSize() != message.ByteSize():
        yield place.fault("holds fields that this server does not know; the server may be older than the client")
