"""Fill a message from parsed proto3 JSON.

protobuf's own parser stops at the first fault, and lets a repeated key replace the earlier one in silence. So the
structure is walked here, and protobuf reads only the values.
"""

import difflib
import functools
import json
from typing import Any

from google.protobuf import json_format
from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message

from sheetshop.v1.scheduler_pb2 import Fault

_WRITTEN_AS_TEXT = {
    "google.protobuf.Timestamp": 'a time with its zone, such as "2027-01-04T06:00:00Z" or "2027-01-04T07:00:00+01:00"',
    "google.protobuf.Duration": 'a number of seconds in quotes with an s, such as "90s"',
}
_SCALARS = {
    FieldDescriptor.CPPTYPE_STRING: "text in quotes",
    FieldDescriptor.CPPTYPE_BOOL: "true or false",
    FieldDescriptor.CPPTYPE_DOUBLE: "a number",
    FieldDescriptor.CPPTYPE_UINT32: "a whole number from 0 to 4,294,967,295",
}
_SHOWN_LENGTH = 60


class JsonObject(list[tuple[str, Any]]):
    """An object's keys and values in order, repeats included."""


def fill(message: Message, value: Any) -> list[Fault]:
    """Every fault of `value`. With none, `message` holds it."""
    reader = _Reader()
    reader.read_message(message, value, "", "")
    return reader.faults


class _Reader:
    def __init__(self) -> None:
        self.faults: list[Fault] = []

    def _refuse(self, path: str, owner: str, cause: str) -> None:
        place = f"{path} ({_shown(owner)[1:-1]})" if owner else path
        self.faults.append(Fault(field=path, description=f"{place}: {cause}" if place else cause))

    def read_message(self, message: Any, value: Any, path: str, owner: str) -> None:
        if message.DESCRIPTOR.full_name in _WRITTEN_AS_TEXT:
            try:
                message.FromJsonString(value)
            except (ValueError, TypeError, AttributeError, OverflowError):
                self._refuse(
                    path, owner, f"must be {_WRITTEN_AS_TEXT[message.DESCRIPTOR.full_name]}, not {_shown(value)}"
                )
            return
        if not isinstance(value, JsonObject):
            self._refuse(path, owner, f"must be an object in {{ }}, not {_shown(value)}")
            return
        message.SetInParent()
        owner = next((item for key, item in value if key == "id" and isinstance(item, str)), owner)
        fields, seen = _fields(message.DESCRIPTOR), set()
        for key, item in value:
            field = fields.get(key)
            at = f"{path}{'.' if path else ''}{field.json_name if field else _shown(key)[1:-1]}"
            if field is None:
                self._refuse(at, owner, f"there is no such field{_hint(message.DESCRIPTOR, key[:_SHOWN_LENGTH])}")
            elif field.name in seen:
                self._refuse(at, owner, "is given twice")
            elif item is not None and field.containing_oneof and message.WhichOneof(field.containing_oneof.name):
                self._refuse(
                    at,
                    owner,
                    f"cannot be given with {fields[message.WhichOneof(field.containing_oneof.name)].json_name}",
                )
            elif item is not None:
                seen.add(field.name)
                self._read_field(message, field, item, at, owner)

    def _read_field(self, message: Any, field: FieldDescriptor, value: Any, path: str, owner: str) -> None:
        kind = field.message_type
        if kind and kind.GetOptions().map_entry:
            self._read_map(getattr(message, field.name), value, path, owner)
        elif field.is_repeated and type(value) is not list:
            self._refuse(path, owner, f"must be a list in [ ], not {_shown(value)}")
        elif field.is_repeated:
            for index, item in enumerate(value):
                if kind:
                    self.read_message(getattr(message, field.name).add(), item, f"{path}[{index}]", owner)
                else:
                    getattr(message, field.name).extend(self._scalar(message, field, [item], f"{path}[{index}]", owner))
        elif kind:
            self.read_message(getattr(message, field.name), value, path, owner)
        else:
            setattr(message, field.name, self._scalar(message, field, value, path, owner))

    def _read_map(self, entries: Any, value: Any, path: str, owner: str) -> None:
        if not isinstance(value, JsonObject):
            self._refuse(path, owner, f"must be an object in {{ }}, not {_shown(value)}")
            return
        for key, item in value:
            at = f"{path}[{_shown(key)}]"
            if key != key.encode(errors="replace").decode():
                self._refuse(at, owner, "is not valid text")
            elif key in entries:
                self._refuse(at, owner, "is given twice")
            else:
                self.read_message(entries[key], item, at, owner)

    def _scalar(self, message: Message, field: FieldDescriptor, value: Any, path: str, owner: str) -> Any:
        if field.cpp_type == FieldDescriptor.CPPTYPE_STRING and isinstance(value, str) and value.isascii():
            return value  # the usual case, and five times quicker
        scratch, item = type(message)(), value[0] if field.is_repeated else value
        try:
            # protobuf would take true for the number 1, and 1.5 for an enum's first value.
            if isinstance(item, bool) != (field.cpp_type == FieldDescriptor.CPPTYPE_BOOL):
                raise TypeError
            if field.enum_type and isinstance(item, float):
                raise TypeError
            json_format.ParseDict({field.name: value}, scratch)
        except (json_format.ParseError, TypeError, OverflowError):
            wanted = _SCALARS.get(field.cpp_type, "a whole number up to 2,147,483,647")
            if field.enum_type:
                wanted = "one of " + ", ".join(one.name for one in field.enum_type.values if one.number)
            self._refuse(path, owner, f"must be {wanted}, not {_shown(item)}")
        return getattr(scratch, field.name)


@functools.cache
def _fields(descriptor: Descriptor) -> dict[str, FieldDescriptor]:
    return {name: field for field in descriptor.fields for name in (field.name, field.json_name)}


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
