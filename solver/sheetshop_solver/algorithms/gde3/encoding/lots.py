"""The lots that the search has to put on sheets, by family."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sheetshop_solver.algorithms.gde3.encoding.outlays import Outlays
from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.formats import BLANK_FILL
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import jobs_to_cut
from sheetshop_solver.model.problem import Job, SheetType
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.parameters import PARAMETERS
from sheetshop_solver.schedules.sheets import most_in_pattern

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
            [lot for job in jobs for lot in _lots_of(instance, job, used[job.id], outlays)],
            outlays.in_order(instance.family_types[family], jobs[0]),
        )
        for family, jobs in jobs_to_cut(instance).items()
    ]
    for name, sheet in instance.fixed_sheets.items():
        jobs = [instance.jobs[job_id] for job_id in dict.fromkeys(part.job_id for part in sheet.parts)]
        if stages := [index for index in range(instance.stages(jobs[0])) if not instance.fact((name, "", index))]:
            families.append(LotFamily([Lot(job, instance.fixed_lots[job.id][name], stages, name) for job in jobs]))
    return families


class Share(NamedTuple):
    """So many parts of a divided job go on a sheet of this type."""

    kind: SheetType
    in_grid: int
    most: int  # with some of them turned


def shares_of(instance: Instance, job: Job) -> list[Share]:
    """None if the search leaves the job whole.

    A job that could stay whole is divided only for a type that has the stock for all of it, or that its parts fill.
    """
    left, nesting = instance.to_cut(job), instance.problem.nesting
    if not left or job.quantity == 1:
        return []
    must, shares = instance.is_divided(job), []
    for kind in instance.formats[instance.families[job.id]].shortlist(job):
        if count := capacity.share_per_sheet(job, kind, nesting):
            most = most_in_pattern(instance, job, count, job.quantity, kind)
            fills = capacity.lot_units(job, most) >= BLANK_FILL * capacity.capacity_units(kind)
            if must or fills or instance.stock.get(kind.id, left) * most >= left:
                shares.append(Share(kind, count, most))
    if must and not shares and left < job.quantity:  # the rest of a lot that only some remnant may take
        counts = ((kind, capacity.share_per_sheet(job, kind, nesting)) for kind in instance.types_of(job))
        return [Share(kind, count, count) for kind, count in counts if count]
    return shares


def _lots_of(instance: Instance, job: Job, used: int, outlays: Outlays) -> list[Lot]:
    stages, left, shares = range(instance.stages(job)), instance.to_cut(job), shares_of(instance, job)
    if not shares:
        return [Lot(job, left, stages)]
    most, grids = left, [share.in_grid for share in shares]
    if instance.is_divided(job):
        most = max(share.most for share in shares)
    plainest = -(-left // max(grids)) if instance.is_divided(job) else 1
    needed = min(-(-left // min(grids)), PACKING.lots_per_need * plainest)  # for the smallest sheets too
    leanest = min(_on_leanest_sheets(instance, job, shares, outlays), PACKING.lean_lots // len(instance.jobs))
    count = min(left, max(used, max(needed, leanest) + PACKING.spare_lots))
    return [Lot(job, max(0, min(most, left - number * most)), stages) for number in range(count)]


def _on_leanest_sheets(instance: Instance, job: Job, shares: Sequence[Share], outlays: Outlays) -> int:
    """How many sheets a job takes if it goes on those with the least outlay for each part, while they last."""
    left, sheets = instance.to_cut(job), 0
    for kind, _, most in sorted(shares, key=lambda share: outlays.of_sheet(share.kind, job)[0] / share.most):
        taken = max(0, min(-(-left // most), instance.stock.get(kind.id, left)))
        left, sheets = max(0, left - taken * most), sheets + taken
    return sheets
