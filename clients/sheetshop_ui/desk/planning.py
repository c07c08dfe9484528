"""From entries to runs and releases: planning again, re-planning the plan in force, quoting and releasing."""

import asyncio
import contextlib
import uuid
from collections.abc import Sequence
from typing import Any

import grpc
from google.protobuf.duration_pb2 import Duration

from sheetshop.v1.problem_pb2 import Job, Problem, Shape
from sheetshop.v1.run_pb2 import OBJECTIVE_CHANGES, OBJECTIVE_COST, OBJECTIVE_TARDINESS, Objective, Options, Result
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import Release
from sheetshop_client import ServiceError, SheetshopError
from sheetshop_tables import TableError
from sheetshop_tables.shop.changes import ChangedMeanwhileError
from sheetshop_ui.desk import remnants
from sheetshop_ui.desk.data_folder import key_of
from sheetshop_ui.desk.day import Day, unplanned
from sheetshop_ui.desk.desk import QUOTE_REQUEST, Desk
from sheetshop_ui.plans.edits import Edited, enter_pins
from sheetshop_ui.plans.entries import Entries, Standing, origins
from sheetshop_ui.plans.entry_words import in_words
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.open_plan import OpenPlan, step_of, subject_of
from sheetshop_ui.plans.orders import counts_in, redrawn, work_of

CHANGES_NOTED = 5
QUOTE_TIME = Duration(seconds=2)


async def unedited(desk: Desk, plan: OpenPlan, now: int, is_in_force: bool) -> Edited:
    loose = [tuple(step) for step in desk.folder.note("about", plan.origin[0]).get("moved", ())]
    return Edited(await desk.timing(plan), now, loose, keeps_loose=not is_in_force)


async def _source(desk: Desk, plan: OpenPlan, entries: Entries) -> tuple[OpenPlan, Entries]:
    """The plan on which the latest pins and moves were made, and the entries that are not yet in it."""
    if made_on := origins(unplanned(entries, desk.folder.note("about", plan.origin[0]))):
        plan = await desk.plan_at(made_on[-1])
    pending = unplanned(entries, desk.folder.note("about", plan.origin[0]))
    if set(origins(pending)) - {plan.origin}:
        raise RefusedError("The pins and moves are from different plans. Undo those of all but one.")
    return plan, pending


def _about(desk: Desk, edits: Edited, words: list[str]) -> dict[str, Any]:
    run_id = edits.plan.origin[0]
    earlier, more = desk.folder.note("about", run_id), len(words) - CHANGES_NOTED
    return {key: earlier[key] for key in ("files", "shop_is_live") if key in earlier} | {
        "name": desk.name_of(run_id),
        "zone": str(edits.plan.local_time.zone),
        "parent": run_id,
        "changes": words[:CHANGES_NOTED] + [f"and {more} more"] * (more > 0),
        "moved": [step_of(edits.plan.tasks[number]) for number in sorted(edits.moved)],
    }


def _effort(plan: OpenPlan) -> Options:
    earlier = plan.ended.run.options
    return Options(time_limit=earlier.time_limit, max_generations=earlier.max_generations or None)


def goals(plan: OpenPlan) -> list[Objective.ValueType]:
    """Of a re-plan. A plan that was made in money stays so. Empty for the usual ones."""
    is_in_money = OBJECTIVE_COST in plan.ended.run.options.objectives
    return [OBJECTIVE_COST, OBJECTIVE_TARDINESS, OBJECTIVE_CHANGES] * is_in_money


async def plan_again(desk: Desk, plan: OpenPlan) -> str:
    """Of a plan that is not in force, from its own start. Returns the new run's id."""
    journal = desk.folder.run_journal(plan.origin[0])
    if not (entries := journal.entries()):
        raise RefusedError("These changes have been planned already. The run is under History.")
    plan, _ = await _source(desk, plan, entries)
    edits = (await unedited(desk, plan, plan.local_time.start, is_in_force=False)).with_entries(entries)
    options, start = _effort(plan), edits.schedule() if edits.moved else plan.schedule
    options.objectives.extend(plan.ended.run.options.objectives)
    options.hint.CopyFrom(Schedule(sheets=start.sheets, tasks=start.tasks))
    words = [in_words(entry, plan.local_time) for entry in entries.values()]
    run_id = await desk.start(edits.problem(), options, _about(desk, edits, words))
    journal.remove(entries)
    return run_id


