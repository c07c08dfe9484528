"""The front and the convergence curves, during a run and after it."""

from itertools import chain, repeat
from typing import Any

from sheetshop.v1.run_pb2 import Run
from sheetshop.v1.schedule_pb2 import Metrics
from sheetshop_ui.desk.watch import Watch
from sheetshop_ui.plans.measures import LATE_JOBS, SHEETS, change_count, objectives, priced
from sheetshop_ui.plans.open_plan import USUAL_RULE
from sheetshop_ui.widgets.elements import Curve, box, given

FRONT = "The Pareto front: no plan that was found is better than one of these in every way"
EDD = "EDD, the earliest-due-date baseline"


def front_model(run: Run, baseline: Metrics | None, currency: str) -> dict[str, Any]:
    """Only an ended run's points have ids, and so can be picked. A re-plan's are drawn by their changes."""
    measures, is_replan = objectives(run, currency), bool(run.basis.shop_id)

    def point(schedule_id: str, name: str, metrics: Metrics, changes: int = 0) -> dict[str, Any]:
        told = {measure.name: measure for measure in (SHEETS, *measures, LATE_JOBS, *priced(metrics, currency))}
        lines = [name, *(f"{measure.name}: {measure.shown(metrics)}" for measure in told.values())]
        x = changes if is_replan else measures[0].plotted(metrics)
        return {
            "id": schedule_id,
            "x": x,
            "y": measures[1].plotted(metrics),
            "lines": lines + [f"Changes: {changes:,}"] * is_replan,
        }

    if run.HasField("baseline"):
        named = [(one, f"Plan {one.id}") for one in run.front] + [
            (run.kept, "Calm plan"),
            (run.nearest, "Nearest plan"),
        ]
        points = [point(one.id, name, one.metrics, change_count(one.movement)) for one, name in named if one.id]
    else:
        so_far = zip(run.progress.front, chain(run.progress.change_counts, repeat(0)), strict=False)
        points = [point("", "Best so far", metrics, changes) for metrics, changes in so_far]
    if is_replan:
        points.sort(key=lambda one: (one["x"], one["id"] != run.kept.id))
    return {
        "xName": "Changes for the floor" if is_replan else measures[0].title,
        "xAxis": {"min": 0, "minInterval": 1} if is_replan else {},
        "yName": measures[1].title,
        "joined": len(run.options.objectives) <= 2 and not run.kept.id,
        "points": points,
        "baseline": [point(run.baseline.id, f"{USUAL_RULE} (EDD)", baseline)] if baseline and not is_replan else [],
    }


class Curves:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        with box("curves"):
            self._curves = [Curve() for _ in range(1 + len(objectives(watch.run)))]
        given(self._curves[0], title="The hypervolume of the Pareto front")
        self.update()

    def update(self) -> None:
        watch, measures = self._watch, objectives(self._watch.run)
        names = [
            "How good the choice of plans is (%)",
            *(f"Least {one.title[0].lower()}{one.title[1:]}" for one in measures),
        ]
        levels = [None, *(watch.baseline and measure.plotted(watch.baseline) for measure in measures)]
        seconds = max(1, -(-watch.curve[-1][0] // 1)) if watch.curve else 1
        for column, (curve, name, level) in enumerate(zip(self._curves, names, levels, strict=True), 1):
            points = [[point[0], point[column]] for point in watch.curve]
            given(curve, model={"name": name, "points": points, "baseline": level, "seconds": seconds})
