"""What each person, crew and tool does, and how busy it is."""

from dataclasses import replace
from typing import NamedTuple

from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.hours import Span
from sheetshop_papers.plan.entries import Hold, PlannedResource
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import day, listed, when
from sheetshop_papers.words import counted, labels_line

SKILLS_NAMED = 8


class Load(NamedTuple):
    resource: PlannedResource
    busy: int
    open: int  # times its count

    @property
    def share(self) -> float:
        return self.busy / max(1, self.open)


def at_work(plan: Plan) -> list[PlannedResource]:
    """People before tools."""
    return sorted((one for one in plan.resources.values() if one.holds), key=lambda one: one.is_like_a_tool)


def work_list(plan: Plan, resource: PlannedResource, holds: list[Hold] | None = None) -> Table:
    """Of all its tasks, or of some, which keep their numbers."""
    numbers = {id(hold): number for number, hold in enumerate(resource.holds, 1)}

    def others(hold: Hold) -> str:
        return ", ".join(one.words for one in hold.task.holds if one is not hold)

    columns: list[Column[Hold]] = [
        Column("No.", Kind.COUNT, lambda one: numbers[id(one)]),
        Column("From", Kind.TIME, lambda one: plan.local(one.task.start)),
        Column("To", Kind.TIME, lambda one: plan.local(one.end)),
        Column("Machine", Kind.NAME, lambda one: one.task.task.machine_id),
        Column("Job or sheet", Kind.NAME, lambda one: one.task.task.sheet_id or one.task.task.job_id),
        Column("For", Kind.TEXT, _labels, optional=True),
        Column("Material", Kind.NAME, lambda one: one.task.lots[0][0].material, optional=True),
        Column("Parts", Kind.COUNT, lambda one: sum(count for _, count in one.task.lots)),
        Column("Skill", Kind.NAME, lambda one: one.skill * (len(resource.skills) > 1), optional=True),
        Column("With", Kind.LIST, others, optional=True),
        Column("Takes", Kind.DURATION, lambda one: sum(end - start for start, end in one.spans)),
        Column("Note", Kind.TEXT, lambda one: _note(plan, one)),
    ]
    about = f"{counted(len(resource.holds), 'task')}. {_what(resource)}."
    holds = resource.holds if holds is None else holds
    return table(resource.id, about, holds, columns, mark=lambda hold: hold.task.late_jobs)


def _what(resource: PlannedResource) -> str:
    return f"Skills: {listed(resource.skills, SKILLS_NAMED)}" + f", {resource.count:,} at once" * (resource.count > 1)


def _labels(hold: Hold) -> str:
    return labels_line(hold.task.lots[0][0].job.labels) if hold.task.task.job_id else ""


def _note(plan: Plan, hold: Hold) -> str:
    task = hold.task
    notes = [task.status] if task.status != "planned" else []
    if hold.setup_only:
        notes.append(f"setup only; it runs until {when(plan.local(task.end), year=False)}")
    notes += [task.batches] * bool(task.batches and not hold.setup_only)
    return ", ".join(notes + ["late job"] * bool(task.late_jobs) + ["pauses"] * (len(hold.spans) > 1))


def day_list(plan: Plan, resource: PlannedResource, today: Span) -> Table:
    """A night shift's list runs to the end of the shift."""
    start, end = today[0], resource.hours.end_of_shift(today[1])
    holds = [
        one
        for one in resource.holds
        if one.task.start < end and one.end >= max(start, plan.start + one.task.has_started)
    ]
    count = counted(len(holds), "task") if holds else "nothing is planned"
    about = f"{day(plan.local(start))}: {count}. {_what(resource)}."
    for leaves, returns in resource.away:
        if leaves < end and returns > start:
            about += f" Away from {when(plan.local(leaves), year=False)} to {when(plan.local(returns), year=False)}."
    return replace(work_list(plan, resource, holds), about=about)


def loads(plan: Plan) -> list[Load]:
    def seconds(spans: list[Span]) -> int:
        return sum(max(0, end - max(start, plan.start)) for start, end in spans)

    def held(resource: PlannedResource, hold: Hold) -> int:
        """Also while the task pauses for its machine or for somebody else, since nothing else can have it then."""
        return seconds(resource.hours.open(hold.task.start, hold.end))

    return [
        Load(one, sum(held(one, hold) for hold in one.holds), one.count * seconds(one.hours.open(plan.start, plan.end)))
        for one in plan.resources.values()
    ]


def load(plan: Plan) -> Table:
    columns: list[Column[Load]] = [
        Column("Who or what", Kind.NAME, lambda one: one.resource.id),
        Column("Skills", Kind.LIST, lambda one: listed(one.resource.skills, SKILLS_NAMED)),
        Column("Count", Kind.COUNT, lambda one: one.resource.count if one.resource.count != 1 else None, optional=True),
        Column("Tasks", Kind.COUNT, lambda one: len(one.resource.holds)),
        Column("At tasks", Kind.DURATION, lambda one: one.busy),
        Column("Free", Kind.DURATION, lambda one: max(0, one.open - one.busy)),
        Column("Busy", Kind.SHARE, lambda one: one.share),
    ]
    return table("People and tools", "In their own hours, from the start of the plan to its end.", loads(plan), columns)
