"""What the floor must be told when a schedule replaces the plan in force."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator

from sheetshop_solver.instance.instance import Instance, TaskKey, content_of, key_of
from sheetshop_solver.model.faults import listed, shown
from sheetshop_solver.model.report import Change
from sheetshop_solver.model.schedule import Schedule, Sheet, Task


class Changes:
    """Sliding in time is no change, nor is new work."""

    def __init__(self, instance: Instance, old: Schedule, new: Schedule) -> None:
        self._instance, self._old, self._new = instance, old, new
        sheets = {sheet.id: sheet for sheet in new.sheets}
        self._lost = [
            sheet
            for sheet in old.sheets
            if (same := sheets.get(sheet.id)) is not sheet and (not same or content_of(same) != content_of(sheet))
        ]
        lost = {sheet.id for sheet in self._lost if sheet.id}
        self._before = {key_of(t): (t.machine_id, turn) for turn, t in enumerate(old.tasks) if t.sheet_id not in lost}
        self._queues: dict[str, list[Task]] = defaultdict(list)
        for task in new.tasks:
            if key_of(task) in self._before:
                self._queues[task.machine_id].append(task)
        self._moved = {key for machine in self._queues for key in self._lifted(machine)}
        begun = {task.sheet_id for task in old.tasks if task.start_time < instance.start}
        started = {task.sheet_id for task in new.tasks if task.start_time < instance.start}
        self._finished = {
            s.id for s in self._lost if s.id in begun and (s.id in started or (s.id not in sheets and self._was_cut(s)))
        }
        self.count, self.finished_count = len(self._lost) + len(self._moved), len(self._finished)

    def _was_cut(self, sheet: Sheet) -> bool:
        """Whether any of its jobs has gone, or has parts that count as cut."""
        jobs = [self._instance.jobs.get(part.job_id) for part in sheet.parts]
        return any(not job or job.operations[0].done_quantity for job in jobs)

    def _lifted(self, machine: str) -> set[TaskKey]:
        """The fewest for the rest to keep their order: all but a longest rising run."""
        keys = list(map(key_of, self._queues[machine]))
        ends: list[int] = []
        runs: list[TaskKey] = []  # the last task of the best run of each length
        previous: dict[TaskKey, TaskKey | None] = {}
        for key in keys:
            old_machine, turn = self._before[key]
            if old_machine == machine:
                length = bisect_left(ends, turn)
                ends[length : length + 1], runs[length : length + 1] = [turn], [key]
                previous[key] = runs[length - 1] if length else None
        lifted, last = set(keys), runs[-1] if runs else None
        while last:
            lifted.remove(last)
            last = previous[last]
        return lifted

    def listed(self) -> list[Change]:
        tasks = {key: change for machine in self._queues for key, change in self._task_changes(machine)}
        return [*self._sheet_changes(), *(tasks[key] for key in map(key_of, self._new.tasks) if key in tasks)]

    def of_crews(self) -> list[Change]:
        old, found = {key_of(task): task.resource_ids for task in self._old.tasks if key_of(task) in self._before}, []
        for task in (task for task in self._new.tasks if key_of(task) in old):
            before, now = Counter(old[key_of(task)]), Counter(task.resource_ids)
            if (new := now - before) and (gone := before - now):
                who = f"{listed(list(new))} instead of {listed(list(gone))}"
                text = f"{shown(task.machine_id)}: {_name(task)} now with {who}"
                found.append(Change(text, task.sheet_id, task.job_id, task.operation_index, task.machine_id))
        return found

    def _sheet_changes(self) -> Iterator[Change]:
        kept = {sheet.id for sheet in self._old.sheets} - {sheet.id for sheet in self._lost}
        homes = defaultdict(list)
        for sheet in self._new.sheets if self._lost else ():
            for part in sheet.parts if sheet.id not in kept else ():
                homes[part.job_id].append(sheet.id)
        for sheet in (sheet for sheet in self._lost if sheet.id not in self._finished):
            names = list(dict.fromkeys(name for part in sheet.parts for name in homes[part.job_id]))
            if sheet.id in names:
                what = "now holds other parts"
            else:
                what = f"is replaced: its parts go on {listed(names)}" if names else "is no longer needed"
            yield Change(f"sheet {shown(sheet.id)} {what}", sheet.id)

    def _task_changes(self, machine: str) -> Iterator[tuple[TaskKey, Change]]:
        """Each is placed by a task that it has passed, and that has itself stayed."""
        queue = self._queues[machine]
        staying = [(place, task) for place, task in enumerate(queue) if key_of(task) not in self._moved]
        places = [place for place, _ in staying]
        for place, task in enumerate(queue):
            if (key := key_of(task)) not in self._moved:
                continue
            (old_machine, turn), at = self._before[key], bisect_left(places, place)
            following, preceding = staying[at][1] if at < len(staying) else None, staying[at - 1][1] if at else None
            if following and (old_machine != machine or self._before[key_of(following)][1] < turn):
                where = f"before {_name(following)}"
            else:
                where = f"after {_name(preceding)}" if preceding else ""
            if (
                self._instance.center_of.get(old_machine, self._instance.center_of[machine])
                is not self._instance.center_of[machine]
            ):
                where = "has another route" + (f", and is here {where}" if where else "")
            elif old_machine != machine:
                where = f"here instead of on {shown(old_machine)}" + (f", {where}" if where else "")
            text = f"{shown(machine)}: {_name(task)} now {where}"
            yield key, Change(text, task.sheet_id, task.job_id, task.operation_index, machine)


def _name(task: Task) -> str:
    return f"sheet {shown(task.sheet_id)}" if task.sheet_id else shown(task.job_id)
