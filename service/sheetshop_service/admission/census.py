"""Count the entries of a request before it is read. An empty job takes 2 bytes to send, and over 100 to hold."""

import functools
import json
import re
from array import array
from collections import Counter, defaultdict
from dataclasses import dataclass

from google.protobuf.descriptor import Descriptor, FieldDescriptor

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.admission import schedules
from sheetshop_service.errors import OversizeError
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place

HARMLESS_BYTES = 500_000  # however they are filled
OTHER_ENTRIES = 2_000_000  # of any list that has no limit of its own, over all its messages
FIELDS = 20_000_000
JSON_OBJECTS, JSON_VALUES = 3_000_000, 8_000_000

LIMITS = {
    "Problem.jobs": ("jobs", limits.JOBS),
    "Problem.work_centers": ("work centres", limits.WORK_CENTERS),
    "Problem.sheet_types": ("sheet types", limits.SHEET_TYPES),
    "Problem.calendars": ("calendars", limits.CALENDARS),
    "Job.operations": ("operations", limits.OPERATIONS),
    "Job.after_job_ids": ("links between jobs", limits.LINKS),
    "Job.labels": ("labels", limits.JOBS * limits.LABELS),
    "Operation.machine_durations": ("machine durations", limits.MACHINE_DURATIONS),
    "WorkCenter.machines": ("machines", limits.MACHINES),
    "WorkCenter.changeovers": ("changeovers", limits.CHANGEOVERS),
    "Machine.closures": ("closures of machines", limits.CLOSURES),
    "Calendar.shifts": ("shifts", limits.CALENDARS * limits.SHIFTS),
    "Fixed.sheets": ("fixed sheets", limits.OPERATIONS),
    "Fixed.tasks": ("fixed tasks", limits.OPERATIONS),
    "Schedule.tasks": ("tasks", schedules.TASKS),
    "Schedule.sheets": ("sheets", schedules.SHEETS),
    "Schedule.jobs": ("jobs", limits.JOBS),
    "Schedule.machines": ("machines", limits.MACHINES),
    "Sheet.parts": ("lots on sheets", schedules.PARTS),
    "Part.placements": ("placements", limits.NESTED_PARTS),
}


@dataclass(frozen=True, eq=False)
class _Field:
    """A list, or a message with a list somewhere in it."""

    json_name: str
    what: str
    limit: int
    is_packed: bool
    inner: Descriptor | None


def _too_many(path: str, what: str, limit: int) -> OversizeError:
    return OversizeError(
        [Place(path.removeprefix("problem.")).fault(f"there are more {what} than the limit of {limit:,}")]
    )


@functools.cache
def _counted(message: Descriptor) -> dict[int, _Field]:
    """By number."""
    found = {}
    for field in message.fields:
        inner = field.message_type if field.message_type and _counted(field.message_type) else None
        if inner or field.is_repeated:
            what, limit = LIMITS.get(f"{message.name}.{field.name}", ("entries", OTHER_ENTRIES))
            is_packed = not field.message_type and field.cpp_type != FieldDescriptor.CPPTYPE_STRING
            found[field.number] = _Field(field.json_name, what, limit, is_packed, inner)
    return found


def check_binary(body: bytes, request: Descriptor) -> None:
    """Raises `OversizeError`, or `ValueError` if it is no message. It goes level by level, and stops at a limit."""
    level = [(request, "", array("q", (0, len(body))))] if len(body) > HARMLESS_BYTES else []
    steps = 0
    while level:
        message, path, edges = level.pop(0)
        fields, counts = _counted(message), Counter[_Field]()
        inner: dict[_Field, array[int]] = defaultdict(lambda: array("q"))
        for at, end in zip(edges[::2], edges[1::2], strict=True):
            while at < end:
                number, start, at = _next_field(body, at)
                if (steps := steps + 1) > FIELDS:
                    raise _too_many("request", "fields", FIELDS)
                if field := fields.get(number):
                    counts[field] += max(1, at - start) if field.is_packed else 1
                    if counts[field] > field.limit:
                        raise _too_many(path + field.json_name, field.what, field.limit)
                    if field.inner and start < at:
                        inner[field].extend((start, at))
        level += [(f.inner, f"{path}{f.json_name}.", spans) for f, spans in inner.items() if f.inner]


def _next_field(body: bytes, at: int) -> tuple[int, int, int]:
    """Its number, and where its content starts and ends. Only a field with a length has any."""
    try:
        tag, at = (body[at], at + 1) if body[at] < 128 else _varint(body, at)
        if (form := tag & 7) in (1, 5):
            return tag >> 3, (at := at + (8 if form == 1 else 4)), at
        value, at = (body[at], at + 1) if body[at] < 128 else _varint(body, at)
    except IndexError:
        raise ValueError from None
    if form not in (0, 2):  # proto3 has no groups
        raise ValueError
    return tag >> 3, at, at + value if form else at


def _varint(body: bytes, at: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(body[at : at + 10]):
        value |= (byte & 127) << 7 * count
        if byte < 128:
            return value, at + count + 1
    raise ValueError


_PROBLEM_LISTS = {
    name: (field.json_name, *LIMITS[f"Problem.{field.name}"])
    for field in Problem.DESCRIPTOR.fields
    if f"Problem.{field.name}" in LIMITS
    for name in (field.name, field.json_name)
}
_LIST_START = re.compile(rf'"({"|".join(_PROBLEM_LISTS)})"\s*:\s*\[\s*')
_COMMA = re.compile(r"\s*,\s*")


def check_json(text: str) -> None:
    """Raises `OversizeError`. Brackets and commas inside a text count too, but no real request comes near."""
    if len(text) <= HARMLESS_BYTES:
        return
    if text.count("{") + text.count("[") > JSON_OBJECTS:
        raise _too_many("request", "objects and lists", JSON_OBJECTS)
    if text.count(",") > JSON_VALUES:
        raise _too_many("request", "values", JSON_VALUES)
    at = 0
    while found := _LIST_START.search(text, at):
        path, what, limit = _PROBLEM_LISTS[found[1]]
        count, at = _entries(text, found.end(), limit + 1)
        if count > limit:
            raise _too_many(path, what, limit)


def _entries(text: str, at: int, most: int) -> tuple[int, int]:
    """Their number, and where they end. They are read one by one and dropped. A fault is left to the reader."""
    skip, count = json.JSONDecoder().raw_decode, 0
    while count < most and not text.startswith("]", at):
        try:
            count, at = count + 1, skip(text, at)[1]
        except (ValueError, RecursionError):
            return count, len(text)
        if not (comma := _COMMA.match(text, at)):
            break
        at = comma.end()
    return count, at
