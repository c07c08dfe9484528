"""Whether a problem can be planned in money."""

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_ui.plans.hours import machines_of


def has_prices(problem: Problem) -> bool:
    rates = (machine.cost_per_hour for machine in machines_of(problem).values())
    return any([*rates, *(one.price for one in problem.sheet_types), *(one.price_per_kg for one in problem.materials)])


def is_all_steel_priced(problem: Problem) -> bool:
    unpriced = {job.material for job in problem.jobs if job.material} - {
        one.id for one in problem.materials if one.price_per_kg
    }
    by_weight = {kind.material for kind in problem.sheet_types if not kind.HasField("price")}
    return not any(material in by_weight or "" in by_weight for material in unpriced)
