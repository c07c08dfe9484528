"""A schedule's metrics, computed afresh."""

import math
from collections.abc import Iterator

from sheetshop_solver.checker.reading import Reading, key_of, left_at, part_area
from sheetshop_solver.model.schedule import Metrics


def metrics_of(reading: Reading) -> Metrics:
    problem, start = reading.problem, reading.problem.start_time
    kinds = [reading.types[sheet.sheet_type_id] for sheet in reading.schedule.sheets]
    areas = [kind.length_mm * kind.width_mm for kind in kinds]
    areas += [-part_area(job) * left_at(job, 0) for job in problem.jobs if reading.sheet_routes[job.id]]
    ends = reading.completions
    lateness = [
        (job, ends[job.id] - job.due_time) for job in problem.jobs if job.due_time is not None and job.id in ends
    ]
    return Metrics(
        sheet_count=len(kinds),
        waste_area_m2=math.fsum(areas) / 1e6,
        weighted_tardiness_seconds=math.fsum(job.weight * late for job, late in lateness if late > 0),
        late_job_count=sum(late > 0 for _, late in lateness),
        makespan_seconds=max([start, *(task.end_time for task in reading.schedule.tasks)]) - start,
        weighted_earliness_seconds=math.fsum(job.weight * -late for job, late in lateness if late < 0),
        energy_kwh=math.fsum(_kilowatt_seconds(reading, name) for name in reading.queues) / 3600,
        cost=math.fsum(_costs(reading)),
    )


def _costs(reading: Reading) -> Iterator[float]:
    materials = {material.id: material for material in reading.problem.materials}
    for sheet in reading.schedule.sheets:
        kind, job = reading.types[sheet.sheet_type_id], reading.jobs[sheet.parts[0].job_id]
        if kind.price is not None:
            yield kind.price
        elif material := materials.get(job.material):
            kilograms = kind.length_mm * kind.width_mm * job.thickness_mm / 1e9 * material.density_kg_m3
            yield kilograms * material.price_per_kg
    for name, queue in reading.queues.items():
        if rate := reading.machines[name][1].cost_per_hour:
            yield sum(reading.lengths.get(key_of(task), 0) for task in queue) / 3600 * rate


def _kilowatt_seconds(reading: Reading, name: str) -> float:
    machine = reading.machines[name][1]
    if not machine.power_kw and not machine.idle_power_kw:
        return 0.0
    spans = [(t.start_time, t.end_time) for t in reading.queues[name] if t.start_time >= reading.problem.start_time]
    working = sum(reading.busy.get(key_of(task), 0) for task in reading.queues[name])
    switched_on = reading.working_seconds(name, spans[0][0], max(end for _, end in spans)) if spans else 0
    return working * machine.power_kw + max(0, switched_on - working) * machine.idle_power_kw
