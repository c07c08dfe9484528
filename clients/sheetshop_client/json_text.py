"""Write a message as proto3 JSON, with every field that has no presence.

protobuf's own writer asks the descriptors about every value anew, and would take longer over a front than the search
does. Here each kind of message is looked at once.
"""

import functools
import json
import math
from collections.abc import Callable
from datetime import datetime, timedelta
from json.encoder import encode_basestring_ascii as quoted
from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message

Writer = Callable[[Any], str]

_EPOCH = datetime(1970, 1, 1)


def to_json(message: Message) -> str:
    return _message_writer(message.DESCRIPTOR)(message)


@functools.cache
def _message_writer(descriptor: Descriptor) -> Writer:
    if descriptor.full_name in _WRITTEN_AS_TEXT:
        return _WRITTEN_AS_TEXT[descriptor.full_name]
    fields = [(one.name, f'"{one.json_name}": ', one.has_presence, _field_writer(one)) for one in descriptor.fields]

    def write(message: Any) -> str:
        members = []
        for name, key, may_be_absent, text_of in fields:
            if not may_be_absent or message.HasField(name):
                members.append(key + text_of(getattr(message, name)))
        return f"{{{', '.join(members)}}}"

    return write


def _field_writer(field: FieldDescriptor) -> Writer:
    if field.message_type and field.message_type.GetOptions().map_entry:
        text_of = _value_writer(field.message_type.fields_by_name["value"])
        return lambda entries: f"{{{', '.join(f'{quoted(key)}: {text_of(entries[key])}' for key in sorted(entries))}}}"
    text_of = _value_writer(field)
    return (lambda values: f"[{', '.join(map(text_of, values[:]))}]") if field.is_repeated else text_of


def _value_writer(field: FieldDescriptor) -> Writer:
    if field.message_type:
        return _message_writer(field.message_type)
    if field.enum_type:
        names = {value.number: value.name for value in field.enum_type.values}
        return lambda number: json.dumps(names.get(number, number))  # a newer server may know more
    return _SCALARS[field.type]


def _double(value: float) -> str:
    return repr(value) if math.isfinite(value) else quoted(json.dumps(value))


@functools.lru_cache(maxsize=2**16)  # one task ends when the next starts
def _instant(seconds: int) -> str:
    return f'"{(_EPOCH + timedelta(0, seconds)).isoformat()}Z"'


def _timestamp(time: Any) -> str:
    return quoted(time.ToJsonString()) if time.nanos else _instant(time.seconds)


def _duration(length: Any) -> str:
    return quoted(length.ToJsonString()) if length.nanos else f'"{length.seconds}s"'


_WRITTEN_AS_TEXT = {"google.protobuf.Timestamp": _timestamp, "google.protobuf.Duration": _duration}
_SCALARS: dict[int, Writer] = {
    FieldDescriptor.TYPE_STRING: quoted,
    FieldDescriptor.TYPE_BOOL: lambda value: "true" if value else "false",
    FieldDescriptor.TYPE_DOUBLE: _double,
    FieldDescriptor.TYPE_INT32: str,
    FieldDescriptor.TYPE_UINT32: str,
    FieldDescriptor.TYPE_INT64: lambda value: f'"{value}"',
}
