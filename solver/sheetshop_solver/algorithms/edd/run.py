"""The policy's one schedule is the baseline that every run makes."""

from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.model.result import StopReason


def run(context: Context) -> Found:
    return Found([] if context.baseline.violations else [context.baseline], StopReason.COMPLETED)
