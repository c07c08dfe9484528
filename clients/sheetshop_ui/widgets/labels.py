"""How runs are named on every page."""

from sheetshop.v1 import run_pb2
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
