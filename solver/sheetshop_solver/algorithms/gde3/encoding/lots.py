"""The lots that the search has to put on sheets, by family."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sheetshop_solver.algorithms.gde3.encoding.outlays import Outlays
from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import jobs_to_cut
from sheetshop_solver.model.problem import Job, SheetType
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.parameters import PARAMETERS

PACKING = PARAMETERS.packing


@dataclass(frozen=True, slots=True)
class Lot:
    job: Job
    quantity: int  # in the plainest division of its job; may be 0
    stages: Sequence[int]  # its sheet operations that have not started
    fixed_sheet_id: str = ""


@dataclass(frozen=True, slots=True)
class LotFamily:
    """Lots that may share sheets, or the lots of one fixed sheet, which has no types."""

    lots: list[Lot]
    types: Sequence[SheetType] = ()


def lot_families(instance: Instance, starts: Sequence[Schedule], outlays: Outlays) -> list[LotFamily]:
    """Each job gets at least as many lots as it has in any of the `starts`."""
    used = Counter[str]()
    for schedule in starts:
        used |= Counter(part.job_id for sheet in schedule.sheets for part in sheet.parts)
    families = [
        LotFamily(
            [lot for job in jobs for lot in _lots_of(instance, job, used[job.id])],
            outlays.in_order(instance.family_types[family], jobs[0]),
        )
        for family, jobs in jobs_to_cut(instance).items()
    ]
    for name, sheet in instance.fixed_sheets.items():
        jobs = [instance.jobs[job_id] for job_id in dict.fromkeys(part.job_id for part in sheet.parts)]
        if stages := [index for index in range(instance.stages(jobs[0])) if not instance.fact((name, "", index))]:
            families.append(LotFamily([Lot(job, instance.fixed_lots[job.id][name], stages, name) for job in jobs]))
    return families


def shares_per_sheet(instance: Instance, job: Job) -> list[int]:
    """For each type that can take a share of a divided job: how many parts."""
    counts = (capacity.share_per_sheet(job, kind, instance.problem.nesting) for kind in instance.types_of(job))
    return [count for count in counts if count]


def _lots_of(instance: Instance, job: Job, used: int) -> list[Lot]:
    stages, left = range(instance.stages(job)), instance.to_cut(job)
    shares = shares_per_sheet(instance, job) if instance.is_divided(job) else []
    if not shares:
        return [Lot(job, left, stages)]
    most = max(shares)
    needed = min(-(-left // min(shares)), PACKING.lots_per_need * -(-left // most))  # for the smallest sheets too
    count = min(left, max(used, needed + PACKING.spare_lots))
    return [Lot(job, max(0, min(most, left - number * most)), stages) for number in range(count)]
