"""A result on standard output."""

import sys
from collections.abc import Callable

from google.protobuf.message import Message
from rich import box
from rich.console import Console
from rich.table import Table

from sheetshop.v1 import run_pb2
from sheetshop.v1.schedule_pb2 import Metrics, Schedule
from sheetshop_cli.output.changes import change_count, print_changes
from sheetshop_cli.output.wording import counted, duration, plain
from sheetshop_client.json_text import to_json

CONFLICTS_SHOWN = 20
STOPPED = {
    run_pb2.STOP_REASON_TIME_LIMIT: "Stopped at the time limit",
    run_pb2.STOP_REASON_MAX_GENERATIONS: "Stopped at the last generation",
    run_pb2.STOP_REASON_CANCELLED: "Cancelled",
    run_pb2.STOP_REASON_OPTIMAL: "Proven optimal",
    run_pb2.STOP_REASON_STALLED: "Stopped improving",
    run_pb2.STOP_REASON_COMPLETED: "Done",
}

Columns = dict[str, Callable[[Schedule], str]]


def print_json(message: Message) -> None:
    print(to_json(message))


def plain_table(first: str, *others: str) -> Table:
    table = Table(first, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for heading in others:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def print_table(table: Table) -> None:
    """Whole, even if the terminal is narrower."""
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = max(console.width, console.measure(table, options=console.options.update_width(500)).maximum)
    console.print(table)


def print_front(result: run_pb2.Result, currency: str = "") -> None:
    run, columns = result.run, _columns(result, currency)
    table = plain_table("Schedule", *columns)
    kept = [result.kept] if result.HasField("kept") else []
    for schedule in (*kept, *(result.schedules or [result.nearest])):
        table.add_row(schedule.id, *(cell(schedule) for cell in columns.values()))
    cells = ("" if name in ("vs EDD", "Proven") else cell(result.baseline) for name, cell in columns.items())
    table.add_row("EDD baseline", *cells, style="italic")
    print_table(table)
    if kept:
        print_changes(result)
    seconds = (run.end_time.ToNanoseconds() - run.start_time.ToNanoseconds()) / 1e9
    work = f" and {counted(run.progress.generation, 'generation')}" if run.progress.generation else ""
    print(f"\n{STOPPED.get(run.stop_reason, 'Stopped')} after {duration(seconds)}{work}, seed {run.options.seed}.")
    if result.schedules:
        first = result.schedules[0]
        bottleneck = "".join(filter(str.isprintable, first.bottleneck_work_center_id))
        if first.bottleneck_resource_id:
            bottleneck = f"{plain(first.bottleneck_resource_id)}, and the busiest work centre is {bottleneck}"
        sheets, late = counted(run.bounds.sheet_count, "sheet"), duration(run.bounds.weighted_tardiness_seconds)
        print(f"The bottleneck is {bottleneck}. No schedule has less than {sheets} or {late} of tardiness.")
    print("Tardiness is weighted. EDD is the shop's earliest-due-date policy.")
    print("Add --json for every schedule's sheets and tasks, and why each late job is late.")


def _columns(result: run_pb2.Result, currency: str) -> Columns:
    objectives, baseline = result.run.options.objectives, result.baseline
    columns: Columns = {
        "Sheets": lambda schedule: f"{schedule.metrics.sheet_count:,}",
        "Waste": lambda schedule: f"{schedule.metrics.waste_area_m2:,.2f} m²",
        "Tardiness": lambda schedule: duration(schedule.metrics.weighted_tardiness_seconds),
        "vs EDD": lambda schedule: _change(schedule.metrics, baseline.metrics),
        "Late jobs": lambda schedule: f"{schedule.metrics.late_job_count:,}",
        "All done in": lambda schedule: duration(schedule.metrics.makespan_seconds),
    }
    if run_pb2.OBJECTIVE_EARLINESS in objectives:
        columns["Earliness"] = lambda schedule: duration(schedule.metrics.weighted_earliness_seconds)
    if run_pb2.OBJECTIVE_ENERGY in objectives:
        columns["Energy"] = lambda schedule: f"{schedule.metrics.energy_kwh:,.1f} kWh"
    if run_pb2.OBJECTIVE_COST in objectives or baseline.metrics.cost:
        columns[f"Cost, {plain(currency[:12])}" if currency else "Cost"] = lambda schedule: (
            f"{schedule.metrics.cost:,.2f}"
        )
    if baseline.HasField("movement"):
        columns["Changes"] = lambda one: f"{change_count(one.movement):,}"
        columns["Moved"] = lambda one: (
            f"{one.movement.moved_operation_count:,} of {one.movement.compared_operation_count:,}"
        )
    if baseline.violations or result.nearest.violations or result.kept.violations:
        columns["Broken rules"] = lambda schedule: f"{len(schedule.violations):,}"
    if any(schedule.HasField("proof") for schedule in result.schedules):
        columns["Proven"] = lambda one: (
            "yes" if one.proof.proven else f"≥ {duration(one.proof.tardiness_bound_seconds)}"
        )
    return columns


def _change(metrics: Metrics, baseline: Metrics) -> str:
    if metrics.weighted_tardiness_seconds == baseline.weighted_tardiness_seconds:
        return "same"
    if not baseline.weighted_tardiness_seconds:
        return "more"
    return f"{metrics.weighted_tardiness_seconds / baseline.weighted_tardiness_seconds - 1:+.0%}"


def summary(metrics: Metrics) -> str:
    late, cost = duration(metrics.weighted_tardiness_seconds), f", cost {metrics.cost:,.2f}" if metrics.cost else ""
    return f"{counted(metrics.sheet_count, 'sheet')}, {metrics.waste_area_m2:,.2f} m² waste, {late} tardiness{cost}"


def print_conflicts(run: run_pb2.Run) -> None:
    """On standard error: why there is no schedule."""
    why = run.infeasibility
    if why.proven:
        lines = ["No schedule can keep the hard rules. This is proven:"]
    elif why.conflicts:
        lines = ["No schedule was found that keeps the hard rules, though there may be one. The nearest breaks these:"]
    else:
        lines = [
            "The algorithm found no legal schedule of its own. The baseline is legal, and is given as the nearest."
        ]
    lines += [f"  {conflict.description}" for conflict in why.conflicts[:CONFLICTS_SHOWN]]
    if len(why.conflicts) > CONFLICTS_SHOWN:
        lines.append("  … and more; --json lists them")
    print("\n".join(lines), file=sys.stderr)
