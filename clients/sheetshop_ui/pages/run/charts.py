"""The front and the convergence curves, during a run and after it."""

from typing import Any

from sheetshop.v1.run_pb2 import Run
from sheetshop.v1.schedule_pb2 import Metrics
from sheetshop_ui.desk.watch import Watch
from sheetshop_ui.plans.measures import LATE_JOBS, SHEETS, objectives
from sheetshop_ui.widgets.elements import Curve, box, given


def front_model(run: Run, baseline: Metrics | None) -> dict[str, Any]:
    """Only an ended run's points have ids, and so can be picked."""
    measures = objectives(run)

    def point(schedule_id: str, name: str, metrics: Metrics) -> dict[str, Any]:
        lines = [name, *(f"{measure.name}: {measure.shown(metrics)}" for measure in (SHEETS, *measures, LATE_JOBS))]
        return {"id": schedule_id, "x": measures[0].plotted(metrics), "y": measures[1].plotted(metrics), "lines": lines}

    if run.HasField("baseline"):
        points = [point(one.id, f"Plan {one.id}", one.metrics) for one in run.front]
        points += [point(run.nearest.id, "Nearest plan", run.nearest.metrics)] * run.HasField("nearest")
    else:
        points = [point("", "Best so far", metrics) for metrics in run.progress.front]
    return {
        "xName": measures[0].title,
        "yName": measures[1].title,
        "joined": len(measures) == 2,
        "points": points,
        "baseline": [point(run.baseline.id, "EDD: earliest due date first", baseline)] if baseline else [],
    }


class Curves:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        with box("curves"):
            self._curves = [Curve() for _ in range(1 + len(objectives(watch.run)))]
        self.update()

    def update(self) -> None:
        watch, measures = self._watch, objectives(self._watch.run)
        names = ["Quality of the front (hypervolume, %)", *(f"Least {one.title.lower()}" for one in measures)]
        levels = [None, *(watch.baseline and measure.plotted(watch.baseline) for measure in measures)]
        seconds = max(1, -(-watch.curve[-1][0] // 1)) if watch.curve else 1
        for column, (curve, name, level) in enumerate(zip(self._curves, names, levels, strict=True), 1):
            points = [[point[0], point[column]] for point in watch.curve]
            given(curve, model={"name": name, "points": points, "baseline": level, "seconds": seconds})
