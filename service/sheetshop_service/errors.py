"""Why a call is refused, whatever carries it."""

from collections.abc import Sequence

from google.protobuf import any_pb2
from google.rpc import code_pb2, error_details_pb2, status_pb2

from sheetshop_solver import Fault

# Details travel in trailers, which clients cap at 8 KB after base64, beside a percent-encoded copy of the message.
DETAIL_BYTES = 3_500
TEXT_BYTES = 600
FAULTS_LISTED = 1_000


class CallError(Exception):
    """A refusal. Each kind names its status code."""

    code: int = code_pb2.INTERNAL

    def status(self) -> status_pb2.Status:
        message = str(self).encode()[:TEXT_BYTES].decode(errors="ignore")
        return status_pb2.Status(code=self.code, message=message)


class NotFoundError(CallError):
    code = code_pb2.NOT_FOUND


class NotEndedError(CallError):
    code = code_pb2.FAILED_PRECONDITION


class InForceError(CallError):
    code = code_pb2.FAILED_PRECONDITION


class BrokenRulesError(CallError):
    code = code_pb2.FAILED_PRECONDITION


class RevisionError(CallError):
    code = code_pb2.ABORTED


class TooManyShopsError(CallError):
    code = code_pb2.RESOURCE_EXHAUSTED


class RequestIdInUseError(CallError):
    code = code_pb2.ALREADY_EXISTS


class QueueFullError(CallError):
    code = code_pb2.RESOURCE_EXHAUSTED


class TooCostlyError(CallError):
    code = code_pb2.RESOURCE_EXHAUSTED


class UnavailableError(CallError):
    code = code_pb2.UNAVAILABLE


class UnauthenticatedError(CallError):
    code = code_pb2.UNAUTHENTICATED


class NotYoursError(CallError):
    code = code_pb2.PERMISSION_DENIED


class BadRequestError(CallError):
    code = code_pb2.INVALID_ARGUMENT

    def __init__(self, faults: Sequence[Fault], count: int = 0) -> None:
        self.faults, self.count = faults, count or len(faults)
        super().__init__((f"{self.count:,} faults; the first: " if self.count > 1 else "") + faults[0].description)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.faults[:FAULTS_LISTED], self.count)

    def status(self) -> status_pb2.Status:
        """With the faults that fit, and their total."""
        request = error_details_pb2.BadRequest()
        for fault in self.faults:
            request.field_violations.add(field=fault.field, description=fault.description)
            if request.ByteSize() > DETAIL_BYTES:
                del request.field_violations[-1]
                break
        total = {"faultCount": str(self.count)}
        status = super().status()
        for detail in (request, error_details_pb2.ErrorInfo(reason="BAD_REQUEST", domain="sheetshop", metadata=total)):
            packed = any_pb2.Any()
            packed.Pack(detail)
            status.details.append(packed)
        return status


class OversizeError(BadRequestError):
    """A request that holds too much to be read."""
