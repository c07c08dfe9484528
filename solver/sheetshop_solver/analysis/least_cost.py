"""What no schedule can cost less than: the cheapest steel that has room, and each step on its cheapest machine."""

import math
from collections.abc import Iterable, Mapping, Sequence

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import Need, jobs_to_cut
from sheetshop_solver.instance.routes import Step
from sheetshop_solver.model.problem import Job


def least_cost(instance: Instance, needs: Mapping[capacity.Family, Need]) -> float:
    if not instance.prices.are_given:
        return 0.0
    costs, sheets = [], instance.fixed_sheets.values()
    costs += [instance.prices.of_sheet(instance.types[s.sheet_type_id], instance.lots_on(s)[0][0]) for s in sheets]
    for family, jobs in jobs_to_cut(instance).items():
        costs.append(_least_price(instance, jobs, needs[family].sheets))
        for center in map(instance.centers.__getitem__, family.sheet_route):
            rate = min(machine.cost_per_hour for machine in center.machines)
            costs.append(needs[family].sheets * center.setup_duration * rate / 3600)
    for job in instance.jobs.values():
        route = instance.routes[job.id]
        for step in route[: instance.stages(job)]:
            costs.append(_cheapest(instance, step, 0) * instance.to_cut(job) / step.parts)
        steps = (route[index] for index in instance.job_steps(job) if not instance.fact(("", job.id, index)))
        costs += [_cheapest(instance, step, step.setup) for step in steps]
    return math.fsum(costs)


def _cheapest(instance: Instance, step: Step, setup: int) -> float:
    names = step.durations or [machine.id for machine in instance.centers[step.center_id].machines]
    return min((setup + step.duration_on(name)) * instance.machines[name].cost_per_hour for name in names) / 3600


def _least_price(instance: Instance, jobs: Sequence[Job], sheets: int) -> float:
    """Of so many sheets, or of room for the parts' area, whichever is more."""
    offers = [
        (instance.prices.of_sheet(kind, jobs[0]), capacity.capacity_units(kind), instance.stock.get(kind.id, math.inf))
        for kind in instance.types_of(jobs[0])
    ]
    load = sum((capacity.lot_units(job, 1) - 1) * instance.to_cut(job) for job in jobs)
    by_count = _bought(sheets, ((price, stock) for price, _, stock in offers))
    return max(by_count, _bought(load, ((price / room, stock * room) for price, room, stock in offers)))


def _bought(wanted: float, offers: Iterable[tuple[float, float]]) -> float:
    """Each offer has a price for one unit, and so many units."""
    paid = 0.0
    for price, units in sorted(offers):
        taken = max(0, min(wanted, units))
        paid, wanted = paid + price * taken, wanted - taken
    return paid
