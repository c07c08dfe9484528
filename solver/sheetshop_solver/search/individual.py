"""One member of the population."""

from dataclasses import dataclass

from sheetshop_solver.kernels.genes import Genes
from sheetshop_solver.schedule import Metrics


@dataclass(frozen=True, slots=True)
class Individual:
    genes: Genes
    metrics: Metrics
    area: int  # of its sheets, in mm²
    price: float  # what its local search last paid for area above its cap
    repaired: bool = False
    crossover_rate: float = 0.0  # that its trial was made with
    scale_factor: float = 0.0
