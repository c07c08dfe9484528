"""What stands on the paper that goes round the shop with a job's parts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sheetshop_papers.contents.overview import Figure
from sheetshop_papers.contents.sheet_lists import part_size
from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.outlines import Outline
from sheetshop_papers.plan.entries import PlannedJob, PlannedTask
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import listed, when
from sheetshop_papers.words import duration, label_names

JOBS_NAMED = 12


class Traveller(NamedTuple):
    job_id: str
    facts: list[Figure]
    route: Table
    outline: Outline | None


class _Step(NamedTuple):
    place: int  # in the route, from 0
    parts: int
    task: PlannedTask | None  # None for parts that were through before the plan


def travellers_of(plan: Plan, jobs: Iterable[PlannedJob]) -> Iterator[Traveller]:
    steps = defaultdict(list)
    for task in plan.tasks:
        for job, parts in task.lots:
            steps[job.job.id].append(_Step(task.task.operation_index, parts, task))
    for job in jobs:
        done = [
            _Step(place, one.done_quantity, None) for place, one in enumerate(job.job.operations) if one.done_quantity
        ]
        route = sorted(done + steps[job.job.id], key=lambda step: step.place)
        yield Traveller(job.job.id, _facts(plan, job), _route(plan, job, route), job.outline)


def _facts(plan: Plan, planned: PlannedJob) -> list[Figure]:
    job = planned.job
    facts = [
        *(Figure(name, Kind.TEXT, job.labels[name]) for name in label_names(job.labels)),
        Figure("Quantity", Kind.COUNT, planned.quantity),
        Figure("Material", Kind.NAME, planned.material + ", grain locked" * job.grain_locked),
        Figure("Part size", Kind.NAME, part_size(planned) if planned.part_area_mm2 else ""),
        Figure("Drawing", Kind.TEXT, job.shape_id),
        Figure("Comes after", Kind.TEXT, listed(job.after_job_ids, JOBS_NAMED)),
        Figure("Due", Kind.TIME, None if planned.due is None else plan.local(planned.due)),
        Figure("Deadline", Kind.TIME, plan.local(job.deadline_time.seconds) if job.HasField("deadline_time") else None),
        Figure(
            "Complete", Kind.TIME, plan.local(planned.completion) if plan.is_timed and not planned.is_finished else None
        ),
        Figure("Late by", Kind.NAME, duration(planned.lateness) if planned.lateness > 0 else ""),
    ]
    return [fact for fact in facts if fact.value]


def _route(plan: Plan, job: PlannedJob, steps: list[_Step]) -> Table:
    def where(step: _Step) -> str:
        return step.task.task.machine_id if step.task else job.job.operations[step.place].work_center_id

    def note(step: _Step) -> str:
        if not step.task:
            return "done"
        sheet, status = step.task.task.sheet_id, step.task.status
        what = f"sheet {sheet}" if sheet else job.job.operations[step.place].setup_class
        if plan.machines[step.task.task.machine_id].is_outside:
            what = f"outside, due back {when(plan.local(step.task.end), year=False)}"
        return ", ".join(filter(None, [what, step.task.batches, status * (status != "planned")]))

    columns: list[Column[_Step]] = [
        Column("Step", Kind.COUNT, lambda step: step.place + 1),
        Column("Where", Kind.NAME, where),
        Column("Parts", Kind.COUNT, lambda step: step.parts),
        Column(
            "Start", Kind.TIME, lambda one: plan.local(one.task.start) if one.task and plan.is_timed else None, True
        ),
        Column("People and tools", Kind.LIST, lambda step: step.task.crew if step.task else "", optional=True),
        Column("Note", Kind.TEXT, note, optional=True),
    ]
    return table(job.job.id, "", steps, columns)
