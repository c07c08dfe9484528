"""From a caller's problem and its plan in force to the problem as it stands. Faults name what the caller sent."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sheetshop.v1 import problem_pb2
from sheetshop.v1.run_pb2 import Basis
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_service.admission.problems import message_faults, size_faults, unknown_field_faults
from sheetshop_service.admission.schedules import plan_faults
from sheetshop_service.convert.schedule_pages import joined
from sheetshop_service.convert.to_model import plan_from, problem_from
from sheetshop_solver import Fault, InvalidInputError, Note, Problem, Validation, freeze, validate
from sheetshop_solver.instance.instance import key_of
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place, stamp
from sheetshop_solver.model.problem import Fixed
from sheetshop_solver.replanning.plan_in_force import made_at
from sheetshop_solver.validation.sizes import too_many
from sheetshop_solver.validation.values import name_faults

LONGEST_FREEZE = 10**9  # seconds
QUOTED_JOBS = 1_000  # a run echoes them

_FIXED = re.compile(r"fixed\.(sheets|tasks)\[([0-9]+)\](\.\w+)?")


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What the server adds to a basis."""

    pages: Sequence[bytes]  # of the stored schedule, unless the basis holds its own
    now: int
    next_sheet_number: int = 0  # of the shops that it is of


@dataclass(frozen=True)
class Standing:
    """Without a problem if there are errors."""

    validation: Validation
    problem: Problem | None = None
    notes: Sequence[Note] = ()
    hint: Schedule | None = None


def basis_faults(basis: Basis) -> Iterator[Fault]:
    """Those that are quick to see, and keep the plan from being looked up."""
    place = Place("basis")
    if sum((bool(basis.run_id), basis.HasField("schedule"), bool(basis.shop_id))) != 1:
        yield place.fault("must name one plan in force: a runId with a scheduleId, a schedule, or a shopId")
    elif bool(basis.run_id) != bool(basis.schedule_id):
        yield (place / "scheduleId").fault("is missing" if basis.run_id else "goes only with a runId")
    for field, name in (("shopId", basis.shop_id), ("runId", basis.run_id), ("scheduleId", basis.schedule_id)):
        yield from name_faults(place, field, name)
    if len(basis.quote_job_ids) > QUOTED_JOBS:
        yield too_many("basis.quoteJobIds", "jobs in a quote", len(basis.quote_job_ids), QUOTED_JOBS)
    else:
        yield from name_faults(place, "quoteJobIds", max(basis.quote_job_ids, key=len, default=""))
    now, window = basis.now_time, basis.freeze_duration
    if not (limits.EARLIEST_TIME <= now.seconds < limits.LATEST_TIME and 0 <= now.nanos < 10**9):
        yield (place / "nowTime").fault("must lie in the years 1 to 9999")
    if not (0 <= window.seconds <= LONGEST_FREEZE and 0 <= window.nanos < 10**9):
        yield (place / "freezeDuration").fault(f"must be from 0 to {LONGEST_FREEZE:,} s")


def as_it_stands(message: problem_pb2.Problem, basis: Basis, plan: Plan) -> Standing:
    if oversize := list(size_faults(message)):
        return Standing(Validation(oversize, []))
    schedule = joined(plan.pages) if plan.pages else basis.schedule
    faults = [*message_faults(message), *unknown_field_faults(Place("basis"), basis)]
    if not plan.pages and (in_plan := plan_faults("basis.schedule", schedule)):
        return Standing(Validation([*faults, *in_plan], []))
    own, in_force = problem_from(message), plan_from(schedule)
    try:
        frozen = freeze(own, in_force, plan.now, basis.freeze_duration.seconds + bool(basis.freeze_duration.nanos))
    except InvalidInputError as error:
        return Standing(Validation([*faults, *_renamed(error.faults, own.fixed, own.fixed)], []))
    found = validate(frozen.problem)
    errors, warnings = (_renamed(some, frozen.problem.fixed, own.fixed) for some in (found.errors, found.warnings))
    if faults or errors:
        return Standing(Validation([*faults, *errors], warnings))

    hint = Schedule(sheets=schedule.sheets, tasks=schedule.tasks)
    hint.next_sheet_number = max(schedule.next_sheet_number, plan.next_sheet_number)
    notes = list(frozen.notes)
    if (made := made_at(in_force)) is not None:
        hint.start_time.seconds = max(made, limits.EARLIEST_TIME)
        if plan.now < made:
            notes.insert(
                0, Note(f"the re-plan starts at {stamp(plan.now)}, before the plan in force did: {stamp(made)}", ())
            )
    return Standing(Validation([], warnings), frozen.problem, notes, hint)


def _renamed(faults: Sequence[Fault], named: Fixed, own: Fixed) -> list[Fault]:
    """From places in `named` to the same work in the caller's `own`. The rest of it came from the plan."""
    sheets = {sheet.id: index for index, sheet in enumerate(own.sheets)}
    tasks = {key_of(task): index for index, task in enumerate(own.tasks)}

    def renamed(place: re.Match[str]) -> str:
        kind, index = place[1], int(place[2])
        if index >= len(getattr(named, kind)):
            return "basis"
        if named is own:
            return place[0]
        at = sheets.get(named.sheets[index].id) if kind == "sheets" else tasks.get(key_of(named.tasks[index]))
        return "basis" if at is None else f"fixed.{kind}[{at}]{place[3] or ''}"

    def words(place: re.Match[str]) -> str:
        return "the plan in force" if (path := renamed(place)) == "basis" else path

    return [Fault(_FIXED.sub(renamed, fault.field), _FIXED.sub(words, fault.description)) for fault in faults]
