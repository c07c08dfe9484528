"""The scale of temperatures: how much one move has at stake in a problem."""

import numpy as np

from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.kernels.state.data import NO_CLASS, Data
from sheetshop_solver.parameters import PARAMETERS

TEMPERATURE = PARAMETERS.temperature


class Heat:
    """A move puts at stake the rest of a route, or a good run of setups, whichever is more."""

    def __init__(self, data: Data, goals: Goals) -> None:
        by_routes = min(1, len(data.operations) / len(data.jobs) / TEMPERATURE.full_route) ** 2
        by_setups = min(1, TEMPERATURE.changeover_heat * _mean_changeover(data) / data.rules["typical_duration"][0])
        self._goals, self._heat = goals, max(by_routes, by_setups)
        self.slowness = self._heat / by_routes  # long runs of cheap setups form slowly

    def unit(self, parents: list[Individual]) -> float:
        """The cost that a temperature of 1 stands for. It is less if few late jobs wait on a task."""
        pressure = max(parent.pressure for parent in parents) / (TEMPERATURE.full_pressure * self._goals.weight)
        if not self._goals.minimises_tardiness or any(parent.violation for parent in parents):
            pressure = 1
        return self._goals.delay * self._heat * min(1, max(TEMPERATURE.least_pressure, pressure))


def _mean_changeover(data: Data) -> float:
    """Before an operation, if each work centre took its operations in any order."""
    total, classed = 0.0, data.operations[data.operations["setup_class"] != NO_CLASS]
    for number in np.unique(classed["center"]):
        center, classes = data.centers[number], classed["setup_class"][classed["center"] == number]
        size, first = center["listed_classes"], center["first_changeover"]
        shares = np.bincount(classes, minlength=size) / len(classes)
        listed = shares[:size] @ data.changeovers[first : first + size * size].reshape(size, size) @ shares[:size]
        unlisted = 1 - shares[:size].sum() ** 2 - (shares[size:] ** 2).sum()
        total += len(classes) * (listed + unlisted * center["default_changeover"])
    return total / len(data.operations)
