"""A plan with the planner's edits in it, before they are planned: due times, pins and moves."""

from collections.abc import Iterable
from copy import copy
from functools import cached_property
from typing import Self

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.schedule_pb2 import Schedule, Task
from sheetshop_ui.plans.entries import Due, Entries, Entry, Move, Pin, Step, Unpin
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.open_plan import OpenPlan, step_of, subject_of
from sheetshop_ui.plans.retiming import Drop, Retiming
from sheetshop_ui.plans.timing import Crew, Slot, Timing, machines_for


class Edited:
    """Tasks are known by their number in the plan. Those that start before `now` stay as they are.

    `pins` hold until they are taken out. `moved` tasks are pinned for the next search only, and after that a calm
    re-plan keeps them in their order as it does any other. `loose` are the problem's pins that came from such moves.
    """

    def __init__(self, timing: Timing, now: int, loose: Iterable[Step] = (), keeps_loose: bool = True) -> None:
        self.timing, self.plan, self.now, self.slots = timing, timing.plan, now, timing.slots
        fixed = self._numbers(step_of(task) for task in self.plan.problem.fixed.tasks)
        self.dues: dict[str, int | None] = {}
        self.pins, self.moved = fixed - self._numbers(loose), self._numbers(loose if keeps_loose else ())
        self._waits = {number: self.slots[number].start for number in self.moved}
        self.remark = ""  # on the last move
        self.entered: tuple[str, ...] = ()  # the ids of the entries that are in it
        self.lapsed: dict[str, str] = {}  # why some of those no longer hold

    def _numbers(self, steps: Iterable[Step]) -> set[int]:
        numbers = (self.plan.numbers.get(step) for step in steps)
        return {n for n in numbers if n is not None and self.slots[n].start >= self.plan.local_time.start}

    def with_entries(self, entries: Entries) -> Self:
        """They must begin with those that are in it already."""
        edited = copy(self)
        for name in list(entries)[len(self.entered) :]:
            try:
                edited = edited.with_entry(entries[name])
            except RefusedError as error:
                edited.lapsed = edited.lapsed | {name: str(error)}
        edited.entered = tuple(entries)
        return edited

    def with_entry(self, entry: Entry) -> Self:
        """Raises `RefusedError` for a pin or a move that cannot be made."""
        edited = copy(self)
        edited.__dict__.pop("lateness", None)
        edited.remark = ""
        match entry:
            case Due():
                edited.dues = self.dues | {entry.job: entry.due}
            case Unpin():
                freed = self._numbers([entry.step])
                edited.pins, edited.moved = self.pins - freed, self.moved - freed
            case Pin() if entry.origin == self.plan.origin:
                edited._pin(self._movable(entry.step, entry.machine, entry.start), entry)
            case Move() if entry.origin == self.plan.origin:
                number = self._movable(entry.step, entry.machine, self.now)
                edited._move(Drop(number, entry.machine, entry.at, self._crew_for(number, entry), entry.resource))
        return edited

    def _movable(self, step: Step, machine: str, start: int) -> int:
        number, moment = self.plan.numbers[step], self.plan.local_time.moment
        if self.slots[number].start < self.now:
            raise RefusedError(f"{subject_of(step)} was to start on {moment(self.slots[number].start)}, so it stays.")
        if machine not in (machines := machines_for(self.plan, self.plan.tasks[number])):
            raise RefusedError(f"{machine} cannot do this step of {subject_of(step)}. {' or '.join(machines)} can.")
        if start < self.now:
            raise RefusedError(f"Nothing can start before {moment(self.now)}.")
        return number

    def _crew_for(self, number: int, move: Move) -> Crew:
        """Empty if the move leaves that open."""
        crew, needs = self.slots[number].crew, self.plan.needs(number)
        if not move.resource:
            return ()
        places = [place for place, name in enumerate(crew) if move.instead_of in ("", name)]
        if not places:
            raise RefusedError(f"This step of {subject_of(move.step)} needs no person or tool.")
        fitting = [place for place in places if move.resource in self.plan.able(needs[place].skill)]
        if not fitting:
            skill = needs[places[0]].skill
            raise RefusedError(f"{move.resource} is not for {skill}. {' or '.join(self.plan.able(skill))} is.")
        place = next((place for place in fitting if crew[place] == move.resource), fitting[0])
        if not self.plan.has_enough(crew := (*crew[:place], move.resource, *crew[place + 1 :])):
            raise RefusedError(f"{move.resource} has another part in this task already.")
        return crew

    def _pin(self, number: int, pin: Pin) -> None:
        self.pins, self.moved = self.pins | {number}, self.moved - {number}
        crew = pin.crew or self.slots[number].crew
        if (*self.slots[number][:3], self.slots[number].crew) != (pin.machine, pin.start, pin.end, crew):
            slot = Slot(pin.machine, pin.start, pin.end, self.timing.longest_setup(number, pin.machine), crew)
            slots = [slot if other == number else old for other, old in enumerate(self.slots)]
            self.slots = Retiming(self.timing, slots, self.pins, self._waits, self.now).slots

    def _move(self, drop: Drop) -> None:
        self.pins = self.pins - {drop.task}
        retimed = Retiming(self.timing, self.slots, self.pins, self._waits, self.now, drop)
        if retimed.parts_come:
            self.remark = f"Its parts are not there before {self.plan.local_time.moment(retimed.parts_come)}."
        old, new = self.slots[drop.task], retimed.slots[drop.task]
        if (*new[:2], new.crew) == (*old[:2], old.crew):
            raise RefusedError(self.remark or "It would stay where it is.")
        if others := [name for name in new.crew if name not in old.crew]:
            self.remark = f"{self.remark} It goes to {' and '.join(others)}.".strip()
        self.slots, self.moved, self._waits = retimed.slots, self.moved | retimed.lifted, retimed.waits

    def task(self, number: int) -> Task:
        if (slot := self.slots[number]) == self.timing.slots[number]:
            return self.plan.tasks[number]
        task = Task()
        task.CopyFrom(self.plan.tasks[number])
        task.machine_id, task.start_time.seconds, task.end_time.seconds, task.setup_duration.seconds = slot[:4]
        if slot.crew:
            task.resource_ids[:], task.setup_end_time.seconds = slot.crew, self.timing.setup_end(slot)
        return task

    def schedule(self) -> Schedule:
        numbers = sorted(range(len(self.slots)), key=lambda number: self.slots[number][1:3])
        return Schedule(sheets=self.plan.schedule.sheets, tasks=map(self.task, numbers))

    def due(self, job_id: str) -> int | None:
        job = self.plan.jobs[job_id]
        return self.dues.get(job_id, job.due_time.seconds if job.HasField("due_time") else None)

    @cached_property
    def lateness(self) -> dict[str, float]:
        """In seconds, of the jobs for which it is not as in the plan."""
        if self.slots is self.timing.slots and not self.dues:
            return {}
        touched = set(self.dues) & self.plan.routes.keys()
        for number, (slot, planned) in enumerate(zip(self.slots, self.timing.slots, strict=True)):
            touched.update(self.plan.jobs_of(self.plan.tasks[number]) if slot.end != planned.end else ())
        lateness = {}
        for name in touched:
            due, end = self.due(name), max(self.slots[number].end for number in self.plan.routes[name])
            lateness[name] = 0.0 if due is None else float(end - due)
        return {name: late for name, late in lateness.items() if late != self.plan.lateness(name) or name in self.dues}

    def fixed_tasks(self) -> list[Task]:
        """The pins and moves that are still to start."""
        return [self.task(n) for n in sorted(self.pins | self.moved) if self.slots[n].start >= self.now]

    def problem(self) -> Problem:
        """The plan's own, with the edits."""
        problem, start = Problem(), self.plan.local_time.start
        problem.CopyFrom(self.plan.problem)
        enter_dues(problem, self.dues)
        with_tasks = {task.sheet_id for task in problem.fixed.tasks}
        facts = [task for task in self.plan.problem.fixed.tasks if task.start_time.seconds < start]
        problem.fixed.Clear()
        problem.fixed.sheets.extend(one for one in self.plan.problem.fixed.sheets if one.id not in with_tasks)
        enter_pins(problem, self.plan, facts + self.fixed_tasks())
        return problem


def enter_dues(problem: Problem, dues: dict[str, int | None]) -> None:
    for job in (job for job in problem.jobs if job.id in dues) if dues else ():
        job.ClearField("due_time")
        if (due := dues[job.id]) is not None:
            job.due_time.FromSeconds(due)


def enter_pins(problem: Problem, plan: OpenPlan, tasks: list[Task]) -> None:
    """With their sheets. What the problem fixes itself wins."""
    steps, sheets = set(map(step_of, problem.fixed.tasks)), {sheet.id for sheet in problem.fixed.sheets}
    known = plan.sheets | {sheet.id: sheet for sheet in plan.problem.fixed.sheets}
    problem.fixed.tasks.extend(task for task in tasks if step_of(task) not in steps)
    wanted = dict.fromkeys(task.sheet_id for task in tasks if task.sheet_id and task.sheet_id not in sheets)
    problem.fixed.sheets.extend(known[name] for name in wanted)
