"""What `export` puts on paper: one schedule, picked from a file or a stored run, and known to fit its problem."""

import argparse
import asyncio
import sys
from collections.abc import Sequence
from datetime import UTC
from pathlib import Path

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import OBJECTIVE_COST, OBJECTIVE_WASTE, Result
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import EvaluateScheduleResponse, Release
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import BAD_INPUT, INFEASIBLE, CommandError
from sheetshop_cli.inputs.problems import load_problem
from sheetshop_cli.inputs.verdicts import is_as_stated, judged, start_for
from sheetshop_cli.output.changes import calm_pick
from sheetshop_client import AsyncClient, InvalidInputError
from sheetshop_client.common import schedule_ids
from sheetshop_client.files import read_message, read_schedule
from sheetshop_papers import Plan
from sheetshop_papers.plan.plan import Scored
from sheetshop_papers.text import visible
from sheetshop_papers.words import counted
from sheetshop_tables.shop.shop_file import import_zone

CAUSES_SHOWN = 10


def say(line: str) -> None:
    print(visible(line), file=sys.stderr)


def plan_of_run(arguments: argparse.Namespace) -> Plan:
    async def fetch() -> Plan:
        async with connect(arguments) as connection:
            client = connection.client
            release = await _release(client, arguments.shop_id, arguments.revision) if arguments.shop_id else Release()
            run = await client.get_run(release.run_id or arguments.run)
            schedule_ids(run)  # raises unless the run has ended with schedules
            picked = _pick(
                release.schedule_id or arguments.schedule_id,
                run.front,
                run.baseline,
                run.nearest,
                f"run {run.id}",
                run.kept,
                run.options.objectives,
            )
            schedule, baseline = [await client.get_schedule(run.id, one.id) for one in (picked, run.baseline)]
            problem = await client.get_problem(run.id)
            released = release.create_time.ToDatetime(UTC) if release.revision else None
            return Plan(problem, schedule, run.front, baseline, arguments.time_zone, release.revision, released)

    with plain_errors(None, arguments.server):
        return asyncio.run(fetch())


async def _release(client: AsyncClient, shop_id: str, revision: int | None) -> Release:
    releases = await client.list_releases(shop_id, limit=None if revision else 1)
    found = next((one for one in releases if revision in (None, one.revision)), None)
    if not found or found.run_deleted:
        lack = "no longer has the run of" if found else "has no"
        raise CommandError(f"shop {shop_id!r}: {lack} {f'revision {revision}' if revision else 'release'}", BAD_INPUT)
    return found


def plan_of_files(arguments: argparse.Namespace) -> Plan:
    async def judge() -> tuple[Problem, EvaluateScheduleResponse]:
        async with connect(arguments, solves=False) as connection:
            return await judged(connection.client, source.problem, schedule)

    with plain_errors(arguments.schedule):
        result, schedule = _read(arguments.schedule, arguments.schedule_id)
    source = load_problem(arguments, now=start_for(schedule))
    with plain_errors(arguments.problem, arguments.server), source.located_errors():
        problem, verdict = asyncio.run(judge())
    if not is_as_stated(schedule, verdict):
        _accept_as_edited(arguments, schedule, verdict)
        result = Result()  # its front is of another problem, or lacks this schedule
    return Plan(
        problem, schedule, result.schedules, result.baseline, arguments.time_zone or import_zone(arguments.shop)
    )


def _read(path: Path, schedule_id: str | None) -> tuple[Result, Schedule]:
    try:
        result = read_message(path, Result())
    except InvalidInputError:
        result = Result()  # a single schedule, or a fault that reading it as one will name
    if result.schedules or result.baseline.id or result.nearest.id:
        picked = _pick(
            schedule_id,
            result.schedules,
            result.baseline,
            result.nearest,
            str(path),
            result.kept,
            result.run.options.objectives,
        )
        assert isinstance(picked, Schedule)
        return result, picked
    schedule = read_schedule(path, schedule_id)
    if schedule_id not in (None, schedule.id):
        raise CommandError(f"{path}: holds one schedule, and its id is not {schedule_id!r}", BAD_INPUT)
    return result, schedule


def _pick(
    wanted: str | None,
    front: Sequence[Scored],
    baseline: Scored,
    nearest: Scored,
    source: str,
    kept: Scored,
    objectives: Sequence[int],
) -> Scored:
    if wanted is not None:
        named = {one.id: one for one in (*front, baseline, nearest, kept) if one.id}
        if wanted not in named:
            raise CommandError(f"{source}: has no schedule {wanted!r}, only {', '.join(map(repr, named))}", BAD_INPUT)
        return named[wanted]
    if not front:
        say(
            f"{source} has no legal schedule. These papers show its {'nearest schedule' if nearest.id else 'baseline'}."
        )
        return nearest if nearest.id else baseline
    if kept.id and front[0].HasField("quote"):
        picked, why = front[0], "the one that harms no other job"
    elif kept.id:
        picked, why = calm_pick(front, kept), "the calm pick"  # type: ignore[type-var]
    elif OBJECTIVE_COST in objectives and OBJECTIVE_WASTE not in objectives:
        cheap = [one for one in front if one.metrics.cost <= baseline.metrics.cost + 1e-6]
        picked = min(
            cheap,
            key=lambda one: one.metrics.weighted_tardiness_seconds,
            default=min(front, key=lambda one: one.metrics.cost),
        )
        why = "the least late one that costs no more than due-date order" if cheap else "the one that costs least"
    elif lean := [one for one in front if one.metrics.waste_area_m2 <= baseline.metrics.waste_area_m2 + 1e-6]:
        picked = min(lean, key=lambda one: (one.metrics.weighted_tardiness_seconds, one.metrics.waste_area_m2))
        why = "the least late one that wastes no more than due-date order"
    else:
        picked, why = min(front, key=lambda one: one.metrics.waste_area_m2), "the one that wastes least"
    if len(front) > 1:
        say(f"Of {len(front)} schedules, {picked.id} is {why}. --schedule-id picks another.")
    return picked


def _accept_as_edited(arguments: argparse.Namespace, schedule: Schedule, verdict: EvaluateScheduleResponse) -> None:
    """Refuse the schedule, or replace what it says of itself with what is true."""
    causes = [f"  {visible(violation.description)}" for violation in verdict.violations[:CAUSES_SHOWN]]
    if verdict.violation_count > len(causes):
        causes.append(f"  … and {verdict.violation_count - len(causes):,} more")
    if not verdict.HasField("metrics"):
        heading = f"{arguments.schedule}: does not belong to {arguments.problem}:"
        raise CommandError("\n".join([heading, *causes]), BAD_INPUT)
    if verdict.violation_count and not arguments.allow_broken:
        heading = f"{arguments.schedule}: breaks {counted(verdict.violation_count, 'rule')} of {arguments.problem}:"
        advice = "It was edited, or made for another problem. Nothing was written; --allow-broken would write it."
        raise CommandError("\n".join([heading, *causes, advice]), INFEASIBLE)
    if schedule.HasField("metrics"):
        say(
            f"{arguments.schedule}: warning: its figures are not those that {arguments.problem} gives it, so one of the"
            " two has changed. The papers have the true figures, but no alternatives and no reasons for lateness."
        )
    for stale in ("violations", "jobs"):
        schedule.ClearField(stale)
    schedule.violations.extend(verdict.violations)
    schedule.metrics.CopyFrom(verdict.metrics)
