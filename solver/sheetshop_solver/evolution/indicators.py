"""How good a front is, by pymoo's indicators."""

import warnings
from collections.abc import Sequence
from types import SimpleNamespace

import numpy as np
from pymoo.indicators.hv import HV

from sheetshop_solver.evolution.matrix import Matrix


def running_metric(fronts: Sequence[Matrix]) -> list[float]:
    """How far each front is from the last one (Blank and Deb 2020): the IGD, scaled by the last front's extent."""
    # From Python 3.12, compiling this module warns of a backslash in a label.
    with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
        from pymoo.util.running_metric import RunningMetric  # it loads matplotlib

    # Where the last front is one point, pymoo scales by 1, or at 0 by 1e-16. Move all fronts to between 2 and 3.
    points = np.vstack(fronts)
    extent = np.ptp(points, axis=0)
    fronts = [2 + (front - points.min(0)) / np.where(extent, extent, 1) for front in fronts]
    metric = RunningMetric()
    metric.history.extend({"F": front, "ideal": front.min(0), "nadir": front.max(0)} for front in fronts[:-1])
    metric.update(SimpleNamespace(opt={"F": fronts[-1]}))
    return [float(distance) for distance in metric.delta_f]


def hypervolume(points: Matrix) -> float:
    """The share of the unit box that points dominate, when less is better."""
    return float(HV(ref_point=np.ones(points.shape[1]))(points))
