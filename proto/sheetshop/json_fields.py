"""Fill a message from parsed proto3 JSON.

protobuf's own parser stops at the first fault, lets a repeated key replace the earlier one in silence, and takes
values that the mapping does not allow. So files and HTTP requests are both read here.
"""

import contextlib
import difflib
import functools
import json
import math
from collections.abc import Callable
from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message

from sheetshop import json_values
from sheetshop.json_syntax import JsonObject
from sheetshop.v1.scheduler_pb2 import Fault

_WRITTEN_AS_TEXT = {
    "google.protobuf.Timestamp": 'a time with its zone, such as "2027-01-04T06:00:00Z" or "2027-01-04T07:00:00+01:00"',
    "google.protobuf.Duration": 'a number of seconds in quotes with an s, such as "90s"',
}
_READERS = {"google.protobuf.Timestamp": json_values.timestamp, "google.protobuf.Duration": json_values.duration}
_NEEDS_NO_READING: dict[int, Callable[[Any], bool]] = {
    FieldDescriptor.CPPTYPE_STRING: lambda value: type(value) is str and value.isascii(),
    FieldDescriptor.CPPTYPE_BOOL: lambda value: type(value) is bool,
    FieldDescriptor.CPPTYPE_DOUBLE: lambda value: type(value) in (float, int) and 0 <= value < 2**53,
    FieldDescriptor.CPPTYPE_INT32: lambda value: type(value) is int and 0 <= value < 2**31,
}
_SHOWN_LENGTH = 60


class _EnoughFaultsError(Exception):
    pass


def fill(message: Message, value: Any, most_faults: float = math.inf) -> list[Fault]:
    """Every fault of `value`. With none, `message` holds it."""
    reader = _Reader(most_faults)
    with contextlib.suppress(_EnoughFaultsError):
        reader.read_message(message, value, "", "")
    return reader.faults


class _Field:
    """What a descriptor says, asked only once."""

    def __init__(self, descriptor: FieldDescriptor) -> None:
        kind, oneof = descriptor.message_type, descriptor.containing_oneof
        self.descriptor, self.name, self.json_name = descriptor, descriptor.name, descriptor.json_name
        self.is_message, self.is_repeated = bool(kind), descriptor.is_repeated
        self.map_value = kind.fields_by_name["value"] if kind and kind.GetOptions().map_entry else None
        self.oneof = oneof.name if oneof and len(oneof.fields) > 1 else None
        self.needs_no_reading = _NEEDS_NO_READING.get(descriptor.cpp_type, lambda value: False)


class _Reader:
    def __init__(self, most_faults: float) -> None:
        self.faults: list[Fault] = []
        self._most_faults = most_faults

    def _refuse(self, path: str, owner: str, cause: str) -> None:
        place = f"{path} ({_shown(owner)[1:-1]})" if owner else path
        self.faults.append(Fault(field=path, description=f"{place}: {cause}" if place else cause))
        if len(self.faults) >= self._most_faults:
            raise _EnoughFaultsError

    def read_message(self, message: Any, value: Any, path: str, owner: str) -> None:
        descriptor = message.DESCRIPTOR
        if wanted := _WRITTEN_AS_TEXT.get(descriptor.full_name):
            try:
                message.seconds, message.nanos = _READERS[descriptor.full_name](value)
            except json_values.FAILURES:
                self._refuse(path, owner, f"must be {wanted}, not {_shown(value)}")
            return
        if not isinstance(value, JsonObject):
            self._refuse(path, owner, f"must be an object in {{ }}, not {_shown(value)}")
            return
        message.SetInParent()
        fields, seen, prefix = _fields(descriptor), set(), f"{path}." if path else ""
        for key, item in value:
            if key == "id" and isinstance(item, str):
                owner = item
                break
        for key, item in value:
            field = fields.get(key)
            at = prefix + (field.json_name if field else _shown(key)[1:-1])
            if field is None:
                self._refuse(at, owner, f"there is no such field{_hint(descriptor, key[:_SHOWN_LENGTH])}")
            elif field in seen:
                self._refuse(at, owner, "is given twice")
            elif item is not None and field.oneof and (other := message.WhichOneof(field.oneof)):
                self._refuse(at, owner, f"cannot be given with {fields[other].json_name}")
            elif item is not None:
                seen.add(field)
                self._read_field(message, field, item, at, owner)

    def _read_field(self, message: Any, field: _Field, value: Any, path: str, owner: str) -> None:
        if field.map_value:
            self._read_map(getattr(message, field.name), field.map_value, value, path, owner)
        elif field.is_repeated and type(value) is not list:
            self._refuse(path, owner, f"must be a list in [ ], not {_shown(value)}")
        elif field.is_repeated:
            entries = getattr(message, field.name)
            for index, item in enumerate(value):
                if field.is_message:
                    self.read_message(entries.add(), item, f"{path}[{index}]", owner)
                elif field.needs_no_reading(item):
                    entries.append(item)
                elif (read := self._scalar(field.descriptor, item, f"{path}[{index}]", owner)) is not None:
                    entries.append(read)
        elif field.is_message:
            self.read_message(getattr(message, field.name), value, path, owner)
        elif field.needs_no_reading(value):
            setattr(message, field.name, value)
        elif (read := self._scalar(field.descriptor, value, path, owner)) is not None:
            setattr(message, field.name, read)

    def _read_map(self, entries: Any, kind: FieldDescriptor, value: Any, path: str, owner: str) -> None:
        if not isinstance(value, JsonObject):
            self._refuse(path, owner, f"must be an object in {{ }}, not {_shown(value)}")
            return
        for key, item in value:
            at = f"{path}[{_shown(key)}]"
            if key != key.encode(errors="replace").decode():
                self._refuse(at, owner, "is not valid text")
            elif key in entries:
                self._refuse(at, owner, "is given twice")
            elif kind.message_type:
                self.read_message(entries[key], item, at, owner)
            elif (read := self._scalar(kind, item, at, owner)) is not None:
                entries[key] = read

    def _scalar(self, field: FieldDescriptor, value: Any, path: str, owner: str) -> Any:
        """None for a fault."""
        try:
            return json_values.scalar(field, value)
        except json_values.FAILURES:
            self._refuse(path, owner, f"must be {json_values.wanted(field)}, not {_shown(value)}")


@functools.cache
def _fields(descriptor: Descriptor) -> dict[str, _Field]:
    return {name: field for field in map(_Field, descriptor.fields) for name in (field.name, field.json_name)}


@functools.lru_cache(maxsize=1024)
def _hint(descriptor: Descriptor, key: str) -> str:
    names = {field.json_name.lower(): field.json_name for field in descriptor.fields}
    if matches := difflib.get_close_matches(key.lower(), names, 1):
        return f'; did you mean "{names[matches[0]]}"?'
    return f"; a {descriptor.name} has {', '.join(names.values())}"


def _shown(value: Any) -> str:
    """A value as JSON, short and without control characters."""
    if isinstance(value, list):
        return "an object" if isinstance(value, JsonObject) else "a list"
    if isinstance(value, str):
        text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in value[:_SHOWN_LENGTH])
        return f'"{text}{"…" if len(value) > _SHOWN_LENGTH else ""}"'
    return json.dumps(value)[:_SHOWN_LENGTH]
