"""The planner's changes to an ended run, until they are planned: pins and due times."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

from google.protobuf.duration_pb2 import Duration
from google.protobuf.json_format import MessageToDict, ParseDict

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.schedule_pb2 import Sheet, Task
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.gantt import after_working, closed_hours
from sheetshop_ui.plans.open_plan import OpenPlan

SECONDS_SEARCHED = 400 * 86_400  # for the working hours that a moved task needs

Step = tuple[str, str, int]  # sheet id, job id, operation index


def step_of(task: Task) -> Step:
    return task.sheet_id, task.job_id, task.operation_index


@dataclass(frozen=True)
class Edits:
    dues: dict[str, int | None] = field(default_factory=dict)  # None: no due time any more
    pins: dict[Step, Task | None] = field(default_factory=dict)  # None: no longer pinned
    sheets: dict[str, Sheet] = field(default_factory=dict)  # of the pinned sheet tasks
    plan_id: str = ""  # that the new pins come from; a sheet's id means something else in each plan

    def __len__(self) -> int:
        return len(self.dues) + len(self.pins)

    @classmethod
    def from_note(cls, note: dict[str, Any]) -> Self:
        return cls(
            note.get("dues", {}),
            {tuple(step): task and ParseDict(task, Task()) for step, task in note.get("pins", [])},
            {sheet["id"]: ParseDict(sheet, Sheet()) for sheet in note.get("sheets", [])},
            note.get("plan", ""),
        )

    def note(self) -> dict[str, Any]:
        return {
            "dues": self.dues,
            "pins": [[step, task and MessageToDict(task)] for step, task in self.pins.items()],
            "sheets": [MessageToDict(sheet) for sheet in self.sheets.values()],
            "plan": self.plan_id,
        }

    def with_due(self, job_id: str, due: int | None) -> Self:
        return replace(self, dues=self.dues | {job_id: due})

    def with_pin(self, plan: OpenPlan, task: Task) -> Self:
        if self.plan_id not in ("", plan.id):
            other = plan.ended.names[self.plan_id]
            raise RefusedError(f"The pins so far are from {other}. Plan again with those first, or undo them.")
        sheet = {task.sheet_id: plan.sheets[task.sheet_id]} if task.sheet_id else {}
        return replace(self, pins=self.pins | {step_of(task): task}, sheets=self.sheets | sheet, plan_id=plan.id)

    def without_pin(self, problem: Problem, step: Step) -> Self:
        undone = self.undone(step)
        was_fixed = step in map(step_of, problem.fixed.tasks)
        return replace(undone, pins=undone.pins | {step: None}) if was_fixed else undone

    def undone(self, change: str | Step) -> Self:
        """`change` is a job's id for its due time, or a step for its pin."""
        pins = {step: task for step, task in self.pins.items() if step != change}
        in_use = {task.sheet_id for task in pins.values() if task}
        return replace(
            self,
            dues={name: due for name, due in self.dues.items() if name != change},
            pins=pins,
            sheets={name: sheet for name, sheet in self.sheets.items() if name in in_use},
            plan_id=self.plan_id if in_use else "",
        )

    def fixed_tasks(self, problem: Problem) -> dict[Step, Task]:
        tasks = {step_of(task): task for task in problem.fixed.tasks} | self.pins
        return {step: task for step, task in tasks.items() if task}

    def applied_to(self, problem: Problem) -> Problem:
        edited = Problem()
        edited.CopyFrom(problem)
        for job in (job for job in edited.jobs if job.id in self.dues):
            job.ClearField("due_time")
            if (due := self.dues[job.id]) is not None:
                job.due_time.FromSeconds(due)
        if self.pins:
            tasks = self.fixed_tasks(problem).values()
            freed = {step[0] for step in self.pins} - {task.sheet_id for task in tasks}  # their last pin has gone
            sheets = self.sheets | {sheet.id: sheet for sheet in problem.fixed.sheets}
            edited.fixed.Clear()
            edited.fixed.tasks.extend(tasks)
            edited.fixed.sheets.extend(sheet for name, sheet in sheets.items() if name not in freed)
        return edited


def machines_for(plan: OpenPlan, task: Task) -> list[str]:
    operations = [plan.jobs[name].operations[task.operation_index] for name in plan.jobs_of(task)]
    machines = (machine.id for machine in plan.centers[task.machine_id].machines)
    return [name for name in machines if all(name in (one.machine_durations or [name]) for one in operations)]


def moved(plan: OpenPlan, task: Task, machine_id: str, start: int) -> Task:
    """With room for the longest changeover, since what will come before it is not known yet."""
    if start < plan.problem.start_time.ToNanoseconds() / 1e9:
        raise RefusedError(
            f"The plan starts on {plan.local_time.moment(plan.local_time.start)}, and nothing starts before that."
        )
    center = plan.centers[machine_id]
    changeovers = [change.duration for change in center.changeovers if change.to_class == task.setup_class]
    changeovers += [center.default_changeover_duration] if task.setup_class else []
    seconds = _whole(center.setup_duration) + max(map(_whole, changeovers), default=0) + _work(plan, task, machine_id)
    closed = closed_hours(plan, machine_id, start, start + SECONDS_SEARCHED)
    end = after_working(closed, start, seconds)
    if closed and end > start + SECONDS_SEARCHED:
        raise RefusedError(f"{machine_id} is not open long enough in the year after that.")
    pin = Task(machine_id=machine_id, operation_index=task.operation_index)
    setattr(pin, "sheet_id" if task.sheet_id else "job_id", task.sheet_id or task.job_id)
    pin.start_time.FromSeconds(opening := after_working(closed, start, 1) - 1)
    pin.end_time.FromSeconds(max(end, opening))
    return pin


def _whole(duration: Duration) -> int:
    return duration.seconds + (duration.nanos > 0)


def _work(plan: OpenPlan, task: Task, machine_id: str) -> int:
    counts = {part.job_id: part.quantity for part in plan.sheets[task.sheet_id].parts} if task.sheet_id else {}
    work = Fraction()
    for job in (plan.jobs[name] for name in plan.jobs_of(task)):
        operation, lot = job.operations[task.operation_index], job.quantity or 1
        seconds = _whole(operation.machine_durations.get(machine_id, operation.duration))
        work += seconds * Fraction(counts.get(job.id, lot), lot)
    return math.ceil(work)
