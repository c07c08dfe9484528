"""One member of the population."""

from dataclasses import dataclass

from sheetshop_solver.analysis.pareto import Point
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.draft import AREA, CHANGES, DRIFT, VIOLATION
from sheetshop_solver.kernels.state.genes import Genes
from sheetshop_solver.model.schedule import Metrics


@dataclass(frozen=True, slots=True, eq=False)
class Individual:
    genes: Genes
    metrics: Metrics
    point: Point  # its objectives
    totals: Records  # as the kernels count them
    prices: Records  # what its local search last paid for going above each cap
    pressure: float  # the weight of the late jobs that wait on a task, on average
    completions: Records = None  # by the kernels' job, from the start
    repaired: bool = False
    layouts: Records = None  # the keys of those that its true shapes need
    crossover_rate: float = 0.0  # that its trial was made with
    scale_factor: float = 0.0

    @property
    def area(self) -> float:
        return float(self.totals[AREA])

    @property
    def changes(self) -> float:
        return float(self.totals[CHANGES])

    @property
    def unrest(self) -> tuple[float, float]:
        """How far it is from the hint."""
        return self.changes, float(self.totals[DRIFT])

    @property
    def violation(self) -> float:
        return float(self.totals[VIOLATION])
