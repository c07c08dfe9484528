"""How jobs and runs are named on every page."""

from sheetshop.v1 import run_pb2
from sheetshop.v1.problem_pb2 import Job
from sheetshop_ui.widgets.elements import text

STATES = {
    run_pb2.RUN_STATE_QUEUED: ("Waiting", "busy"),
    run_pb2.RUN_STATE_RUNNING: ("Searching", "busy"),
    run_pb2.RUN_STATE_SUCCEEDED: ("Done", "good"),
    run_pb2.RUN_STATE_CANCELLED: ("Stopped", ""),
    run_pb2.RUN_STATE_FAILED: ("Failed", "bad"),
    run_pb2.RUN_STATE_INFEASIBLE: ("No legal plan", "bad"),
}


def state_chip(state: run_pb2.RunState.ValueType) -> None:
    words, mood = STATES[state]
    text(words, f"chip {mood}", "span")


def part_of(job: Job) -> str:
    size = f"{job.part_length_mm:g} × {job.part_width_mm:g} mm" if job.part_length_mm else ""
    return size or (f"{job.part_area_mm2 / 1e6:.3g} m²" if job.part_area_mm2 else "")


def material_of(job: Job) -> str:
    return f"{job.material} {job.thickness_mm:g} mm" if job.thickness_mm else job.material
