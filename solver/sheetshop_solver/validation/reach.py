"""Problems whose working hours would have to be laid out too far, for too many calendars."""

from collections.abc import Iterator

from sheetshop_solver.instance.hours import DAY, MOST_WEEKS, WEEK, seconds_of_day
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, stamp
from sheetshop_solver.model.problem import Calendar, Machine, Problem, Resource


def faults(problem: Problem) -> Iterator[Fault]:
    """Of a problem whose shape is sound."""
    machines: list[Machine | Resource] = [machine for center in problem.work_centers for machine in center.machines]
    machines += problem.resources
    calendars = {calendar.id: calendar for calendar in problem.calendars}
    # A machine with closures has hours of its own.
    used = [*{m.calendar_id for m in machines if m.calendar_id and not m.closures}]
    used += [machine.calendar_id for machine in machines if machine.closures]
    if not used:
        return
    (latest, place), (work, longest) = max(_dates(problem)), max(_works(problem))
    weeks = {name: _week(calendars.get(name)) for name in set(used)}
    waiting, count, by_work = max(0, latest - problem.start_time) // WEEK, 0, 0
    for shifts, seconds in map(weeks.__getitem__, used):
        count += shifts * min(MOST_WEEKS, waiting + work // seconds)
        by_work += shifts * min(MOST_WEEKS, work // seconds)
    if count > limits.SHIFTS_LAID_OUT:
        cause = f"takes {work:,} s" if 2 * by_work > count else f"is as late as {stamp(latest)}"
        yield (longest if 2 * by_work > count else place).fault(
            f"{cause}, and by then {len(used):,} calendars have {count:,} shifts, "
            f"more than the limit of {limits.SHIFTS_LAID_OUT:,}"
        )


def _week(calendar: Calendar | None) -> tuple[int, int]:
    """Its number of shifts, and their seconds together."""
    if not calendar:
        return 1, WEEK
    lengths = [
        (seconds_of_day(shift.end) - seconds_of_day(shift.start)) % DAY or DAY
        for shift in calendar.shifts
        for _ in set(shift.days)
    ]
    return len(lengths), min(WEEK, sum(lengths))


def _dates(problem: Problem) -> Iterator[tuple[int, Place]]:
    yield problem.start_time, Place("startTime")
    for index, job in enumerate(problem.jobs):
        if job.release_time is not None:
            yield job.release_time, Place(f"jobs[{index}].releaseTime", job.id)
    for index, kind in enumerate(problem.sheet_types):
        for number, delivery in enumerate(kind.deliveries):
            yield delivery.time, Place(f"sheetTypes[{index}].deliveries[{number}].time", kind.id)
    for index, task in enumerate(problem.fixed.tasks):
        yield task.end_time, Place(f"fixed.tasks[{index}].endTime", task.sheet_id or task.job_id)
    for i, center in enumerate(problem.work_centers):
        for k, machine in enumerate(center.machines):
            if machine.busy_until_time is not None:
                yield machine.busy_until_time, Place(f"workCenters[{i}].machines[{k}].busyUntilTime", machine.id)


def _works(problem: Problem) -> Iterator[tuple[int, Place]]:
    for index, job in enumerate(problem.jobs):
        seconds = sum(max(op.machine_durations.values(), default=op.duration) for op in job.operations)
        yield seconds, Place(f"jobs[{index}]", job.id)
