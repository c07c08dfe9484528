"""The orders behind the plan in force, and how a new export differs from them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sheetshop.v1.problem_pb2 import Job, Problem
from sheetshop_ui.plans.hours import machines_of
from sheetshop_ui.plans.job_words import material_of, part_of, route_of
from sheetshop_ui.plans.open_plan import OpenPlan
from sheetshop_ui.plans.progress import Counts

KINDS = ("new", "changed", "finished", "gone")


@dataclass(frozen=True)
class Difference:
    kind: str
    job: Job
    words: str = ""


def without_progress(problem: Problem) -> Problem:
    """A plan knows what was done before it. Left in the problem, those counts would pass for today's."""
    orders = Problem()
    orders.CopyFrom(problem)
    orders.ClearField("fixed")
    for operation in (operation for job in orders.jobs for operation in job.operations):
        operation.ClearField("done_quantity")
    for machine in machines_of(orders).values():
        machine.ClearField("busy_until_time")
    return orders


def counts_in(problem: Problem) -> Counts:
    jobs = (job for job in problem.jobs if any(one.HasField("done_quantity") for one in job.operations))
    return {job.id: [operation.done_quantity for operation in job.operations] for job in jobs}


def enter_counts(problem: Problem, counts: Counts) -> None:
    for job in (job for job in problem.jobs if job.id in counts):
        for operation, count in zip(job.operations, [*counts[job.id], *[0] * len(job.operations)], strict=False):
            operation.done_quantity = min(count, job.quantity or 1)


def work_of(job: Job) -> object:
    """Equal for two orders whose tasks and sheets are the same."""
    steps = [
        (
            (one.work_center_id, one.setup_class, one.transfer_quantity),
            (one.duration.ToNanoseconds(), one.setup_duration.ToNanoseconds()),
            [(need.skill, need.setup_only) for need in one.needs],
        )
        for one in job.operations
    ]
    return job.quantity or 1, material_of(job), part_of(job), steps


def redrawn(plan: OpenPlan, orders: Problem) -> set[str]:
    """The shapes that have kept their name, but not their outline."""
    planned = {shape.id: shape for shape in plan.problem.shapes}
    return {shape.id for shape in orders.shapes if planned.get(shape.id, shape) != shape}


def differences(plan: OpenPlan, export: Problem, is_finished: Callable[[str], bool]) -> list[Difference]:
    """An order that has left the export is finished if the plan or the planner says so, and otherwise gone."""
    found, listed, drawn_anew = [], {job.id for job in export.jobs}, redrawn(plan, export)
    for job in export.jobs:
        if job.id not in plan.jobs:
            found.append(Difference("new", job))
        elif job.operations[-1].done_quantity >= (job.quantity or 1):
            found += [Difference("finished", job, "The export has all its parts as done.")] * (job.id in plan.routes)
        elif words := [*_changes(plan, plan.jobs[job.id], job), *["a new drawing"] * (job.shape_id in drawn_anew)]:
            found.append(Difference("changed", job, "; ".join(words)))
    for job in (job for name, job in plan.jobs.items() if name not in listed):
        if is_finished(job.id):
            found.append(Difference("finished", job))
        else:
            found.append(Difference("gone", job, "Not finished by the plan. The rest of its work is dropped."))
    return sorted(found, key=lambda one: KINDS.index(one.kind))


def _changes(plan: OpenPlan, old: Job, new: Job) -> Iterator[str]:
    def facts(job: Job) -> dict[str, str]:
        times = {"due": "due_time", "deadline": "deadline_time"}
        return {
            "quantity": f"{job.quantity or 1:,}",
            **{
                name: plan.local_time.moment(getattr(job, field).seconds) if job.HasField(field) else ""  # type: ignore[arg-type]
                for name, field in times.items()
            },
            "material": material_of(job),
            "size": part_of(job),
            "route": route_of(job),
            "weight": f"{job.weight if job.HasField('weight') else 1:g}",
            "comes after": ", ".join(name for name in job.after_job_ids if name in plan.jobs),
        }

    before, after = facts(old), facts(new)
    changed = [name for name in before if before[name] != after[name]]
    yield from (f"{name} {before[name] or 'none'} → {after[name] or 'none'}" for name in changed)
    if work_of(old) != work_of(new) and not {"quantity", "material", "size", "route"}.intersection(changed):
        yield "other times or tools"
    for name in sorted({*old.labels, *new.labels}):
        if old.labels.get(name, "") != new.labels.get(name, ""):
            yield f"{name} {old.labels.get(name) or 'none'} → {new.labels.get(name) or 'none'}"
