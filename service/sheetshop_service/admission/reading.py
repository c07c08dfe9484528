"""From a call's bytes to its request, and from a reply to JSON."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from google.protobuf import json_format
from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import DecodeError, Message

from sheetshop import json_fields, json_syntax
from sheetshop.v1.run_pb2 import Basis, Run
from sheetshop_service.admission import census
from sheetshop_service.admission.basis import basis_faults
from sheetshop_service.errors import BadRequestError
from sheetshop_solver import Fault
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place

JSON_FAULTS = 10_000  # reading stops there


@dataclass(frozen=True)
class Packed:
    """A message that the server only passes on. An examiner's function gets it unpacked."""

    kind: type[Message]
    body: bytes

    def unpacked(self) -> Any:
        return self.kind.FromString(self.body)


@dataclass(frozen=True, kw_only=True)
class Sent:
    """A request with a problem, and the little that the server's own process needs to know of it."""

    request: Packed
    job_count: int
    request_id: str
    basis: Basis | None  # without its schedule
    heartbeat_interval: Duration
    digest: bytes  # the same for a repeated request


def read(kind: type[Message], body: bytes, is_json: bool) -> Any:
    """Raises `BadRequestError`."""
    request = kind()
    try:
        if is_json:
            census.check_json(body, request.DESCRIPTOR)  # type: ignore[arg-type]
            _fill(request, json_syntax.parse(json_syntax.decode(body, "request"), "request"))
        else:
            census.check_binary(body, request.DESCRIPTOR)  # type: ignore[arg-type]
            request.ParseFromString(body)
    except (DecodeError, ValueError) as error:
        cause = str(error) if is_json else f"is not a valid {request.DESCRIPTOR.name}"
        raise BadRequestError([Place("request").fault(cause)]) from None
    return request


def _fill(request: Message, value: Any) -> None:
    """A problem's faults have paths from the problem, however they were found."""
    if faults := json_fields.fill(request, value, JSON_FAULTS):
        raise BadRequestError(
            [
                Fault(one.field.removeprefix("problem."), one.description.removeprefix("problem."))
                if one.field
                else Place("request").fault(one.description)
                for one in faults
            ]
        )


def opened(kind: type[Message], body: bytes, is_json: bool) -> Sent:
    """For a request with a problem. Raises `BadRequestError`."""
    request = read(kind, body, is_json)
    fields = {field.name: value for field, value in request.ListFields()}
    if (basis := fields.get("basis")) and (faults := list(basis_faults(basis))):
        raise BadRequestError(faults)
    interval = fields.get("heartbeat_interval", Duration())
    return Sent(
        request=Packed(kind, request.SerializeToString() if is_json else body),
        job_count=len(request.problem.jobs),
        request_id=fields.get("request_id", "")[: limits.NAME_LENGTH + 1],
        basis=basis and Basis(**{field.name: value for field, value in basis.ListFields() if field.name != "schedule"}),
        heartbeat_interval=Duration(seconds=interval.seconds, nanos=interval.nanos),
        digest=_digest(request, fields) if hasattr(request, "request_id") else b"",
    )


def _digest(request: Any, fields: Mapping[str, Any]) -> bytes:
    """Each part on its own, so that options left out and options left empty are the same."""
    parts = [request.problem, request.options, *([request.basis] if "basis" in fields else [])]
    parts += [Run(labels=request.labels)] if request.labels else []
    return b"".join(hashlib.sha256(part.SerializeToString(deterministic=True)).digest() for part in parts)


def as_json(message: Message) -> bytes:
    return json.dumps(json_format.MessageToDict(message, always_print_fields_with_no_presence=True)).encode()
