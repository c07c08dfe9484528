"""The plan as a whole: its key figures, the alternatives to it, and the load on its machines."""

from collections import Counter
from typing import NamedTuple

from sheetshop.v1.problem_pb2 import NESTING_MODE_RECTANGLES, NESTING_MODE_SHAPES
from sheetshop.v1.schedule_pb2 import Metrics, Schedule
from sheetshop_papers.contents import people_lists
from sheetshop_papers.contents.table import Column, Kind, Table, Value, table
from sheetshop_papers.hours import WorkingHours
from sheetshop_papers.plan.entries import PlannedMachine
from sheetshop_papers.plan.plan import BASELINE_NAME, Plan, Scored
from sheetshop_papers.text import when
from sheetshop_papers.words import counted, trade

AREA_ONLY = "Parts were fitted on sheets by area only. They have no positions, so each sheet must still be nested."


class Figure(NamedTuple):
    label: str
    kind: Kind
    value: Value


class Point(NamedTuple):
    name: str
    metrics: Metrics
    is_chosen: bool
    is_baseline: bool = False
    broken_rules: int = 0


class Load(NamedTuple):
    machine: PlannedMachine
    work: int
    setup: int
    open: int


def is_nested(plan: Plan) -> bool:
    return plan.problem.nesting.mode in (NESTING_MODE_RECTANGLES, NESTING_MODE_SHAPES)


def title(plan: Plan) -> str:
    return "Production plan" if plan.is_timed else "Cutting plan"


def subtitle(plan: Plan) -> str:
    start = f" · from {when(plan.local(plan.start))}" if plan.is_timed and plan.released else ""
    zone = f" · times in {plan.zone}" if plan.is_timed else ""
    return f"{plan.stamp} · {plan.name} · {counted(len(plan.jobs), 'job')}{start}{zone}"


def figures(plan: Plan) -> list[Figure]:
    metrics, found = plan.metrics, []
    if area := sum(sheet.area_m2 for sheet in plan.sheets.values()):
        found += [
            Figure("Sheets", Kind.COUNT, metrics.sheet_count),
            Figure("Waste", Kind.AREA, metrics.waste_area_m2),
            Figure("Steel", Kind.MASS, plan.steel_kg),
            Figure("Waste by weight", Kind.MASS, plan.waste_kg),
            Figure("Material used", Kind.SHARE, 1 - metrics.waste_area_m2 / area),
        ]
    if plan.is_timed:
        found += [
            Figure("Late jobs", Kind.COUNT, metrics.late_job_count),
            Figure("Weighted lateness", Kind.DURATION, metrics.weighted_tardiness_seconds),
            Figure("All done", Kind.TIME, plan.local(plan.end)),
        ]
    if plan.has_prices:
        found.append(Figure(plan.in_money("Cost"), Kind.MONEY, metrics.cost))
    return [*found, Figure("Energy, kWh", Kind.NUMBER, metrics.energy_kwh)] if metrics.energy_kwh else found


def findings(plan: Plan) -> list[str]:
    """What a planner should know before the details."""
    lines = []
    if plan.baseline and plan.baseline.id != plan.schedule.id and plan.is_timed:
        policy = "working in due-date order" + (", which breaks hard rules" if _broken(plan.baseline) else "")
        lines.append(f"Beside {policy}: {_trade(plan, plan.metrics, plan.baseline.metrics)}.")
    leanest = min(plan.front, key=lambda one: one.metrics.waste_area_m2, default=None)
    if leanest and leanest.id != plan.schedule.id:
        lines.append(
            f"Beside schedule {leanest.id}, which wastes least: {_trade(plan, plan.metrics, leanest.metrics)}."
        )
    if plan.is_timed and len(plan.problem.work_centers) + len(plan.resources) > 1:
        lines += _bottleneck(plan)
    if hopeless := sum(1 for job in plan.late_jobs if job.report and job.report.delay.never_on_time):
        lines.append(f"{counted(hopeless, 'job')} would be late even in an empty shop.")
    if fixed := Counter(task.status for task in plan.tasks if task.status != "planned"):
        lines.append(f"Fixed tasks: {', '.join(f'{count:,} {status}' for status, count in sorted(fixed.items()))}.")
    if finished := sum(job.is_finished for job in plan.jobs.values()):
        lines.append(f"Finished before this plan: {counted(finished, 'job')}.")
    if plan.sheets:
        lines.append(plan.density_note)
    if plan.sheets and not is_nested(plan):
        lines.append(AREA_ONLY)
    return lines


def _trade(plan: Plan, metrics: Metrics, other: Metrics) -> str:
    return trade(metrics, other, currency=plan.problem.currency)


