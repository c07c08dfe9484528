"""Steel that is yet to be delivered: when a sheet can be started, and which deliveries are late."""

import bisect
from collections.abc import Iterable

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_ui.plans.entries import Entry, LateSteel
from sheetshop_ui.plans.open_plan import OpenPlan


class Racks:
    """The sheets of the types that have deliveries. `shop` has those, if they are no longer as in the plan."""

    def __init__(self, plan: OpenPlan, shop: Problem | None = None) -> None:
        self._plan, self._arrivals = plan, dict[str, list[int]]()
        for kind in (kind for kind in (shop or plan.problem).sheet_types if kind.deliveries):
            lots = sorted([(0, kind.stock), *((one.time.seconds, one.count) for one in kind.deliveries)])
            self._arrivals[kind.id] = [time for time, count in lots for _ in range(min(count, len(plan.sheets)))]

    def take(self, number: int, start: int | None = None) -> int:
        """When the sheet that a task begins is there; 0 for any other task.

        A task with a fixed `start` takes the last sheet that has come by then, and any other the first that is left.
        """
        if not self._arrivals:
            return 0
        plan, task = self._plan, self._plan.tasks[number]
        if not task.sheet_id or task.operation_index or task.start_time.seconds < plan.local_time.start:
            return 0
        left = self._arrivals.get(plan.sheets[task.sheet_id].sheet_type_id)
        return left.pop(0 if start is None else max(bisect.bisect_right(left, start) - 1, 0)) if left else 0


def enter_deliveries(problem: Problem, entries: Iterable[Entry]) -> None:
    """Write late deliveries into a problem, which may have them already."""
    kinds = {kind.id: kind for kind in problem.sheet_types}
    for entry in entries:
        if isinstance(entry, LateSteel) and entry.sheet_type in kinds:
            deliveries = kinds[entry.sheet_type].deliveries
            for one in [one for one in deliveries if one.time.seconds in entry.promised and one.count == entry.count][
                :1
            ]:
                one.time.FromSeconds(entry.end)


def made_late(entries: Iterable[Entry], sheet_type: str, count: int, promised: int, comes: int) -> LateSteel:
    """It names the delivery by all its earlier dates, since the shop file still has the first."""
    late = (one for one in entries if isinstance(one, LateSteel))
    earlier = [one.promised for one in late if (one.sheet_type, one.count, one.end) == (sheet_type, count, promised)]
    return LateSteel(sheet_type, count, (*(earlier[-1] if earlier else ()), promised), comes)


def without_steel(plan: OpenPlan, entries: Iterable[Entry]) -> set[int]:
    """The tasks that were to begin a sheet before it is now going to be there."""
    if not (late := [entry for entry in entries if isinstance(entry, LateSteel)]):
        return set()
    enter_deliveries(shop := Problem(sheet_types=plan.problem.sheet_types), late)
    racks = Racks(plan, shop)
    return {number for number, task in enumerate(plan.tasks) if racks.take(number) > task.start_time.seconds}
