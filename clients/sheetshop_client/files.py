"""Read a message from a JSON file, however an editor saved it."""

import json
import os
from pathlib import Path
from typing import Any, TypeVar

from google.protobuf.message import Message

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Result
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_client.errors import InvalidInputError
from sheetshop_client.json_fields import JsonObject, fill

Kind = TypeVar("Kind", bound=Message)

FILE_BYTES = 256 * 2**20
FAULTS_LISTED = 1_000


def read_problem(path: str | os.PathLike[str]) -> Problem:
    """Read a problem in proto3 JSON. Raises `InvalidInputError` with the line or the field of every fault."""
    return read_message(path, Problem())


def read_message(path: str | os.PathLike[str], message: Kind) -> Kind:
    return _filled(message, _parse(_decode(_read(Path(path)))))


def read_schedule(path: str | os.PathLike[str], schedule_id: str | None = None) -> Schedule:
    """Read a schedule, or pick one from a result. `schedule_id` says which, if the result has several."""
    value = _parse(_decode(_read(Path(path))))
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


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        name = encoding.upper().removesuffix("-SIG")
        raise _refusal(f"line {line}: the text is not valid {name}; save the file as UTF-8") from None


def _parse(text: str) -> Any:
    if not text.strip():
        raise _refusal("is empty")
    try:
        return json.loads(text, object_pairs_hook=JsonObject)
    except json.JSONDecodeError as error:
        raise _refusal(f"line {error.lineno}, column {error.colno}: {_syntax_cause(error)}") from None
    except RecursionError:
        raise _refusal("is nested too deeply to be a problem") from None
    except ValueError:
        raise _refusal("holds a number with thousands of digits") from None


def _syntax_cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not after.strip() or error.msg.startswith("Unterminated"):
        return "the file ends in the middle of its JSON"
    if before.endswith(",") and after[0] in "]}":
        return f"JSON allows no comma before {after[0]}"
    if after.startswith(("//", "/*", "#")):
        return "JSON allows no comments"
    if after[0] in "'‘’“”„":  # noqa: RUF001
        return f'JSON needs straight double quotes ("), not {after[0]}'
    return f"this is not valid JSON: {error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}"
