"""Where a table gives no cutting time, work it out from the length of the cuts and the number of pierces."""

import functools
import math
from collections.abc import Sequence
from typing import Any

from sheetshop_tables.jobs.orders import Order, Step
from sheetshop_tables.jobs.spellings import spelling_key
from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.numbers import whole_seconds


class CuttingTimes:
    def __init__(self, table: Table) -> None:
        self._table, self._speeds = table, table.shop.cutting.cutting_speeds
        self._machines = {one.id: [machine.id for machine in one.machines] for one in table.shop.problem.work_centers}
        self._speed = functools.cache(self._find_speed)

    def fill_in(self, orders: Sequence[Order]) -> None:
        for order in orders:
            for at, step in enumerate(order.steps):
                if step.more.is_untimed:
                    order.steps[at] = self._timed(order, step)

    def _timed(self, order: Order, step: Step) -> Step:
        values, table, row = order.values, self._table, step.row.number
        material, thickness = values.get("material"), values.get("thicknessMm")
        length, pierces = order.cut or (2 * sum(values.get(side) or 0 for side in ("partLengthMm", "partWidthMm")), 1)
        if not length and values.get("partAreaMm2"):
            table.refuse(row, step.columns.get("duration"), "a cutting time needs a drawing, or a length and a width")
        if not (material and thickness and length):
            return step  # what is missing is refused where it belongs
        machines = list(step.machine_seconds) or self._machines[step.center]
        speeds = {name: one for name in machines if (one := self._speed(step.center, name, material, thickness))}
        if not speeds:
            cause = f"has no time at {quoted(step.center)}, and the shop file's cuttingSpeeds have none for"
            stock = f"{quoted(material)} of {thickness:g} mm or thicker"
            table.refuse(row, table.fields.get("thicknessMm"), f"{quoted(order.id)} {cause} {stock}")
            return step
        how = "its drawing's cuts and pierces" if order.cut else "one pierce and a cut around its rectangle"
        table.note(f"a job's time at {quoted(step.center)} is worked out from {how}", row)
        if thicker := max(
            (one.thickness_mm for one in speeds.values() if one.thickness_mm > thickness + 1e-6), default=0
        ):
            table.note(f"{quoted(material)} of {thickness:g} mm is cut at the speed for {thicker:g} mm")
        count = values.get("quantity") or 1
        seconds = {
            name: whole_seconds(min(1e11, count * (length / one.speed + pierces * _seconds(one.pierce_duration))))
            for name, one in speeds.items()
        }
        if len(seconds) == len(self._machines[step.center]) and len(set(seconds.values())) == 1:
            return step._replace(seconds=max(seconds.values()), machine_seconds={})
        return step._replace(seconds=0, machine_seconds=seconds)

    def _find_speed(self, center: str, machine: str, material: str, thickness: float) -> Any:
        """The machine's own comes first, then the material's own, then the thinnest that is thick enough."""
        fitting = [
            one
            for one in self._speeds
            if (one.work_center_id or self._table.shop.sheet_centers[0]) == center
            and one.machine_id in ("", machine)
            and spelling_key(one.material) in ("", spelling_key(material))
            and (one.thickness_mm or math.inf) > thickness - 1e-6
        ]
        return min(
            fitting,
            key=lambda one: (
                not one.machine_id,
                not one.material,
                one.thickness_mm or math.inf,
                not one.work_center_id,
            ),
            default=None,
        )


def _seconds(duration: Any) -> float:
    return float(duration.seconds + duration.nanos / 1e9)
