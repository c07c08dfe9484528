"""How a run's message begins and ends."""

import time
import uuid
from collections.abc import Sequence

from sheetshop.v1 import run_pb2
from sheetshop.v1.run_pb2 import Run

UNDER_WAY = (run_pb2.RUN_STATE_QUEUED, run_pb2.RUN_STATE_RUNNING)
# A run's message is stored with each update and sent whole. Together these stay under 1,000 notes and 250 kB.
NOTES_AT_START, NOTES_AT_END = (980, 200_000), (18, 49_000)


def accepted(options: run_pb2.Options, request_id: str, notes: Sequence[run_pb2.Note] = ()) -> Run:
    run = Run(id=uuid.uuid4().hex, state=run_pb2.RUN_STATE_QUEUED, options=options, request_id=request_id)
    run.create_time.FromMicroseconds(time.time_ns() // 1000)
    run.options.ClearField("hint")  # it may be larger than a reply can be
    run.notes.extend(_first(notes, *NOTES_AT_START))
    return run


def _first(notes: Sequence[run_pb2.Note], most: int, room: int) -> list[run_pb2.Note]:
    """Those that fit, and one that counts the rest."""
    for count, note in enumerate(notes):
        if count == most or (room := room - note.ByteSize()) < 0:
            return [*notes[:count], run_pb2.Note(description=f"… and {len(notes) - count:,} more notes")]
    return list(notes)


def has_ended(run: Run) -> bool:
    return run.state not in UNDER_WAY


def copy(run: Run) -> Run:
    return Run.FromString(run.SerializeToString())


def ended(run: Run, outcome: Run) -> Run:
    result = copy(run)
    result.MergeFrom(outcome)
    del result.notes[len(run.notes) :]
    result.notes.extend(_first(outcome.notes, *NOTES_AT_END))
    result.end_time.GetCurrentTime()
    return result


def cancelled() -> Run:
    """The outcome of a run that was cancelled before it had a front."""
    return Run(state=run_pb2.RUN_STATE_CANCELLED, stop_reason=run_pb2.STOP_REASON_CANCELLED)


def failed(reason: str) -> Run:
    return Run(state=run_pb2.RUN_STATE_FAILED, error=reason)
