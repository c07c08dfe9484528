"""Read a message from a JSON file, however an editor saved it."""

import os
from pathlib import Path
from typing import Any, TypeVar

from google.protobuf.message import Message

from sheetshop.json_fields import fill
from sheetshop.json_syntax import JsonObject, decode, parse
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Result
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_client.errors import InvalidInputError

Kind = TypeVar("Kind", bound=Message)

FILE_BYTES = 256 * 2**20
FAULTS_LISTED = 1_000


def read_problem(path: str | os.PathLike[str]) -> Problem:
    """Read a problem in proto3 JSON. Raises `InvalidInputError` with the line or the field of every fault."""
    return read_message(path, Problem())


def read_message(path: str | os.PathLike[str], message: Kind) -> Kind:
    return _filled(message, _json(path))


def read_schedule(path: str | os.PathLike[str], schedule_id: str | None = None) -> Schedule:
    """Read a schedule, or pick one from a result. `schedule_id` says which, if the result has several."""
    value = _json(path)
    if not isinstance(value, JsonObject) or not {"schedules", "baseline", "kept", "run"} & dict(value).keys():
        return _filled(Schedule(), value)
    result = _filled(Result(), value)
    if schedule_id is None and len(result.schedules) == 1:
        return result.schedules[0]
    named = {one.id: one for one in (*result.schedules, result.kept, result.baseline, result.nearest) if one.id}
    if schedule_id not in named:
        raise _refusal(
            f"is a result; give the id of one of its schedules (--schedule-id): {', '.join(map(repr, named))}"
        )
    return named[schedule_id]


def _filled(message: Kind, value: Any) -> Kind:
    if faults := fill(message, value):
        raise InvalidInputError(faults[:FAULTS_LISTED], len(faults))
    return message


def _refusal(cause: str) -> InvalidInputError:
    return InvalidInputError([Fault(description=cause)])


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(FILE_BYTES + 1)
    except OSError as error:
        raise _refusal(f"cannot be read: {error.strerror}") from None
    if len(data) > FILE_BYTES:
        raise _refusal(f"is larger than the limit of {FILE_BYTES // 2**20} MiB")
    return data


def _json(path: str | os.PathLike[str]) -> Any:
    try:
        return parse(decode(_read(Path(path))))
    except ValueError as error:
        raise _refusal(str(error)) from None
