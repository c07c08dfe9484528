"""What no schedule can beat."""

import math
from collections import defaultdict
from itertools import accumulate
from operator import sub

from sheetshop_solver.analysis.least_cost import least_cost
from sheetshop_solver.instance.earliest import Earliest
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import jobs_to_cut, least_need
from sheetshop_solver.model.result import Bounds


def bounds_of(instance: Instance, earliest: Earliest) -> Bounds:
    families = jobs_to_cut(instance)
    needs = {family: least_need(instance, jobs, instance.formats[family]) for family, jobs in families.items()}
    area = sum(need.area for need in needs.values())
    area += round(sum(instance.types[sheet.sheet_type_id].area_mm2 for sheet in instance.fixed_sheets.values()))
    alone = math.fsum(
        job.weight * max(0, earliest.completions[job.id] - job.due_time)
        for job in instance.jobs.values()
        if job.due_time is not None
    )
    return Bounds(
        sheet_count=len(instance.fixed_sheets) + sum(need.sheets for need in needs.values()),
        waste_area_m2=max(0.0, area - instance.parts_area) / 1e6,
        weighted_tardiness_seconds=max(alone, _tardiness_in_queues(instance)),
        cost=least_cost(instance, needs),
    )


def _tardiness_in_queues(instance: Instance) -> float:
    """At a centre or a skill, the k-th job is not through before the k shortest are, and is at best the k-th due."""
    visits: dict[tuple[str, str], dict[str, tuple[int, int, float]]] = defaultdict(dict)  # by centre or skill
    for job in instance.jobs.values() if not instance.fixed_tasks else ():
        for step in instance.routes[job.id] if job.due_time is not None and job.weight else ():
            if step.parts and not instance.centers[step.center_id].is_outside:
                work, due = step.least_work(job.quantity), job.due_time or 0
                visits[step.center_id, ""][job.id] = (work, due, job.weight)
                for need in step.needs:
                    held = (0 if step.on_sheet else step.setup) + (0 if need.setup_only else work)
                    held += visits["", need.skill].get(job.id, (0,))[0]
                    visits["", need.skill][job.id] = (held, due, job.weight)
    least = 0.0
    for (center, skill), jobs in visits.items():
        durations, dues, weights = zip(*jobs.values(), strict=True)
        machines = instance.crews.count_of(skill) if skill else len(instance.centers[center].machines)
        ends = (instance.start + total // machines for total in accumulate(sorted(durations)))
        least = max(least, min(weights) * sum(late for late in map(sub, ends, sorted(dues)) if late > 0))
    return least
