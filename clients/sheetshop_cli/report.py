"""A result on standard output."""

import json
import sys

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message
from rich import box
from rich.console import Console
from rich.table import Table

from sheetshop.v1 import run_pb2
from sheetshop.v1.schedule_pb2 import Metrics
from sheetshop_cli.wording import counted, duration

STOPPED = {
    run_pb2.STOP_REASON_TIME_LIMIT: "Stopped at the time limit",
    run_pb2.STOP_REASON_MAX_GENERATIONS: "Stopped at the last generation",
    run_pb2.STOP_REASON_CANCELLED: "Cancelled",
    run_pb2.STOP_REASON_OPTIMAL: "Proven optimal",
    run_pb2.STOP_REASON_STALLED: "Stopped improving",
    run_pb2.STOP_REASON_COMPLETED: "Done",
}


def print_json(message: Message) -> None:
    sys.stdout.write(json.dumps(MessageToDict(message, always_print_fields_with_no_presence=True)) + "\n")


def print_front(result: run_pb2.Result) -> None:
    run, baseline = result.run, result.baseline.metrics
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    table.add_column("Schedule")
    for heading in ("Sheets", "Waste", "Tardiness", "vs EDD", "Late jobs", "All done in"):
        table.add_column(heading, justify="right", no_wrap=True)
    for schedule in result.schedules:
        table.add_row(schedule.id, *_cells(schedule.metrics, _change(schedule.metrics, baseline)))
    table.add_row("EDD baseline", *_cells(baseline, ""), style="italic")
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = max(console.width, console.measure(table, options=console.options.update_width(200)).maximum)
    console.print(table)
    seconds = (run.end_time.ToNanoseconds() - run.start_time.ToNanoseconds()) / 1e9
    work = f" and {counted(run.progress.generation, 'generation')}" if run.progress.generation else ""
    console.print(
        f"\n{STOPPED.get(run.stop_reason, 'Stopped')} after {duration(seconds)}{work}, seed {run.options.seed}."
    )
    console.print("Tardiness is weighted. EDD is the shop's earliest-due-date policy.")
    console.print("Add --json for every schedule's sheets and tasks.")


def _cells(metrics: Metrics, change: str) -> list[str]:
    return [
        f"{metrics.sheet_count:,}",
        f"{metrics.waste_area_m2:,.2f} m²",
        duration(metrics.weighted_tardiness_seconds),
        change,
        f"{metrics.late_job_count:,}",
        duration(metrics.makespan_seconds),
    ]


def _change(metrics: Metrics, baseline: Metrics) -> str:
    if metrics.weighted_tardiness_seconds == baseline.weighted_tardiness_seconds:
        return "same"
    if not baseline.weighted_tardiness_seconds:
        return "more"
    return f"{metrics.weighted_tardiness_seconds / baseline.weighted_tardiness_seconds - 1:+.0%}"
