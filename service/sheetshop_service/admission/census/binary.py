"""Count the lists of a binary request.

A step in Python for each field would take seconds. So the bytes are cut into pieces, and protobuf reads each piece as
a stand-in, whose lists hold their entries unread. Those entries, joined, are again a message.
"""

import functools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as FieldProto
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.message_factory import GetMessageClass

from sheetshop_service.admission.census.lists import Counted, counted

PIECE_BYTES = 2**16


def _tag(form: int) -> bytes:
    short, long = (re.escape(bytes(range(first + form, first + 128, 8))) for first in (0, 128))
    return rb"(?:[%s]|[%s][\x80-\xff]{0,3}+.)" % (short, long)


_SHORT_CONTENT = b"|".join(b"%s.{%d}" % (re.escape(bytes([length])), length) for length in range(128))
_SHORT_FIELDS = re.compile(
    rb"(?:%s(?:%s)|%s[\x80-\xff]{0,9}+.|%s.{8}|%s.{4})*+" % (_tag(2), _SHORT_CONTENT, _tag(0), _tag(1), _tag(5)),
    re.DOTALL,
)


def check(body: bytes, request: Descriptor) -> None:
    _count(memoryview(body), request, "", Counter(), is_one=True)


def _count(
    body: memoryview, message: Descriptor, path: str, in_all: Counter[tuple[str, Counted]], is_one: bool
) -> None:
    """`body` is one such message, or several that have been joined."""
    here = Counter[Counted]()
    for one, count, content in _lists(body, message):
        here[one] += count
        in_all[path, one] += count
        one.check(path, in_all[path, one], here[one] if is_one else 0)
        if one.inner and content:
            _count(content, one.inner, f"{path}{one.field.json_name}.", in_all, is_one=count == 1)


def _lists(body: memoryview, message: Descriptor) -> Iterator[tuple[Counted, int, memoryview | None]]:
    """A list, a number of its entries, and their content."""
    fields, start, at = counted(message), 0, 0
    while at < len(body):
        at = _SHORT_FIELDS.match(body, at, start + PIECE_BYTES).end()  # type: ignore[union-attr]
        number, content, end = _next_field(body, at) if at < len(body) else (0, at, at)
        is_large = end - content > PIECE_BYTES
        if is_large or end >= min(len(body), start + PIECE_BYTES):
            piece = _stand_in(message).FromString(body[start : at if is_large else end].tobytes())
            for field, entries in piece.ListFields():
                one = fields[field.number]
                yield one, len(entries), memoryview(b"".join(entries)) if one.inner else None
            start = end
        if is_large and (large := fields.get(number)):
            yield large, end - content if _is_packed(large.field) else 1, body[content:end]
        at = end


@functools.cache
def _stand_in(message: Descriptor) -> Any:
    file, pool = FileDescriptorProto(name="stand_in.proto", syntax="proto3"), DescriptorPool()
    fields = file.message_type.add(name="StandIn").field
    for number, one in counted(message).items():
        kind = one.field.type if _is_packed(one.field) else FieldProto.TYPE_BYTES
        kind = FieldProto.TYPE_INT32 if kind == FieldProto.TYPE_ENUM else kind
        fields.add(name=one.field.name, number=number, label=FieldProto.LABEL_REPEATED, type=kind)
    pool.Add(file)
    return GetMessageClass(pool.FindMessageTypeByName("StandIn"))


def _is_packed(field: FieldDescriptor) -> bool:
    return not field.message_type and field.cpp_type != FieldDescriptor.CPPTYPE_STRING


def _next_field(body: memoryview, at: int) -> tuple[int, int, int]:
    """Its number, and where its content starts and ends. Only a field with a length has any."""
    tag, at = _varint(body, at)
    if (form := tag & 7) in (1, 5):
        return tag >> 3, (at := at + (8 if form == 1 else 4)), at
    value, at = _varint(body, at)
    if form not in (0, 2):  # proto3 has no groups
        raise ValueError
    return tag >> 3, at, at + value if form else at


def _varint(body: memoryview, at: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(body[at : at + 10]):
        value |= (byte & 127) << 7 * count
        if byte < 128:
            return value, at + count + 1
    raise ValueError
