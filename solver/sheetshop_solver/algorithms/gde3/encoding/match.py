"""Which of a schedule's tasks does each of the kernels' operations. The schedule may be of an earlier problem."""

from collections import defaultdict
from collections.abc import Sequence

from sheetshop_solver.algorithms.gde3.encoding.lots import Lot
from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.model.schedule import Schedule, Sheet, Task


class Match:
    def __init__(self, instance: Instance, lots: Sequence[Lot], schedule: Schedule) -> None:
        self._instance, self._tasks = instance, {key_of(task): task for task in schedule.tasks}
        shares: dict[str, list[tuple[Sheet, int]]] = defaultdict(list)
        for sheet in reversed(schedule.sheets):
            for part in sheet.parts if sheet.id not in instance.fixed_sheets else ():
                shares[part.job_id].append((sheet, part.quantity))
        self.shares: list[tuple[Sheet, int] | None] = []  # by lot: its sheet and its number of parts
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
