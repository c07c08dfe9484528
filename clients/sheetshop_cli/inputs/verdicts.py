"""The service's verdict on a schedule from a file, against the problem as it stood when the schedule was made."""

import math
import sys
from datetime import UTC, datetime

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Basis
from sheetshop.v1.schedule_pb2 import Metrics, Schedule
from sheetshop.v1.scheduler_pb2 import EvaluateScheduleResponse
from sheetshop_cli.inputs.problems import start_of
from sheetshop_client import AsyncClient, freeze


def start_for(schedule: Schedule) -> datetime | None:
    """The start of a table whose shop file has none."""
    return _made_at(schedule) or start_of(schedule)


def _made_at(schedule: Schedule) -> datetime | None:
    """The start of the problem that it was made for. For a schedule of release 0.1.0, its makespan tells."""
    if schedule.HasField("start_time"):
        return schedule.start_time.ToDatetime(UTC)
    end = max((task.end_time.seconds for task in schedule.tasks), default=0)
    makespan = schedule.metrics.makespan_seconds
    return datetime.fromtimestamp(end - int(makespan), UTC) if 0 < makespan < end else None


async def judged(client: AsyncClient, problem: Problem, schedule: Schedule) -> tuple[Problem, EvaluateScheduleResponse]:
    """A re-plan starts later than its problem's file says, with work done that only the schedule knows of."""
    if not (schedule.HasField("movement") and (now := _made_at(schedule))):
        return problem, await client.evaluate(problem, schedule)
    (basis := Basis(schedule=schedule)).now_time.FromDatetime(now)
    if (await client.validate(problem, basis=basis)).error_count:  # it cannot be frozen, and scoring it says why
        return problem, await client.evaluate(problem, schedule)
    then = freeze(problem, schedule, now)
    verdict = await client.evaluate(then, schedule)
    if not is_as_stated(schedule, verdict) and not (await client.validate(problem)).error_count:
        as_given = await client.evaluate(problem, schedule)  # it may have been solved with a plain hint
        if is_as_stated(schedule, as_given):
            return problem, as_given
    print(
        f"The schedule is a re-plan from {now:%Y-%m-%d %H:%M} UTC. Work before then counts as started.", file=sys.stderr
    )
    return then, verdict


def is_as_stated(schedule: Schedule, verdict: EvaluateScheduleResponse) -> bool:
    stated, found = schedule.metrics, verdict.metrics
    return (
        schedule.HasField("metrics")
        and verdict.HasField("metrics")
        and verdict.violation_count == len(schedule.violations)
        and all(
            math.isclose(getattr(stated, name), getattr(found, name), rel_tol=1e-9, abs_tol=1e-4)
            for name in Metrics.DESCRIPTOR.fields_by_name
        )
    )
