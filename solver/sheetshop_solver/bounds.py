"""What no schedule can beat. A schedule that meets both bounds is the whole front."""

import math
from collections.abc import Sequence

from sheetshop_solver import rules
from sheetshop_solver.model import Job, Operation, Problem, SheetType


def least_sheet_area(jobs: Sequence[Job], types: Sequence[SheetType]) -> int:
    """A lower bound, in mm², on the area of the sheets that one family's jobs need."""
    lots = [rules.lot_units(job) for job in jobs]
    largest = max(rules.capacity_units(kind) for kind in types)
    sheets = max(1, -(-sum(lots) // largest), sum(2 * lot > largest for lot in lots))
    by_count = sheets * min(round(kind.area_mm2) for kind in types)
    by_load = min(sum(lots) * round(kind.area_mm2) // rules.capacity_units(kind) for kind in types)
    biggest = max(jobs, key=rules.lot_units)
    by_biggest = min(round(kind.area_mm2) for kind in types if rules.lot_fits(biggest, kind))
    return max(by_count, by_load, by_biggest)


def shortest_duration(operation: Operation) -> int:
    return min(operation.machine_durations.values(), default=operation.duration)


def least_tardiness(problem: Problem) -> float:
    """The weighted tardiness if each job had the shop to itself."""
    setups = {center.id: center.setup_duration for center in problem.work_centers}

    def tardiness(job: Job, due_time: int) -> float:
        start = problem.start_time if job.release_time is None else max(problem.start_time, job.release_time)
        end = start + sum(setups[op.work_center_id] + shortest_duration(op) for op in job.operations)
        return job.weight * max(0, end - due_time)

    return math.fsum(tardiness(job, job.due_time) for job in problem.jobs if job.due_time is not None)
