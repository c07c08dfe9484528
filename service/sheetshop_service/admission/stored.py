"""The work on stored problems and schedules that grows with their size."""

from collections.abc import Sequence
from itertools import islice

from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.convert.problem_pages import split
from sheetshop_service.convert.released_sheets import Mark, marks_of
from sheetshop_service.convert.schedule_pages import joined
from sheetshop_service.convert.to_model import schedule_from
from sheetshop_service.errors import BrokenRulesError
from sheetshop_solver.model.faults import shown
from sheetshop_solver.schedules.sheets import first_new_number


def problem_page(problem: Problem, number: int) -> tuple[Problem | None, bool]:
    """The page, if there is one, and whether another follows."""
    page, following = (*islice(split(problem), number, number + 2), None, None)[:2]
    return page, following is not None


def sheet_digests(request: calls.SolveRequest | None, pages: Sequence[bytes]) -> list[bytes]:
    """Of the plan in force: the request's own, or else the stored one."""
    return [mark.digest for mark in marks_of(request.basis.schedule if request else joined(pages))]


def release_facts(pages: Sequence[bytes], allow_violations: bool) -> tuple[calls.Release, list[Mark]]:
    """What a release keeps of its schedule."""
    schedule = joined(pages)
    if schedule.violations and not allow_violations:
        raise BrokenRulesError(
            f'schedule "{shown(schedule.id)}" is released only with allowViolations, since it breaks '
            f"{len(schedule.violations):,} of the shop's rules; the first: {schedule.violations[0].description}"
        )
    facts = calls.Release(
        metrics=schedule.metrics,
        movement=schedule.movement if schedule.HasField("movement") else None,
        violation_count=len(schedule.violations),
        next_sheet_number=first_new_number(schedule_from(schedule)),
    )
    return facts, marks_of(schedule)
