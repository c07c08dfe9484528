"""The makings of small problems whose answers follow from the rules. Time 0 is a Monday, 06:00 in Amsterdam."""

from check_result import check as reference_check
from make_shop import stamp
from sheetshop_solver import (
    Objective,
    Options,
    solve,
)
from tests.shops import DAYS, ORIGIN, as_json, center, job, model, operation

HOUR, DAY = 3600, 86_400
WASTE, TARDINESS, EARLINESS, ENERGY, MAKESPAN, CHANGES, COST = Objective
LASER, BRAKE, WELD = center("laser", sheets=True), center("brake"), center("weld")
RECTANGLES = {"mode": "NESTING_MODE_RECTANGLES"}
HALF = {"id": "half", "lengthMm": 1000, "widthMm": 500}


def cut(seconds=0, **more):
    return operation("laser", seconds, **more)


def bend(seconds, **more):
    return operation("brake", seconds, **more)


def weld(seconds, **more):
    return operation("weld", seconds, **more)


def rectangle(name, length, width, **more):
    return job(name, cut(10), material="S355", thicknessMm=4, partLengthMm=length, partWidthMm=width, **more)


def calendar(*shifts, days=DAYS, closed=(), name="hours", zone="Europe/Amsterdam"):
    return {
        "id": name,
        "timeZone": zone,
        "shifts": [{"days": days, "start": start, "end": end} for start, end in shifts],
        "closures": [{"startTime": stamp(start), "endTime": stamp(end)} for start, end in closed],
    }


def having(work_center, *machines):
    """The work centre with one machine for each set of fields."""
    return work_center | {"machines": [{"id": f"{work_center['id']}-{n}", **m} for n, m in enumerate(machines, 1)]}


ON_HOURS = {"calendarId": "hours"}


def task(machine, subject, start, end, index=0):
    key = "sheetId" if machine.startswith("laser") else "jobId"
    return {
        "machineId": machine,
        key: subject,
        "operationIndex": index,
        "startTime": stamp(start),
        "endTime": stamp(end),
    }


def sheet(name, kind="plate", **parts):
    return {"id": name, "sheetTypeId": kind, "parts": [{"jobId": j, "quantity": n} for j, n in parts.items()]}


def solved(problem, **options):
    result = solve(model(problem), Options(**{"max_generations": 10, **options}))
    if result.schedules:
        assert reference_check(problem, as_json(result))[0] == []
    return result


def only(problem, **options):
    [schedule] = solved(problem, **options).schedules
    return schedule


def spans(schedule, name):
    """Of a job's own tasks."""
    return [(t.start_time - ORIGIN, t.end_time - ORIGIN) for t in schedule.tasks if t.job_id == name]


def ends(schedule):
    return {one.job_id: one.completion_time - ORIGIN for one in schedule.report.jobs}


def types(schedule):
    return sorted(one.sheet_type_id for one in schedule.sheets)


def front(problem, *objectives, **options):
    schedules = solved(problem, objectives=objectives, **options).schedules
    return [tuple(round(getattr(one.metrics, name.value), 6) for name in objectives) for one in schedules]
