"""What the client raises."""

from collections.abc import Sequence
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2

from sheetshop.v1.run_pb2 import Run
from sheetshop.v1.scheduler_pb2 import Fault


class SheetshopError(Exception):
    """The base of every error that the client raises."""


class InvalidInputError(SheetshopError):
    """A file or a request was refused. `faults` holds the first 1,000 or so of its `fault_count` faults."""

    def __init__(self, faults: Sequence[Fault], fault_count: int | None = None) -> None:
        self.faults = list(faults)
        self.fault_count = fault_count or len(faults)
        lines = [fault.description for fault in faults]
        if self.fault_count > len(faults):
            lines.append(f"… and {self.fault_count - len(faults):,} more")
        super().__init__("\n".join(lines))


class ServiceError(SheetshopError):
    """A call ended with a status other than OK."""

    def __init__(self, code: grpc.StatusCode, message: str) -> None:
        super().__init__(f"{code.name}: {message}")
        self.code, self.message = code, message


class RunFailedError(SheetshopError):
    """A run ended without a schedule."""

    def __init__(self, run: Run) -> None:
        cause = f"failed: {run.error}" if run.error else "was cancelled before it had a schedule"
        super().__init__(f"run {run.id} {cause}")
        self.run = run


def error_from(call: Any) -> SheetshopError:
    """Our error for a failed gRPC call, sync or async."""
    faults, count = [], None
    for key, value in call.trailing_metadata() or ():
        for detail in status_pb2.Status.FromString(value).details if key == "grpc-status-details-bin" else ():
            if detail.Unpack(request := error_details_pb2.BadRequest()):
                faults = [Fault(field=one.field, description=one.description) for one in request.field_violations]
            elif detail.Unpack(info := error_details_pb2.ErrorInfo()) and "faultCount" in info.metadata:
                count = int(info.metadata["faultCount"])
    return InvalidInputError(faults, count) if faults else ServiceError(call.code(), call.details() or "")
