"""A schedule's metrics as the page names and shows them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from sheetshop.v1 import run_pb2
from sheetshop.v1.schedule_pb2 import Metrics, Movement, ScheduleSummary
from sheetshop_papers.words import duration, money


@dataclass(frozen=True)
class Measure:
    name: str
    field: str
    words: Callable[[float], str]
    unit: str = ""
    per_unit: float = 1
    term: str = ""  # as the manual and the API call it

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
        return f"{self.name} ({self.unit})" if self.unit else self.name


SHEETS = Measure("Sheets", "sheet_count", "{:,.0f}".format)
WASTE = Measure(
    "Waste", "waste_area_m2", "{:,.2f} m²".format, "m²", term="The area of the sheets less that of the parts"
)
LATENESS = Measure(
    "Lateness",
    "weighted_tardiness_seconds",
    lambda late: duration(late) if round(late) else "none",
    "h",
    3600,
    term="Weighted tardiness: the time by which jobs miss their due dates, times their weights, added up",
)
LATE_JOBS = Measure("Late jobs", "late_job_count", "{:,.0f}".format)
MAKESPAN = Measure(
    "All done in", "makespan_seconds", duration, "h", 3600, term="Makespan: from the start of the plan to its last task"
)
EARLINESS = Measure("Earliness", "weighted_earliness_seconds", duration, "h", 3600)
ENERGY = Measure("Energy", "energy_kwh", "{:,.1f} kWh".format, "kWh")

STEPS_OFFERED = 4
HEADLINE = (SHEETS, WASTE, LATENESS, LATE_JOBS, MAKESPAN)
_BY_OBJECTIVE = {
    run_pb2.OBJECTIVE_WASTE: WASTE,
    run_pb2.OBJECTIVE_TARDINESS: LATENESS,
    run_pb2.OBJECTIVE_EARLINESS: EARLINESS,
    run_pb2.OBJECTIVE_ENERGY: ENERGY,
    run_pb2.OBJECTIVE_MAKESPAN: MAKESPAN,
}


def cost_in(currency: str) -> Measure:
    term = "The price of the sheets, and the hours of setup and work at each machine's rate"
    return Measure("Cost", "cost", partial(money, currency=currency), currency, term=term)


def priced(metrics: Metrics, currency: str) -> list[Measure]:
    """The cost, if the shop has prices."""
    return [cost_in(currency)] * bool(metrics.cost)


def objectives(run: run_pb2.Run, currency: str = "") -> list[Measure]:
    """But for the number of changes, which is no metric."""
    known = _BY_OBJECTIVE | {run_pb2.OBJECTIVE_COST: cost_in(currency)}
    return [known[objective] for objective in run.options.objectives if objective in known] or [WASTE, LATENESS]


def spending(run: run_pb2.Run) -> Measure:
    """What its plans trade against lateness."""
    return cost_in("") if run_pb2.OBJECTIVE_COST in run.options.objectives else WASTE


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


def change_count(movement: Movement) -> int:
    """A sheet that is cut has left the plan, but the floor need not be told so."""
    return movement.change_count - movement.finished_sheet_count


def worth_changing(run: run_pb2.Run) -> list[ScheduleSummary]:
    """A few plans of a re-plan, by rising changes. Each is better than the calm plan, and than those before it."""
    steps, kept = list[ScheduleSummary](), run.kept.metrics
    best = (LATENESS.of(kept), spending(run).of(kept))
    for one in sorted(run.front, key=lambda one: (one.movement.change_count, LATENESS.of(one.metrics))):
        late, waste = LATENESS.of(one.metrics), spending(run).of(one.metrics)
        if late < best[0] - 60 or (late <= best[0] and waste < best[1] - 0.01):
            steps.append(one)
            best = (late, waste)
    last = len(steps) - 1
    places = {round(last * (step / (STEPS_OFFERED - 1)) ** 1.5) for step in range(STEPS_OFFERED)}
    return steps if len(steps) <= STEPS_OFFERED else [steps[place] for place in sorted(places)]
