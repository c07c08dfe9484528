"""How far a schedule has moved from the plan in force."""

from sheetshop_solver.analysis.changes import Changes
from sheetshop_solver.model.report import Movement
from sheetshop_solver.model.schedule import Schedule


def movement_from(schedule: Schedule, hint: Schedule, changes: Changes) -> Movement:
    (places, mates), (old_places, old_mates) = _by_job(schedule), _by_job(hint)
    compared = [(place, old_places[key]) for key, place in places.items() if key in old_places]
    kept = mates.keys() & old_mates.keys()
    return Movement(
        compared_operation_count=len(compared),
        moved_operation_count=sum(place != old for place, old in compared),
        shift_seconds=sum(abs(place[0] - old[0]) for place, old in compared),
        rebatched_job_count=sum(mates[name] & kept != old_mates[name] & kept for name in kept),
        change_count=changes.count,
        finished_sheet_count=changes.finished_count,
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
