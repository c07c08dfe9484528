"""What the sync and the async client share: all but the waiting."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import grpc

from sheetshop.v1.run_pb2 import RUN_STATE_QUEUED, RUN_STATE_RUNNING, Progress, Result, Run
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import SolveResponse, ValidateProblemResponse
from sheetshop_client.errors import InvalidInputError, RunFailedError, ServiceError, error_from

DEFAULT_ADDRESS = "127.0.0.1:50051"

OnProgress = Callable[[Progress], None]
OnRun = Callable[[Run], None]


def channel_options(address: str) -> list[tuple[str, int]]:
    """gRPC would send even a loopback call to the proxy that the environment names."""
    return [("grpc.enable_http_proxy", 0)] if address.startswith(("127.", "localhost:", "[::1]:")) else []


@contextmanager
def our_errors() -> Iterator[None]:
    try:
        yield
    except grpc.RpcError as error:
        raise error_from(error) from None


def deliver(response: SolveResponse, on_progress: OnProgress | None, on_run: OnRun | None) -> None:
    if response.HasField("progress") and on_progress:
        on_progress(response.progress)
    if response.HasField("run") and on_run:
        on_run(response.run)


def with_all_faults(error: InvalidInputError, validation: ValidateProblemResponse) -> InvalidInputError:
    """A refusal has room for only its first faults; validation lists the problem's others."""
    others = [fault for fault in error.faults if fault not in validation.errors]
    return InvalidInputError([*others, *validation.errors], error.fault_count)


def schedule_ids(run: Run) -> list[str]:
    """The baseline's, then the front's or the nearest schedule's."""
    if run.state in (RUN_STATE_QUEUED, RUN_STATE_RUNNING):
        raise ServiceError(grpc.StatusCode.FAILED_PRECONDITION, f"run {run.id} has not ended")
    if not run.HasField("baseline"):
        raise RunFailedError(run)
    return [run.baseline.id, *(summary.id for summary in run.front or [run.nearest])]


def result_of(run: Run, schedules: list[Schedule]) -> Result:
    """From the schedules that `schedule_ids` names."""
    baseline, *others = schedules
    if run.front:
        return Result(schedules=others, baseline=baseline, run=run)
    return Result(nearest=others[0], baseline=baseline, run=run)


def add_page(schedule: Schedule, page: Schedule) -> None:
    if schedule.sheets and page.sheets and schedule.sheets[-1].id == page.sheets[0].id:
        schedule.sheets[-1].parts.extend(page.sheets.pop(0).parts)
    schedule.MergeFrom(page)