async def _as_it_is_now(desk: Desk, day: Day, shown: OpenPlan, is_behind: bool) -> tuple[Problem, Edited, list[str]]:
    """The problem to re-plan, the edits that are in it, and what had to be left out."""
    problem = day.problem(is_behind)
    plan, pending = await _source(desk, shown, day.entries)
    edits = (await unedited(desk, plan, day.now, is_in_force=plan.origin == day.plan.origin)).with_entries(pending)
    jobs, counts = {job.id: job for job in problem.jobs}, counts_in(problem)
    pins, dropped, drawn_anew = [], list(edits.lapsed.values()), redrawn(plan, problem)
    for task in edits.fixed_tasks():
        index, names = task.operation_index, plan.jobs_of(task)
        is_same = all(name in jobs and work_of(jobs[name]) == work_of(plan.jobs[name]) for name in names)
        is_same = is_same and not any(jobs[name].shape_id in drawn_anew for name in names)
        if is_same and all(counts[name][index] <= plan.done_before(name)[index] for name in names if name in counts):
            pins.append(task)
        else:
            subject = f"{subject_of(step_of(task))} is no longer pinned on {task.machine_id}"
            dropped.append(f"{subject}, as its order has changed or the work has begun.")
    enter_pins(problem, plan, pins)
    return problem, edits, dropped


async def replan(desk: Desk, day: Day, shown: OpenPlan, is_behind: bool) -> str:
    """Returns the new run's id. The entries stay in the journal until a plan that has them is released."""
    problem, edits, dropped = await _as_it_is_now(desk, day, shown, is_behind)
    words = [in_words(entry, day.plan.local_time) for entry in day.pending.values()]
    about = _about(desk, edits, words) | {"entries": list(day.entries), "dropped": dropped, "is_behind": is_behind}
    if day.files:
        about |= day.files.kept(desk) | {"name": day.files.jobs.name}
    (options := _effort(day.plan)).objectives.extend(goals(day.plan))
    return await desk.start(problem, options, about, day.basis)


async def as_entered(desk: Desk, day: Day) -> Problem:
    """For a question that leaves the plan as it is. Work that nobody has ticked off is taken to be as planned."""
    return (await _as_it_is_now(desk, day, day.plan, is_behind=False))[0]


async def quote(desk: Desk, day: Day, enquiry: Sequence[Job], shapes: Sequence[Shape] = ()) -> Result:
    """Nothing of it is kept."""
    problem = await as_entered(desk, day)
    if taken := {job.id for job in enquiry} & {*day.plan.jobs, *(job.id for job in problem.jobs)}:
        raise RefusedError(f"There is an order {min(taken)} already. Give the enquiry a name of its own.")
    problem.jobs.extend(enquiry)
    known = {shape.id for shape in problem.shapes}
    problem.shapes.extend(shape for shape in shapes if shape.id not in known)
    (basis := day.basis).quote_job_ids.extend(job.id for job in enquiry)
    request_id = f"{QUOTE_REQUEST}{uuid.uuid4()}"
    result = await desk.client.solve(problem, Options(time_limit=QUOTE_TIME), basis=basis, request_id=request_id)
    with contextlib.suppress(SheetshopError):  # it expires in any case
        await desk.client.delete_run(result.run.id)
    return result


async def release(desk: Desk, plan: OpenPlan, replaces: int) -> Release:
    """The shop's journal keeps what the plan does not have, and the standing entries that are not over."""
    journal, run = desk.folder.shop_journal(desk.shop_id), plan.ended.run
    entries = journal.entries()
    try:
        released = await desk.client.release_schedule(
            desk.shop_id, *plan.origin, expected_revision=replaces, allow_violations=bool(plan.schedule.violations)
        )
    except ServiceError as error:
        if error.code is not grpc.StatusCode.ABORTED:
            raise
        raise RefusedError("Another plan has been released meanwhile, and it stays in force. See Today.") from None
    # A plan from nothing starts the shop afresh, so counts and moves that were entered on the last one mean nothing.
    used = desk.folder.note("about", run.id).get("entries", ()) if run.basis_revision else entries
    journal.remove(
        name
        for name in entries.keys() & set(used)
        if not (isinstance(entry := entries[name], Standing) and entry.end > plan.local_time.start)
    )
    if run.basis_revision:
        await asyncio.to_thread(_strike_off_remnants, desk, plan)
    return released


def _strike_off_remnants(desk: Desk, plan: OpenPlan) -> None:
    """The plan knows of that already, so it is no change to the shop."""
    about, shop = desk.folder.note("about", plan.origin[0]), desk.shop_file()
    with contextlib.suppress(OSError, TableError, ChangedMeanwhileError):  # each re-plan counts them out in any case
        before = key_of(shop.name, shop.read_bytes())
        remnants.strike_off(plan, shop)
        if about.get("files", {}).get("shop") == before != key_of(shop.name, data := shop.read_bytes()):
            about["files"]["shop"] = desk.folder.keep_upload(shop.name, data)
            desk.folder.keep_note("about", plan.origin[0], about)
