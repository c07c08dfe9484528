"""Which of a schedule's tasks does each of the kernels' operations. The schedule may be of an earlier problem."""

from collections import defaultdict
from collections.abc import Sequence

from sheetshop_solver.algorithms.gde3.encoding.lots import Lot, shares_of
from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.model.schedule import Schedule, Sheet, Task
from sheetshop_solver.schedules.sheets import can_lay_out

Share = tuple[Sheet, int]  # so many parts on a sheet


class Match:
    def __init__(self, instance: Instance, lots: Sequence[Lot], schedule: Schedule) -> None:
        self._instance, self._tasks = instance, {key_of(task): task for task in schedule.tasks}
        # A job that has fewer parts to cut than the schedule has for it is through the first of its sheets.
        shares, uncut = defaultdict[str, list[Share]](list), {lot.job.id: instance.to_cut(lot.job) for lot in lots}
        for sheet in reversed(schedule.sheets):
            for part in sheet.parts if sheet.id not in instance.fixed_sheets else ():
                if (quantity := min(part.quantity, uncut.get(part.job_id, 0))) > 0:
                    shares[part.job_id] += [(sheet, n) for n in _lots(instance, part.job_id, quantity)]
                    uncut[part.job_id] -= quantity
        self.shares: list[Share | None] = []  # by lot
        self.without_sheet = uncut  # by job: its parts that are on none
        for lot in lots:
            if lot.fixed_sheet_id:
                self.shares.append((instance.fixed_sheets[lot.fixed_sheet_id], lot.quantity))
            else:
                self.shares.append(shares[lot.job.id].pop() if shares[lot.job.id] else None)

    def task(self, lot: int | None, job_id: str, index: int) -> Task | None:
        """None if there is none, or if it is on a machine that is no longer at that step of the job's route."""
        share = None if lot is None else self.shares[lot]
        task = self._tasks.get((share[0].id, "", index) if share else ("", job_id, index))
        center = self._instance.center_of.get(task.machine_id) if task else None
        return task if center and center.id == self._instance.routes[job_id][index].center_id else None


def _lots(instance: Instance, job_id: str, quantity: int) -> list[int]:
    """Each must fit a sheet alone. The packer may place more parts beside others than it can by themselves."""
    job = instance.jobs[job_id]
    if not instance.problem.nesting.places_parts or quantity == 1 or not instance.is_divided(job):
        return [quantity]
    most = max((share.most for share in shares_of(instance, job)), default=quantity)
    types = instance.formats[instance.families[job_id]].shortlist(job)
    if quantity <= most or any(can_lay_out(instance, [(job, quantity)], kind) for kind in types):
        return [quantity]
    return [quantity - most, most]