def _bottleneck(plan: Plan) -> list[str]:
    busy, hours = Counter[str](), Counter[str]()
    for load in _loads(plan):
        busy[load.machine.center_id] += load.work + load.setup
        hours[load.machine.center_id] += load.open
    shares = {center: seconds / hours[center] for center, seconds in busy.items() if seconds}
    center = max(shares, key=shares.__getitem__, default="")
    busiest = max(people_lists.loads(plan), key=lambda load: load.share, default=None)
    if center and busiest and busiest.share > shares[center]:
        return [
            f"The bottleneck is {busiest.resource.id}, busy for {busiest.share:.0%} of the working hours. "
            f"The busiest work centre is {center}, at {shares[center]:.0%}."
        ]
    return [f"The bottleneck is {center}, busy for {shares[center]:.0%} of its working hours."] if center else []


def _broken(scored: Scored) -> int:
    return len(scored.violations) if isinstance(scored, Schedule) else 0


def points(plan: Plan) -> list[Point]:
    """The front, the baseline, and the plan's own schedule if it is neither."""
    chosen = plan.schedule.id
    found = [Point(one.id, one.metrics, one.id == chosen) for one in plan.front]
    if (policy := plan.baseline) and (plan.is_timed or policy.id == chosen):
        found.append(Point(BASELINE_NAME, policy.metrics, policy.id == chosen, True, _broken(policy)))
    if not any(point.is_chosen for point in found):
        found.insert(0, Point(chosen or "This one", plan.metrics, True, False, _broken(plan.schedule)))
    return found


def front(plan: Plan) -> Table:
    def beside(point: Point) -> str:
        words = "The schedule in these papers" if point.is_chosen else _trade(plan, point.metrics, plan.metrics)
        return f"{words}; breaks {counted(point.broken_rules, 'hard rule')}" if point.broken_rules else words

    timed: list[Column[Point]] = [
        Column("Weighted lateness", Kind.DURATION, lambda one: one.metrics.weighted_tardiness_seconds),
        Column("Late jobs", Kind.COUNT, lambda one: one.metrics.late_job_count),
        Column("All done in", Kind.DURATION, lambda one: one.metrics.makespan_seconds),
        Column("Weighted earliness", Kind.DURATION, lambda one: one.metrics.weighted_earliness_seconds, optional=True),
        Column("Energy, kWh", Kind.NUMBER, lambda one: one.metrics.energy_kwh, optional=True),
    ]
    columns: list[Column[Point]] = [
        Column("Schedule", Kind.NAME, lambda one: one.name),
        Column("Sheets", Kind.COUNT, lambda one: one.metrics.sheet_count, optional=True),
        Column("Waste", Kind.AREA, lambda one: one.metrics.waste_area_m2, optional=not plan.sheets),
        Column(plan.in_money("Cost"), Kind.MONEY, lambda one: one.metrics.cost, optional=True),
        *(timed if plan.is_timed else ()),
        Column("Beside this schedule", Kind.TEXT, beside),
    ]
    about = "The best trade-offs that the search found." if plan.front else "There are no alternatives."
    return table("Alternatives", about, points(plan), columns, mark=lambda point: point.is_chosen)


def _loads(plan: Plan) -> list[Load]:
    loads, open_seconds = [], dict[WorkingHours, int]()
    for machine in plan.own_machines:
        if machine.hours not in open_seconds:
            open_seconds[machine.hours] = sum(end - start for start, end in machine.hours.open(plan.start, plan.end))
        busy, setup, counted_until = 0, 0, plan.start  # facts may overlap, or lie before the start
        for task in machine.tasks:
            worked = sum(max(0, end - max(start, counted_until)) for start, end in task.spans)
            setup += min(worked, max(0, task.setup_seconds - max(0, counted_until - task.start)))
            busy, counted_until = busy + worked, max(counted_until, task.end)
        loads.append(Load(machine, busy - setup, setup, open_seconds[machine.hours]))
    return loads


def machine_load(plan: Plan) -> Table:
    columns: list[Column[Load]] = [
        Column("Machine", Kind.NAME, lambda one: one.machine.id),
        Column("Work centre", Kind.NAME, lambda one: one.machine.center_id),
        Column("Tasks", Kind.COUNT, lambda one: len(one.machine.tasks)),
        Column("Work", Kind.DURATION, lambda one: one.work),
        Column("Setup", Kind.DURATION, lambda one: one.setup),
        Column("Idle", Kind.DURATION, lambda one: one.open - one.work - one.setup),
        Column("Busy", Kind.SHARE, lambda one: (one.work + one.setup) / max(1, one.open)),
    ]
    return table("Machine load", "In working hours, from the start of the plan to its end.", _loads(plan), columns)
