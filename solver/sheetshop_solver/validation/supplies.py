"""Faults in deliveries and prices."""

from collections.abc import Iterator

from sheetshop_solver.instance import capacity
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, listed, stamp
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.validation.values import id_faults, instant_faults, name_faults, range_faults


def faults(problem: Problem) -> Iterator[Fault]:
    for index, kind in enumerate(problem.sheet_types):
        if kind.price is None and not kind.deliveries:
            continue
        place = Place(f"sheetTypes[{index}]", kind.id)
        yield from range_faults(place, "price", kind.price or 0, limits.PRICE)
        for number, delivery in enumerate(kind.deliveries):
            at = place / f"deliveries[{number}]"
            yield from instant_faults(at / "time", delivery.time)
            yield from range_faults(at, "count", delivery.count, 2**31 - 1, lowest=1)
            if limits.LATEST_TIME >= delivery.time > problem.start_time + limits.DELIVERY_WAIT:
                yield (at / "time").fault(f"{stamp(delivery.time)} is over ten years after the start")
    places = [Place(f"materials[{index}]", material.id) for index, material in enumerate(problem.materials)]
    yield from id_faults(places)
    for place, material in zip(places, problem.materials, strict=True):
        yield from range_faults(place, "pricePerKg", material.price_per_kg, limits.PRICE)
        yield from range_faults(place, "densityKgM3", material.density_kg_m3, limits.DENSITY_KG_M3, lowest=1)
    for i, center in enumerate(problem.work_centers):
        for k, machine in enumerate(center.machines):
            place = Place(f"workCenters[{i}].machines[{k}]", machine.id)
            yield from range_faults(place, "costPerHour", machine.cost_per_hour, limits.PRICE)
    yield from name_faults(Place(""), "currency", problem.currency)


def likely_mistakes(problem: Problem) -> Iterator[Fault]:
    for index, kind in enumerate(problem.sheet_types):
        if past := [number for number, one in enumerate(kind.deliveries) if one.time < problem.start_time]:
            place = Place(f"sheetTypes[{index}].deliveries[{past[0]}].time", kind.id)
            yield place.fault("is before the start, so its sheets count on top of the stock")
    if problem.materials or any(kind.price for kind in problem.sheet_types):
        yield from _free_steel(problem)


def _free_steel(problem: Problem) -> Iterator[Fault]:
    """Where other steel has a price."""
    priced, sheet_centers = {one.id for one in problem.materials}, capacity.sheet_center_ids(problem)
    by_weight = {(kind.material, kind.thickness_mm) for kind in problem.sheet_types if kind.price is None}
    free = {
        job.material
        for job in problem.jobs
        if job.material not in priced and capacity.family_of(job, sheet_centers)
        if by_weight & {(material, thickness) for material in ("", job.material) for thickness in (0, job.thickness_mm)}
    }
    if free:
        yield Place("materials").fault(f"there is no price for {listed(sorted(free))}, so those sheets cost nothing")
