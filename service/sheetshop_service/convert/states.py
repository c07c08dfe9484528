"""How a run's message begins and ends."""

import time
import uuid

from sheetshop.v1 import run_pb2
from sheetshop.v1.run_pb2 import Run

UNDER_WAY = (run_pb2.RUN_STATE_QUEUED, run_pb2.RUN_STATE_RUNNING)


def accepted(options: run_pb2.Options, request_id: str) -> Run:
    run = Run(id=uuid.uuid4().hex, state=run_pb2.RUN_STATE_QUEUED, options=options, request_id=request_id)
    run.create_time.FromMicroseconds(time.time_ns() // 1000)
    run.options.ClearField("hint")  # it may be larger than a reply can be
    return run


def has_ended(run: Run) -> bool:
    return run.state not in UNDER_WAY


def copy(run: Run) -> Run:
    return Run.FromString(run.SerializeToString())


def ended(run: Run, outcome: Run) -> Run:
    result = copy(run)
    result.MergeFrom(outcome)
    result.end_time.GetCurrentTime()
    return result


def cancelled() -> Run:
    """The outcome of a run that was cancelled before it had a front."""
    return Run(state=run_pb2.RUN_STATE_CANCELLED, stop_reason=run_pb2.STOP_REASON_CANCELLED)


def failed(reason: str) -> Run:
    return Run(state=run_pb2.RUN_STATE_FAILED, error=reason)
