"""The keys of a shop file: a Problem's fields and the cutting speeds, each under all its names."""

import functools
from typing import Any

from google.protobuf import descriptor_pool, duration_pb2, message_factory
from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field
from google.protobuf.descriptor_pb2 import FileDescriptorProto

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.vocabulary.language_files import LANGUAGES, spellings

# What else people call a key, both squashed.
OTHER_NAMES = {
    squashed(key): tuple(map(squashed, spellings("shopKeys", key)))
    for language in LANGUAGES.values()
    for key in language["shopKeys"]
}
SHORT_KEYS = (*OTHER_NAMES["size"], *OTHER_NAMES["hours"])  # each stands for two fields


def _cutting() -> Descriptor:
    """The service never sees the speeds. As a message of their own, they are read and edited like the rest."""
    duration = duration_pb2.Duration.DESCRIPTOR
    file = FileDescriptorProto(name="shop_file.proto", package="shop", syntax="proto3", dependency=[duration.file.name])
    speed = file.message_type.add(name="CuttingSpeed")
    for name in ("material", "work_center_id", "machine_id"):
        speed.field.add(name=name, number=len(speed.field) + 1, type=Field.TYPE_STRING)
    for name in ("thickness_mm", "speed"):  # in mm a second
        speed.field.add(name=name, number=len(speed.field) + 1, type=Field.TYPE_DOUBLE)
    speed.field.add(name="pierce_duration", number=len(speed.field) + 1, type_name=f".{duration.full_name}")
    speeds = file.message_type.add(name="Cutting").field.add(name="cutting_speeds", number=1)
    speeds.label, speeds.type_name = Field.LABEL_REPEATED, ".shop.CuttingSpeed"
    pool: Any = descriptor_pool.DescriptorPool()
    pool.AddSerializedFile(duration.file.serialized_pb)
    pool.Add(file)
    kind: Descriptor = pool.FindMessageTypeByName("shop.Cutting")
    return kind


Cutting: Any = message_factory.GetMessageClass(_cutting())


def field_named(kind: Descriptor, key: str) -> FieldDescriptor | None:
    return _fields(kind).get(squashed(key))


@functools.cache
def _fields(kind: Descriptor) -> dict[str, FieldDescriptor]:
    fields = [*kind.fields, *(Cutting.DESCRIPTOR.fields if kind is Problem.DESCRIPTOR else ())]
    own = {squashed(field.name): field for field in fields}
    others = {other: field for name, field in own.items() for other in OTHER_NAMES.get(name, ())}
    return others | {name.removesuffix("mm"): field for name, field in own.items()} | own
