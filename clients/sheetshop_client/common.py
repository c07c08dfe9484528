"""What the sync and the async client share: all but the waiting."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any

import grpc

from sheetshop.v1.run_pb2 import RUN_STATE_QUEUED, RUN_STATE_RUNNING, Progress, Result, Run, RunState
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import (
    ListRunsRequest,
    ValidateProblemResponse,
    WaitRunRequest,
    WatchRunRequest,
    WatchRunResponse,
)
from sheetshop_client.errors import InvalidInputError, RunFailedError, ServiceError

SECONDS_TO_CANCEL = 2  # for a run that its caller has walked away from
LARGEST_PAGE = 500
HEARTBEAT_SECONDS = 15

OnProgress = Callable[[Progress], None]
OnRun = Callable[[Run], None]
Labels = Mapping[str, str] | None
States = Iterable[RunState.ValueType]


def watch_request(run_id: str, after_sequence: int) -> WatchRunRequest:
    request = WatchRunRequest(run_id=run_id, after_sequence=after_sequence)
    request.heartbeat_interval.seconds = HEARTBEAT_SECONDS
    return request


def wait_request(run_id: str, seconds: float | None) -> WaitRunRequest:
    request = WaitRunRequest(run_id=run_id)
    if seconds is not None:
        request.timeout.FromNanoseconds(round(min(seconds, 10**9) * 1e9))
    return request


def deliver(response: WatchRunResponse, request: WatchRunRequest, on_progress: OnProgress | None) -> None:
    """Pass on progress, and note in the request where to resume."""
    if response.HasField("progress"):
        request.after_sequence = response.progress.sequence
        if on_progress:
            on_progress(response.progress)


def page_size(limit: int | None) -> int:
    return min(limit or LARGEST_PAGE, LARGEST_PAGE)


def list_request(
    states: States, since: datetime | None, before: datetime | None, request_id: str, labels: Labels, limit: int | None
) -> ListRunsRequest:
    request = ListRunsRequest(states=states, request_id=request_id, labels=labels, page_size=page_size(limit))
    for field, time in ((request.min_create_time, since), (request.max_create_time, before)):
        if time:
            field.FromDatetime(time.astimezone())  # a time without a zone is local, as elsewhere in Python
    return request


def with_all_faults(error: InvalidInputError, validation: ValidateProblemResponse) -> InvalidInputError:
    """A refusal has room for only its first faults; validation lists the problem's others."""
    others = [fault for fault in error.faults if fault not in validation.errors]
    return InvalidInputError([*others, *validation.errors], error.fault_count)


def schedule_ids(run: Run) -> list[str]:
    """Of every schedule that an ended run has."""
    if run.state in (RUN_STATE_QUEUED, RUN_STATE_RUNNING):
        raise ServiceError(grpc.StatusCode.FAILED_PRECONDITION, f"run {run.id} has not ended")
    if not run.HasField("baseline"):
        raise RunFailedError(run)
    return [summary.id for summary in (run.baseline, *run.front, run.nearest, run.kept) if summary.id]


def result_of(run: Run, schedules: list[Schedule]) -> Result:
    """From the schedules that `schedule_ids` names."""
    by_id = {schedule.id: schedule for schedule in schedules}
    return Result(
        schedules=[by_id[summary.id] for summary in run.front],
        baseline=by_id[run.baseline.id],
        nearest=by_id.get(run.nearest.id),
        kept=by_id.get(run.kept.id),
        run=run,
        notes=run.notes,
    )


def add_page(whole: Any, page: Any) -> None:
    """Append a page's lists. A first entry with the id of the last one so far is the rest of that one."""
    for field, value in page.ListFields():
        if field.message_type and not field.is_repeated and whole.HasField(field.name):
            add_page(getattr(whole, field.name), value)
            page.ClearField(field.name)
        elif field.is_repeated and field.message_type and "id" in field.message_type.fields_by_name:
            entries = getattr(whole, field.name)
            if entries and entries[-1].id == value[0].id:
                add_page(entries[-1], value.pop(0))
    whole.MergeFrom(page)
