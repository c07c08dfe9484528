"""Who can meet which need, and when. A *crew* is one resource for each need that a task holds."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from sheetshop_solver.instance.hours import ALWAYS, FAR_AWAY, WEEK, CalendarHours, Calendars, Hours, SpanHours
from sheetshop_solver.instance.routes import Step
from sheetshop_solver.instance.task_hours import CommonHours, TaskHours
from sheetshop_solver.model.problem import Job, Need, Problem
from sheetshop_solver.model.schedule import Task

MOST_TRIES = 20_000  # in looking for one crew

Crew = tuple[str, ...]
Needs = tuple[Need, ...]
Duty = tuple[Need, str]  # and the resource that meets it


def held_until(need: Need, task: Task) -> int:
    """A task that does not say when its setup ends is taken to have none."""
    return min(task.end_time, task.setup_end_time or task.start_time) if need.setup_only else task.end_time


class Crews:
    def __init__(self, problem: Problem, calendars: Calendars, machine_hours: Mapping[str, Hours]) -> None:
        self._problem, self._machine_hours = problem, machine_hours
        self._centers = {center.id: center for center in problem.work_centers}
        self._calendar_ids = {m.id: m.calendar_id for center in problem.work_centers for m in center.machines}
        self._calendars = {calendar.id: calendar for calendar in problem.calendars}
        self.resources = {resource.id: resource for resource in problem.resources}
        self.hours = {resource.id: calendars.hours_of(resource) for resource in problem.resources}
        self.able: dict[str, list[str]] = defaultdict(list)  # by skill; those with the fewest other skills first
        for resource in sorted(problem.resources, key=lambda resource: len(set(resource.skills))):
            for skill in dict.fromkeys(resource.skills):
                self.able[skill].append(resource.id)
        jobs = problem.jobs if problem.resources else ()
        self._own_setups = {op.work_center_id for job in jobs for op in job.operations if op.setup_duration}
        self._common: dict[frozenset[Hours], Hours] = {}
        self._meet: dict[frozenset[str], bool] = {}
        self._usual: dict[tuple[str | None, Needs], Crew | None] = {}
        self._staffed_machines: dict[tuple[str, Needs], list[str]] = {}

    def staffed(self, job: Job, route: list[Step]) -> list[Step]:
        """The route with its needs, and without the machines whose shifts no crew shares."""
        staffed = []
        for step, operation in zip(route, job.operations, strict=True):
            center = self._centers[step.center_id]
            if step.parts and (listed := (*center.needs, *operation.needs)):
                own_setup = step.on_sheet and center.id in self._own_setups  # of any job that may share the sheet
                sets_up = own_setup or step.setup or center.changeovers or center.default_changeover_duration
                needs = tuple(need for need in listed if sets_up or not need.setup_only)
                step = self._on_staffed_machines(step._replace(needs=needs, listed_needs=listed))
            staffed.append(step)
        return staffed

    def count_of(self, skill: str) -> int:
        return sum(self.resources[name].count for name in self.able[skill])

    def machines_for(self, step: Step) -> list[str]:
        """Those that may do a step and can have a crew for it."""
        if (key := (step.center_id, step.needs)) not in self._staffed_machines:
            machines = self._centers[step.center_id].machines
            self._staffed_machines[key] = [one.id for one in machines if self.usual(one.id, step.needs) is not None]
        names = self._staffed_machines[key]
        return [name for name in names if name in step.durations] if step.durations else names

    def _on_staffed_machines(self, step: Step) -> Step:
        names = self.machines_for(step)
        if not names or len(names) == len(step.durations or self._centers[step.center_id].machines):
            return step
        durations = {name: step.duration_on(name) for name in names}
        return step._replace(durations=durations, shortest=min(durations.values()))

    def usual(self, machine_id: str, needs: Needs) -> Crew | None:
        """Some crew that shares weekly shifts with a machine, if there is one. Without a machine, any crew."""
        if (key := (self._calendar_ids.get(machine_id), needs)) not in self._usual:
            self._usual[key] = self._first_crew(*key)
        return self._usual[key]

    def _first_crew(self, calendar_id: str | None, needs: Needs) -> Crew | None:
        order = sorted(range(len(needs)), key=lambda index: len(self.able[needs[index].skill]))
        crew, tries = dict[int, str](), count()

        def extend(calendar_ids: frozenset[str]) -> bool:
            if len(crew) == len(needs):
                return True
            index, taken = order[len(crew)], Counter(crew.values())
            for resource in map(self.resources.__getitem__, self.able[needs[index].skill]):
                together = calendar_ids | {resource.calendar_id}
                if next(tries) > MOST_TRIES:
                    return False
                if taken[resource.id] < resource.count and (calendar_id is None or self._shifts_meet(together - {""})):
                    crew[index] = resource.id
                    if extend(together):
                        return True
                    del crew[index]
            return False

        return tuple(crew[index] for index in range(len(needs))) if extend(frozenset([calendar_id or ""])) else None

    def _shifts_meet(self, calendar_ids: frozenset[str]) -> bool:
        if len(calendar_ids) > 1 and calendar_ids not in self._meet:
            start = self._problem.start_time
            weeks = (CalendarHours(replace(self._calendars[n], closures=(), openings=()), start) for n in calendar_ids)
            self._meet[calendar_ids] = CommonHours(weeks, start, start + 2 * WEEK).opening(start) < FAR_AWAY
        return self._meet.get(calendar_ids, True)

    def common(self, parties: Iterable[Hours]) -> Hours:
        limited = frozenset(hours for hours in parties if isinstance(hours, SpanHours))
        if len(limited) < 2:
            return next(iter(limited), ALWAYS)
        if limited not in self._common:
            self._common[limited] = CommonHours(limited, self._problem.start_time)
        return self._common[limited]

    def task_hours(self, machine_id: str, duties: Sequence[Duty]) -> TaskHours:
        own = self._machine_hours[machine_id]
        if not duties:
            return TaskHours(own, own)
        return TaskHours(
            self.common([own, *(self.hours[name] for _, name in duties)]),
            self.common([own, *(self.hours[name] for need, name in duties if not need.setup_only)]),
        )

    def duties(self, step: Step, task: Task) -> list[Duty]:
        """A fact, or a task of an older plan, may name resources that have gone."""
        pairs = zip(step.listed_needs, task.resource_ids, strict=False)
        return [(need, name) for need, name in pairs if name in self.resources and need in step.needs]

    def is_able(self, step: Step, resource_ids: Sequence[str]) -> bool:
        """Whether they are one for each of a step's needs, each with its skill, and enough of each."""
        if len(resource_ids) != len(step.listed_needs) or not all(name in self.resources for name in resource_ids):
            return False
        pairs = list(zip(step.listed_needs, resource_ids, strict=True))
        held = Counter(name for need, name in pairs if need in step.needs)
        return all(
            need.skill in (one := self.resources[name]).skills and held[name] <= one.count for need, name in pairs
        )

    def resource_ids(self, step: Step, crew: Sequence[str]) -> Crew:
        """A need that is never held names anyone who is able."""
        members = iter(crew)
        return tuple(next(members) if need in step.needs else self.able[need.skill][0] for need in step.listed_needs)
