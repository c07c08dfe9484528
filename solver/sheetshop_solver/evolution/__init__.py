"""GDE3 behind ask and tell, and the indicators of a front. Only this package uses pymoo and pymoode."""

from pymoo.config import Config

from sheetshop_solver.evolution.gde3 import Gde3
from sheetshop_solver.evolution.indicators import hypervolume, running_metric
from sheetshop_solver.evolution.large_gde3 import LargeGde3
from sheetshop_solver.evolution.matrix import Matrix

__all__ = ["Gde3", "LargeGde3", "Matrix", "hypervolume", "running_metric"]

Config.warnings["not_compiled"] = False  # pymoo would print to standard output at its first sorting
