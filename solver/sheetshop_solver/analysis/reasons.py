"""Why a job is late: where its time goes."""

from collections import Counter, defaultdict

from sheetshop_solver.analysis.crew_waits import CrewWaits
from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.instance.supply import arrivals
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.report import Delay
from sheetshop_solver.model.schedule import Schedule, Sheet, Task
from sheetshop_solver.schedules.metrics import completions


class Delays:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._tasks = instance, {key_of(task): task for task in schedule.tasks}
        self.completions = completions(instance, schedule.sheets, schedule.tasks)
        self._lots: dict[str, list[tuple[Sheet, int]]] = defaultdict(list)  # by job
        for sheet in schedule.sheets:
            for part in sheet.parts:
                self._lots[part.job_id].append((sheet, part.quantity))
        self._sheets_there: dict[str, int] = {}
        self.crew_waits = CrewWaits(instance, schedule)
        sheets = {sheet.id: sheet for sheet in schedule.sheets} if instance.supplies else {}
        self._arrivals = arrivals(instance.problem, sheets, schedule.tasks) if sheets else {}

    def _there(self, job: Job) -> int:
        there = self._instance.release(job)
        for name in job.after_job_ids:
            there = max(there, self.completions[name])
        return there

    def of(self, job: Job, never_on_time: bool) -> Delay:
        """Follow the job through the shop; a divided one, on the sheet that ends last."""
        instance, stages = self._instance, self._instance.stages(job)
        sheet, parts = self._last_lot(job, stages) if stages else (None, 0)
        first = instance.first_step(job)
        route = instance.routes[job.id][first:]
        keys = [
            (sheet.id, "", n) if sheet and n < stages else ("", job.id, n) for n in range(first, first + len(route))
        ]
        walk, tasks = _Walk(instance, self.completions[job.id]), [self._tasks[key] for key in keys]
        release, predecessor = walk.wait(instance.release(job), tasks[0]), walk.wait(self._there(job), tasks[0])
        delivery = walk.wait(self._arrivals.get(sheet.id, instance.start), tasks[0]) if sheet else 0
        for_others = walk.wait(self._all_there(sheet), tasks[0]) if sheet else 0
        work = transfer = 0
        queues, skills = dict[str, int](), Counter[str]()
        for index, (step, task) in enumerate(zip(route, tasks, strict=True)):
            if index and (seconds := route[index - 1].transfer):
                transfer += walk.wait(tasks[index - 1].end_time + seconds, task)
            arrived, queued = walk.now, walk.open_time(task, task.start_time)
            started, worked = walk.now, walk.open_time(task, task.end_time)
            if instance.problem.resources:
                skills.update(before := self.crew_waits.in_queue(task.machine_id, arrived, started))
                skills.update(during := self.crew_waits.in_task(task, started, walk.now))
                queued, worked = queued - sum(before.values()), worked - sum(during.values())
            queues[step.center_id], own = queues.get(step.center_id, 0) + queued, worked
            if sheet and task.sheet_id and len(sheet.parts) > 1:
                own = min(worked, task.setup_duration + step.duration_on(task.machine_id) * parts // step.parts)
            work, for_others = work + own, for_others + worked - own
        return Delay(
            work_seconds=work,
            release_seconds=release,
            predecessor_seconds=predecessor,
            sheet_seconds=for_others,
            queue_seconds={center: seconds for center, seconds in queues.items() if seconds},
            closed_seconds=walk.closed,
            transfer_seconds=transfer,
            never_on_time=never_on_time,
            skill_seconds=dict(+skills),
            delivery_seconds=delivery,
        )

    def _last_lot(self, job: Job, stages: int) -> tuple[Sheet, int]:
        lots = self._lots[job.id]
        return lots[0] if len(lots) == 1 else max(lots, key=lambda lot: self._tasks[lot[0].id, "", stages - 1].end_time)

    def _all_there(self, sheet: Sheet) -> int:
        if sheet.id not in self._sheets_there:
            self._sheets_there[sheet.id] = max(self._there(job) for job, _ in self._instance.lots_on(sheet))
        return self._sheets_there[sheet.id]


class _Walk:
    """A clock that only goes forward, from the problem's start to a job's completion, so no second counts twice."""

    def __init__(self, instance: Instance, end: int) -> None:
        self._hours, self.now, self._end = instance.hours, instance.start, max(end, instance.start)
        self.closed = 0

    def _advance(self, until: int) -> int:
        """Returns the time before."""
        before = self.now
        if until > before:
            self.now = until if until < self._end else self._end
        return before

    def wait(self, until: int, task: Task) -> int:
        """The seconds until a time, or until the task starts if that is sooner."""
        start = self._advance(min(until, task.start_time))
        return self.now - start

    def open_time(self, task: Task, until: int) -> int:
        """Books the time for which the task's machine is closed, and returns the rest."""
        start = self._advance(until)
        worked = self._hours[task.machine_id].worked(start, self.now)
        self.closed += self.now - start - worked
        return worked
