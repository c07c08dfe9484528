"""The experiments of Weijers (2023): measures of runs, tuning, and the report. docs/contributor/study.md explains them.

The names listed here are its public surface. Its modules are not.
"""

from sheetshop_study.measures import Box, Spread, generations_to_feasible, running_metric, tardiness_by_waste
from sheetshop_study.traces import Trace, trace

__all__ = ["Box", "Spread", "Trace", "generations_to_feasible", "running_metric", "tardiness_by_waste", "trace"]
