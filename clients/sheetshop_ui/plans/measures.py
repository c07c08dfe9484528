"""A schedule's metrics as the page names and shows them."""

from collections.abc import Callable
from dataclasses import dataclass

from sheetshop.v1 import run_pb2
from sheetshop.v1.schedule_pb2 import Metrics
from sheetshop_papers.words import duration


@dataclass(frozen=True)
class Measure:
    name: str
    field: str
    words: Callable[[float], str]
    unit: str = ""
    per_unit: float = 1

    def of(self, metrics: Metrics) -> float:
        return float(getattr(metrics, self.field))

    def plotted(self, metrics: Metrics) -> float:
        return round(self.of(metrics) / self.per_unit, 4)

    def shown(self, metrics: Metrics) -> str:
        return self.words(self.of(metrics))

    def difference(self, metrics: Metrics, other: Metrics) -> str:
        """Signed, and empty if there is none to show."""
        change = self.of(metrics) - self.of(other)
        size = self.words(abs(change))
        return "" if size == self.words(0) else f"{'+' if change > 0 else '−'}{size}"

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})"


SHEETS = Measure("Sheets", "sheet_count", "{:,.0f}".format)
WASTE = Measure("Waste", "waste_area_m2", "{:,.2f} m²".format, "m²")
LATENESS = Measure(
    "Lateness", "weighted_tardiness_seconds", lambda late: duration(late) if round(late) else "none", "h", 3600
)
LATE_JOBS = Measure("Late jobs", "late_job_count", "{:,.0f}".format)
MAKESPAN = Measure("All done in", "makespan_seconds", duration, "h", 3600)
EARLINESS = Measure("Earliness", "weighted_earliness_seconds", duration, "h", 3600)
ENERGY = Measure("Energy", "energy_kwh", "{:,.1f} kWh".format, "kWh")

HEADLINE = (SHEETS, WASTE, LATENESS, LATE_JOBS, MAKESPAN)
_BY_OBJECTIVE = {
    run_pb2.OBJECTIVE_WASTE: WASTE,
    run_pb2.OBJECTIVE_TARDINESS: LATENESS,
    run_pb2.OBJECTIVE_EARLINESS: EARLINESS,
    run_pb2.OBJECTIVE_ENERGY: ENERGY,
    run_pb2.OBJECTIVE_MAKESPAN: MAKESPAN,
}


def objectives(run: run_pb2.Run) -> list[Measure]:
    return [_BY_OBJECTIVE[objective] for objective in run.options.objectives] or [WASTE, LATENESS]


def balanced(run: run_pb2.Run) -> str:
    """The id of the schedule nearest to the best of each objective, of those that give nothing away to the baseline."""
    measures, baseline = objectives(run), run.baseline.metrics
    front = [one for one in run.front if all(each.of(one.metrics) <= each.of(baseline) for each in measures)]
    front = front or list(run.front)
    distances = [0.0] * len(front)
    for measure in measures:
        values = [measure.of(summary.metrics) for summary in front]
        least, spread = min(values), max(values) - min(values) or 1
        distances = [so_far + ((value - least) / spread) ** 2 for so_far, value in zip(distances, values, strict=True)]
    return front[distances.index(min(distances))].id
