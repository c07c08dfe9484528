"""Work out the report on a schedule: who is late and why, how busy the machines are, and what has moved."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from sheetshop_solver.instance.instance import Instance, duration_on, key_of
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.report import Delay, JobReport, MachineReport, MaterialNeed, Movement, Report
from sheetshop_solver.model.schedule import Schedule, Sheet, Task
from sheetshop_solver.schedules.metrics import completions


def explained(
    instance: Instance, schedule: Schedule, earliest: Mapping[str, int], hint: Schedule | None = None
) -> Schedule:
    """With its report. `earliest` is each job's completion if it had the shop to itself."""
    delays, machines = _Delays(instance, schedule), _machine_reports(instance, schedule)
    jobs = []
    for job in instance.problem.jobs:
        done = delays.completions[job.id]
        due = done if job.due_time is None else job.due_time
        jobs.append(JobReport(job.id, done, done - due, delays.of(job, earliest[job.id] > due) if done > due else None))
    firsts = ((instance.jobs[sheet.parts[0].job_id], sheet.sheet_type_id) for sheet in schedule.sheets)
    needs = Counter((job.material, job.thickness_mm, kind) for job, kind in firsts)
    report = Report(
        jobs=jobs,
        machines=machines,
        bottleneck_work_center_id=_bottleneck(instance, machines),
        materials=[MaterialNeed(*stock, sheets) for stock, sheets in sorted(needs.items())],
        movement=_movement(schedule, hint) if hint else None,
    )
    return replace(schedule, report=report)


def _machine_reports(instance: Instance, schedule: Schedule) -> list[MachineReport]:
    busy, setups = dict.fromkeys(instance.machines, 0), dict.fromkeys(instance.machines, 0)
    counted_until = dict.fromkeys(instance.machines, instance.start)  # facts may overlap, or lie before the start
    for task in schedule.tasks:
        name = task.machine_id
        start = max(task.start_time, counted_until[name])
        if task.end_time > start:
            worked = instance.hours[name].worked(start, task.end_time)
            busy[name], counted_until[name] = busy[name] + worked, task.end_time
            setups[name] += min(worked, max(0, task.setup_duration - (start - task.start_time)))
    end = instance.start + schedule.metrics.makespan_seconds
    return [
        MachineReport(name, busy[name] - setups[name], setups[name], hours.worked(instance.start, end) - busy[name])
        for name, hours in instance.hours.items()
    ]


def _bottleneck(instance: Instance, machines: list[MachineReport]) -> str:
    busy, idle = Counter[str](), Counter[str]()
    for machine in machines:
        center = instance.center_of[machine.machine_id].id
        busy[center] += machine.working_seconds + machine.setup_seconds
        idle[center] += machine.idle_seconds
    return max(instance.centers, key=lambda center: busy[center] / max(1, busy[center] + idle[center]))


class _Delays:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._tasks = instance, {key_of(task): task for task in schedule.tasks}
        self.completions = completions(instance, schedule.sheets, schedule.tasks)
        self._lots: dict[str, list[tuple[Sheet, int]]] = defaultdict(list)  # by job
        for sheet in schedule.sheets:
            for part in sheet.parts:
                self._lots[part.job_id].append((sheet, part.quantity))
        self._sheets_there: dict[str, int] = {}

    def _there(self, job: Job) -> int:
        there = self._instance.release(job)
        for name in job.after_job_ids:
            there = max(there, self.completions[name])
        return there

    def of(self, job: Job, never_on_time: bool) -> Delay:
        """Follow the job through the shop; a divided one, on the sheet that ends last."""
        instance, stages = self._instance, self._instance.stages(job)
        sheet, parts = self._last_lot(job, stages) if stages else (None, 0)
        steps = [(sheet.id, "", n) if sheet and n < stages else ("", job.id, n) for n in range(len(job.operations))]
        walk, tasks = _Walk(instance, self.completions[job.id]), [self._tasks[step] for step in steps]
        release, predecessor = walk.wait(instance.release(job), tasks[0]), walk.wait(self._there(job), tasks[0])
        for_others = walk.wait(self._all_there(sheet), tasks[0]) if sheet else 0
        work = transfer = 0
        queues: dict[str, int] = {}
        for index, task in enumerate(tasks):
            operation = job.operations[index]
            if index and (seconds := job.operations[index - 1].transfer_duration):
                transfer += walk.wait(tasks[index - 1].end_time + seconds, task)
            queued = walk.open_time(task, task.start_time)
            queues[operation.work_center_id] = queues.get(operation.work_center_id, 0) + queued
            own = worked = walk.open_time(task, task.end_time)
            if sheet and task.sheet_id and len(sheet.parts) > 1:
                own = min(worked, task.setup_duration + duration_on(operation, task.machine_id) * parts // job.quantity)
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
        self._hours, self._now, self._end = instance.hours, instance.start, max(end, instance.start)
        self.closed = 0

    def _advance(self, until: int) -> int:
        """Returns the time before."""
        before = self._now
        if until > before:
            self._now = until if until < self._end else self._end
        return before

    def wait(self, until: int, task: Task) -> int:
        """The seconds until a time, or until the task starts if that is sooner."""
        start = self._advance(min(until, task.start_time))
        return self._now - start

    def open_time(self, task: Task, until: int) -> int:
        """Books the time for which the task's machine is closed, and returns the rest."""
        start = self._advance(until)
        worked = self._hours[task.machine_id].worked(start, self._now)
        self.closed += self._now - start - worked
        return worked


def _movement(schedule: Schedule, hint: Schedule) -> Movement:
    (places, mates), (old_places, old_mates) = _by_job(schedule), _by_job(hint)
    compared = [(place, old_places[key]) for key, place in places.items() if key in old_places]
    kept = mates.keys() & old_mates.keys()
    return Movement(
        compared_operation_count=len(compared),
        moved_operation_count=sum(place != old for place, old in compared),
        shift_seconds=sum(abs(place[0] - old[0]) for place, old in compared),
        rebatched_job_count=sum(mates[name] & kept != old_mates[name] & kept for name in kept),
    )


def _by_job(schedule: Schedule) -> tuple[dict[tuple[str, int], tuple[int, str]], dict[str, frozenset[str]]]:
    """When and where each operation of each job starts, and with which jobs it shares sheets."""
    jobs_on = {sheet.id: frozenset(part.job_id for part in sheet.parts) for sheet in schedule.sheets}
    places: dict[tuple[str, int], tuple[int, str]] = {}
    mates: dict[str, frozenset[str]] = {}
    for task in schedule.tasks:
        for name in jobs_on.get(task.sheet_id, ()) if task.sheet_id else (task.job_id,):
            place, key = (task.start_time, task.machine_id), (name, task.operation_index)
            places[key] = min(place, places.get(key, place))
    for jobs in jobs_on.values():
        for name in jobs:
            mates[name] = mates[name] | jobs if name in mates else jobs
    return places, mates
