"""Each job's share of what a task costs."""

from collections import defaultdict
from typing import NamedTuple

from sheetshop_papers.plan.entries import PlannedJob, PlannedTask
from sheetshop_papers.plan.plan import Plan


class Share(NamedTuple):
    steel: float
    machine: float


def shares(plan: Plan, task: PlannedTask) -> list[Share]:
    """For each of its lots. A sheet's price goes with its first task, by the parts' area; the machine goes by work."""
    sheet = plan.sheets.get(task.task.sheet_id)
    price = sheet.price if sheet and sheet.first is task else 0
    areas = [job.part_area_mm2 * count for job, count in task.lots]
    works = [_work(job, task) * count / job.quantity for job, count in task.lots]
    return list(map(Share, _divided(price, areas), _divided(task.cost, works)))


def job_costs(plan: Plan) -> dict[str, float]:
    costs: dict[str, float] = defaultdict(float)
    for task in plan.tasks:
        for (job, _), share in zip(task.lots, shares(plan, task), strict=True):
            costs[job.job.id] += sum(share)
    return costs


def _work(job: PlannedJob, task: PlannedTask) -> int:
    operation = job.job.operations[task.task.operation_index]
    return operation.machine_durations.get(task.task.machine_id, operation.duration).seconds


def _divided(amount: float, weights: list[float]) -> list[float]:
    whole = sum(weights)
    return [amount * (weight / whole if whole else 1 / len(weights)) for weight in weights]
