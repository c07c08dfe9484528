"""Work out the report on a schedule: who is late and why, how busy the machines are, and what has moved."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from sheetshop_solver.analysis.changes import Changes
from sheetshop_solver.analysis.movement import movement_from
from sheetshop_solver.analysis.reasons import Delays
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.report import JobReport, MachineReport, MaterialNeed, Report, ResourceReport
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.schedules.sheets import first_new_number


def explained(
    instance: Instance, schedule: Schedule, earliest: Mapping[str, int], hint: Schedule | None = None
) -> Schedule:
    """With its report. `earliest` is each job's completion if it had the shop to itself."""
    delays, machines = Delays(instance, schedule), _machine_reports(instance, schedule)
    jobs = [_job_report(instance, job, delays, earliest) for job in instance.problem.jobs]
    firsts = ((instance.jobs[sheet.parts[0].job_id], sheet.sheet_type_id) for sheet in schedule.sheets)
    needs = Counter((job.material, job.thickness_mm, kind) for job, kind in firsts)
    changes = Changes(instance, hint, schedule) if hint else None
    resources, (center, share) = delays.crew_waits.reports(), _bottleneck(instance, machines)
    busiest = max(resources, key=_share_of, default=None)
    report = Report(
        jobs=jobs,
        machines=machines,
        bottleneck_work_center_id=center,
        resources=resources,
        bottleneck_resource_id=busiest.resource_id if busiest and _share_of(busiest) > share else "",
        materials=[MaterialNeed(*stock, sheets) for stock, sheets in sorted(needs.items())],
        movement=movement_from(schedule, hint, changes) if hint and changes else None,
        changes=changes.listed() if changes else (),
        crew_changes=changes.of_crews() if changes and resources else (),
    )
    number = max(schedule.next_sheet_number, first_new_number(hint))
    return replace(schedule, report=report, start_time=instance.start, next_sheet_number=number)


def _job_report(instance: Instance, job: Job, delays: Delays, earliest: Mapping[str, int]) -> JobReport:
    done = [operation.done_quantity or 0 for operation in job.operations] if job.operations[0].done_quantity else ()
    if job.id not in instance.jobs:
        return JobReport(job.id, instance.start, 0, None, job.quantity, done, labels=job.labels)
    end, release = delays.completions[job.id], instance.release(job)
    due = end if job.due_time is None else job.due_time
    delay = delays.of(instance.jobs[job.id], earliest[job.id] > due) if end > due else None
    held_until = release if done and release > instance.start else None
    return JobReport(job.id, end, end - due, delay, job.quantity, done, held_until, job.labels)


def _machine_reports(instance: Instance, schedule: Schedule) -> list[MachineReport]:
    busy, setups = dict.fromkeys(instance.machines, 0), dict.fromkeys(instance.machines, 0)
    counted_until = dict.fromkeys(instance.machines, instance.start)  # facts may overlap, or lie before the start
    sheets = {sheet.id: sheet for sheet in schedule.sheets}
    for task in schedule.tasks:
        name = task.machine_id
        start = max(task.start_time, counted_until[name])
        if task.end_time > start:
            worked = instance.hours[name].worked(start, task.end_time)
            if task.resource_ids and start == task.start_time:  # it may pause for its crew
                worked = instance.hours_of(task, sheets).worked(start, task.setup_duration, task.end_time)
            busy[name], counted_until[name] = busy[name] + worked, task.end_time
            setups[name] += min(worked, max(0, task.setup_duration - (start - task.start_time)))
    end = instance.start + schedule.metrics.makespan_seconds
    reports = []
    for name, machine in instance.machines.items():
        idle = instance.hours[name].worked(instance.start, end) - busy[name]
        until = machine.busy_until_time if (machine.busy_until_time or instance.start) > instance.start else None
        running = instance.hours[name].worked(instance.start, instance.free_times[name])
        times = busy[name] - setups[name], setups[name], idle
        reports.append(MachineReport(name, *times, until, machine.initial_setup_class, running))
    return reports


def _bottleneck(instance: Instance, machines: list[MachineReport]) -> tuple[str, float]:
    """With the share of its hours that it is busy. A supplier has no capacity to run out of."""
    busy, idle = Counter[str](), Counter[str]()
    for machine in machines:
        center = instance.center_of[machine.machine_id].id
        busy[center] += machine.working_seconds + machine.setup_seconds
        idle[center] += machine.idle_seconds
    shares = {
        name: busy[name] / max(1, busy[name] + idle[name])
        for name, one in instance.centers.items()
        if not one.is_outside
    }
    return max(shares.items(), key=lambda item: item[1], default=("", 0.0))


def _share_of(resource: ResourceReport) -> float:
    return resource.busy_seconds / max(1, resource.busy_seconds + resource.idle_seconds)
