"""An OpenAPI document of the HTTP calls, made from the descriptors and the comments of the .proto files."""

import re
from importlib import metadata, resources
from typing import Any

from google.protobuf.descriptor import Descriptor, EnumDescriptor, FieldDescriptor, MethodDescriptor

from sheetshop_service.transport.calls import SERVICE

Json = dict[str, Any]

_AS_TEXT: dict[str, Json] = {
    "google.protobuf.Timestamp": {"type": "string", "format": "date-time"},
    "google.protobuf.Duration": {"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?s$", "examples": ["90s"]},
}
_SCALARS: dict[int, Json] = {
    FieldDescriptor.TYPE_STRING: {"type": "string"},
    FieldDescriptor.TYPE_BOOL: {"type": "boolean"},
    FieldDescriptor.TYPE_DOUBLE: {"type": "number", "format": "double"},
    FieldDescriptor.TYPE_INT32: {"type": "integer", "format": "int32"},
    FieldDescriptor.TYPE_UINT32: {"type": "integer", "format": "int64", "minimum": 0},
    FieldDescriptor.TYPE_INT64: {"type": "string", "format": "int64"},
}
_REFUSAL = {
    "type": "object",
    "description": "The faults of a bad request are in `details[0].debug.fieldViolations`.",
    "properties": {
        "code": {"type": "string", "examples": ["invalid_argument"]},
        "message": {"type": "string"},
        "details": {"type": "array", "items": {"type": "object"}},
    },
}
_DECLARATION = re.compile(r"((?: *//.*\n)+)( *)(?:(?:message|enum|service|rpc) (\w+)|.*?(\w+) = \d+)")


def document(needs_key: bool) -> Json:
    schemas = _Schemas()
    paths = {f"/{SERVICE.full_name}/{one.name}": {"post": schemas.operation(one)} for one in SERVICE.methods}
    return {
        "openapi": "3.1.0",
        "info": {"title": "sheetshop", "version": metadata.version("sheetshop"), "description": schemas.about(SERVICE)},
        "paths": paths,
        "security": [{"apiKey": []}] if needs_key else [],
        "components": {
            "schemas": dict(sorted(schemas.named.items())),
            "securitySchemes": {"apiKey": {"type": "http", "scheme": "bearer"}},
        },
    }


def _comments() -> dict[str, str]:
    """By full name. The generated descriptors have none, and the linter wants one above each declaration."""
    found, outer = {}, ""
    for file in resources.files("sheetshop.v1").iterdir():
        text = file.read_text("utf-8") if file.name.endswith(".proto") else ""
        for comment, indent, kind_or_call, field in _DECLARATION.findall(text):
            name = f"{outer}.{kind_or_call or field}" if indent else (outer := f"sheetshop.v1.{kind_or_call}")
            found[name] = " ".join(line.strip().removeprefix("// ") for line in comment.splitlines())
    return found


class _Schemas:
    def __init__(self) -> None:
        self.named: Json = {"Refusal": _REFUSAL}
        self._comments = _comments()

    def about(self, declaration: Any) -> str:
        return self._comments.get(declaration.full_name, "")

    def operation(self, method: MethodDescriptor) -> Json:
        kind, about = "application/json", self.about(method)
        if method.server_streaming:
            kind = "application/connect+json"
            about += " This is a Connect stream: a flag byte and four bytes of length come before each message."
        refusal = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}
        return {
            "operationId": method.name,
            "description": about,
            "requestBody": {"required": True, "content": {kind: {"schema": self._reference(method.input_type)}}},
            "responses": {
                "200": {
                    "description": "The reply.",
                    "content": {kind: {"schema": self._reference(method.output_type)}},
                },
                "default": {"description": "A refusal.", "content": refusal},
            },
        }

    def _reference(self, kind: Any) -> Json:
        if kind.name not in self.named:
            self.named[kind.name] = self._enum(kind) if hasattr(kind, "values") else self._message(kind)
        return {"$ref": f"#/components/schemas/{kind.name}"}

    def _enum(self, kind: EnumDescriptor) -> Json:
        meanings = {one.name: self._comments.get(f"{kind.full_name}.{one.name}") for one in kind.values}
        lines = [f"- `{name}`: {meaning}" for name, meaning in meanings.items() if meaning]
        return {"type": "string", "enum": list(meanings), "description": "\n".join([self.about(kind), *lines])}

    def _message(self, kind: Descriptor) -> Json:
        fields = {field.json_name: self._field(field) | {"description": self.about(field)} for field in kind.fields}
        return {"type": "object", "description": self.about(kind), "properties": fields}

    def _field(self, field: FieldDescriptor) -> Json:
        if field.message_type and field.message_type.GetOptions().map_entry:
            return {"type": "object", "additionalProperties": self._value(field.message_type.fields_by_name["value"])}
        return {"type": "array", "items": self._value(field)} if field.is_repeated else self._value(field)

    def _value(self, field: FieldDescriptor) -> Json:
        if kind := field.message_type or field.enum_type:
            return _AS_TEXT.get(kind.full_name) or self._reference(kind)
        return _SCALARS[field.type]
