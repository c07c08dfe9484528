"""GDE3 behind ask and tell, and the indicators of a front. Only this package uses pymoo and pymoode."""

from sheetshop_solver.evolution.gde3 import Gde3, LargeGde3, Matrix, hypervolume, running_metric

__all__ = ["Gde3", "LargeGde3", "Matrix", "hypervolume", "running_metric"]
