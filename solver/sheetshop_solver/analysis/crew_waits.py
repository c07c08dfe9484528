"""How people and tools spend their time, and how long machines stand still for them."""

from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import accumulate

from sheetshop_solver.instance.crews import held_until
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model.report import ResourceReport
from sheetshop_solver.model.schedule import Schedule, Task


class CrewWaits:
    """A machine waits for a skill if its next task starts just when a resource comes free, or comes in."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._sheets = instance, {sheet.id: sheet for sheet in schedule.sheets}
        self._end = instance.start + schedule.metrics.makespan_seconds
        self._busy, self._let_go = Counter[str](), defaultdict[str, list[int]](list)
        staffed = [task for task in schedule.tasks if task.resource_ids and task.end_time > instance.start]
        for task in staffed:
            self._note_holds(task)
        for times in self._let_go.values():
            times.sort()
        gaps: dict[str, dict[str, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
        free = dict(instance.free_times)
        for task in schedule.tasks if staffed else ():
            if task.start_time > (since := free[task.machine_id]) and (skill := self._awaited(task, since)):
                gaps[task.machine_id][skill].append((since, task.start_time))
            free[task.machine_id] = max(since, task.end_time)
        self._gaps = {
            name: {
                skill: (spans, [0, *accumulate(instance.hours[name].worked(*span) for span in spans)])
                for skill, spans in by_skill.items()
            }
            for name, by_skill in gaps.items()
        }

    def _note_holds(self, task: Task) -> None:
        instance = self._instance
        for need, name in instance.crews.duties(instance.step_of(task, self._sheets), task):
            start = max(task.start_time, instance.start)
            if (end := held_until(need, task)) > start:
                self._busy[name] += instance.crews.hours[name].worked(start, end)
                self._let_go[name].append(end)

    def _awaited(self, task: Task, since: int) -> str:
        crews, start = self._instance.crews, task.start_time
        own = self._instance.hours[task.machine_id]
        for need, name in crews.duties(self._instance.step_of(task, self._sheets), task):
            times, both = self._let_go[name], crews.common((own, crews.hours[name]))
            count = bisect_right(times, start)
            free = max(since, times[count - 1]) if count else since
            was_away = not both.worked(start - 1, start) and own.worked(since, start) > both.worked(since, start)
            if was_away or (free > since and not both.worked(free, start)):
                return need.skill
        return ""

    def in_queue(self, machine_id: str, start: int, end: int) -> dict[str, int]:
        """By skill: the machine's open seconds between two times in which it waits for that."""
        hours, found = self._instance.hours[machine_id], {}
        for skill, (spans, before) in self._gaps.get(machine_id, {}).items():

            def until(time: int, spans: list[tuple[int, int]] = spans, before: list[int] = before) -> int:
                index = bisect_right(spans, time, key=lambda span: span[0]) - 1
                return before[index] + hours.worked(spans[index][0], min(time, spans[index][1])) if index >= 0 else 0

            found[skill] = until(end) - until(start)
        return found

    def in_task(self, task: Task, start: int, end: int) -> dict[str, int]:
        """Likewise, for a pause in a task while a member of its crew is away. It goes to the one who is away most."""
        instance, own = self._instance, self._instance.hours[task.machine_id]
        duties = instance.crews.duties(instance.step_of(task, self._sheets), task) if start < end else []
        hours, set_up = (
            instance.crews.task_hours(task.machine_id, duties),
            min(end, max(start, task.setup_end_time or start)),
        )
        if hours.for_setup is own:
            return {}
        pause = own.worked(start, end) - hours.for_setup.worked(start, set_up) - hours.for_work.worked(set_up, end)

        def away(index: int) -> int:
            need, name = duties[index]
            until = set_up if need.setup_only else end
            return own.worked(start, until) - instance.crews.common((own, instance.crews.hours[name])).worked(
                start, until
            )

        return {duties[max(range(len(duties)), key=away)][0].skill: pause}

    def reports(self) -> list[ResourceReport]:
        instance, found = self._instance, []
        for name, resource in instance.crews.resources.items():
            there = instance.crews.hours[name].worked(instance.start, self._end) * resource.count
            found.append(ResourceReport(name, min(there, self._busy[name]), max(0, there - self._busy[name])))
        return found
