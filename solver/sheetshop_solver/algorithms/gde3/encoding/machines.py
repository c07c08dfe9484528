"""Work centres, machines and their hours as the kernels' arrays."""

from typing import Any

import numpy as np

from sheetshop_solver.instance.hours import Hours, SpanHours
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.kernels.state import data as layout

Rows = list[tuple[Any, ...]]  # each in the order of its record's fields


class Machines:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.center_numbers = {name: number for number, name in enumerate(instance.centers)}
        self.machine_ids = list(instance.machines)
        self.machine_numbers = {name: number for number, name in enumerate(instance.machines)}
        self._classes: dict[str, dict[str, int]] = {}
        self._ranges: dict[Hours, tuple[int, int]] = {}
        rows: Rows = []
        tables, machines, cells = [], 0, 0
        for center in instance.centers.values():
            names = ["", *(name for pair in instance.changeovers[center.id] for name in pair)]
            classes = self._classes[center.id] = {name: number for number, name in enumerate(dict.fromkeys(names))}
            table = np.full((len(classes), len(classes)), center.default_changeover_duration, np.int32)
            table[layout.NO_CLASS, :] = table[:, layout.NO_CLASS] = 0
            np.fill_diagonal(table, 0)
            for (previous, current), duration in instance.changeovers[center.id].items():
                table[classes[previous], classes[current]] = duration
            end = machines + len(center.machines)
            rows.append((center.default_changeover_duration, machines, end, cells, len(classes)))
            tables.append(table.ravel())
            machines, cells = end, cells + table.size
        self.centers, self.changeovers = np.array(rows, layout.CENTER), np.concatenate(tables)

    def class_number(self, center_id: str, name: str) -> int:
        """A class that no changeover lists gets a number past the table."""
        return self._classes[center_id].setdefault(name, len(self._classes[center_id]))

    def machines_and_shifts(self, horizon: int) -> tuple[Any, Any]:
        """The shifts are those of the resources too."""
        instance, start = self._instance, self._instance.start
        machines: Rows = []
        shifts: Rows = []
        for hours in (*instance.hours.values(), *instance.crews.hours.values()):
            if hours not in self._ranges and isinstance(hours, SpanHours):
                first, worked = len(shifts), 0
                for opens, closes in [*hours.spans_until(start + horizon), (start + horizon, start + layout.NEVER)]:
                    shifts.append((opens - start, closes - start, worked))
                    worked += closes - opens
                self._ranges[hours] = (first, len(shifts))
        for name, machine in instance.machines.items():
            first_class = self.class_number(instance.center_of[name].id, instance.first_classes[name])
            power, own = (machine.power_kw, machine.idle_power_kw), self.shifts_of(instance.hours[name])
            machines.append((instance.free_times[name] - start, *power, first_class, *own, 0, 0))
        return np.array(machines, layout.MACHINE), np.array(shifts, layout.SHIFT)

    def shifts_of(self, hours: Hours) -> tuple[int, int]:
        """Their range, once the shifts have been made."""
        return self._ranges.get(hours, (0, 0))
