"""Work out the report on a schedule: who is late and why, how busy the machines are, and what has moved."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from sheetshop_solver.analysis.movement import movement_from
from sheetshop_solver.analysis.reasons import Delays
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model.report import JobReport, MachineReport, MaterialNeed, Report
from sheetshop_solver.model.schedule import Schedule


def explained(
    instance: Instance, schedule: Schedule, earliest: Mapping[str, int], hint: Schedule | None = None
) -> Schedule:
    """With its report. `earliest` is each job's completion if it had the shop to itself."""
    delays, machines = Delays(instance, schedule), _machine_reports(instance, schedule)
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
        movement=movement_from(schedule, hint) if hint else None,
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
