"""Build, once for each kind of message, the function that turns it into the model's class."""

from collections.abc import Callable
from dataclasses import MISSING
from enum import EnumType
from typing import Any, TypeVar

from google.protobuf.descriptor import Descriptor
from google.protobuf.message_factory import GetMessageClass

from sheetshop_service.convert.fields import NOT_READ, ROUNDED_DOWN, Pair, members, pairs
from sheetshop_service.convert.source import Source

Model = TypeVar("Model")


class _Source(Source):
    def __init__(self, whole: bool) -> None:
        super().__init__()
        self.whole = whole


def reader(message: Descriptor, model: type[Model], whole: bool = False) -> Callable[[Any], Model]:
    """Its one line is `return Job(id=m.id, weight=m.weight if m.HasField("weight") else 1.0, ...)`.

    If `whole`, it also reads what the solver would work out for itself.
    """
    source, arguments = _Source(whole), []
    for pair in pairs(message, model):
        if whole or pair.field.name not in NOT_READ.get(message.name, ()):
            arguments.append(f"{pair.model.name}={_field(source, pair, 'm')}")
        elif _default(source, pair) is None:
            arguments.append(f"{pair.model.name}={_field(source, pair, source.name_for(GetMessageClass(message)()))}")
    line = f"return {source.name_for(model)}({', '.join(arguments)})"
    function: Callable[[Any], Model] = source.function(f"read_{message.name}", "m", [line])
    return function


def _field(source: _Source, pair: Pair, message: str) -> str:
    """A field that is left out has the model's default, if the model has one."""
    given, default = f"{message}.{pair.field.name}", _default(source, pair)
    if pair.irregular.read:
        return f"{source.name_for(pair.irregular.read)}({given})"
    if pair.is_map:  # sorted, as protobuf's own order differs from one process to the next
        value = f"{{key: {_value(source, pair, f'{given}[key]')} for key in sorted({given})}}"
        return f"{value} if {given} else {default or '{}'}"
    if pair.field.is_repeated:
        one = _value(source, pair, "one")
        values = f"{given}[:]" if one == "one" else f"[{one} for one in {given}[:]]"  # a slice is quicker to go through
        if not pair.is_record:
            return f"tuple({values}) or {default or '()'}"
        return f"{values} or ()" if pair.field.name == "placements" else values  # to equal the solver's own parts
    value = _value(source, pair, given)
    if not default or (pair.is_record and not pair.may_be_none):  # a record that is left out has its own defaults
        return value
    if pair.field.has_presence:
        return f"{value} if {message}.HasField('{pair.field.name}') else {default}"
    return f"{value} if {given} else {default}" if pair.field.enum_type else value


def _default(source: _Source, pair: Pair) -> str | None:
    if pair.model.default is not MISSING:
        return source.name_for(pair.model.default)
    if pair.model.default_factory is not MISSING:
        return f"{source.name_for(pair.model.default_factory)}()"
    return "None" if pair.may_be_none else None


def _value(source: _Source, pair: Pair, given: str) -> str:
    if pair.value.enum_type and isinstance(pair.kind, EnumType):
        return f"{source.name_for(members(pair.value.enum_type, pair.kind))}[{given}]"
    if not (message := pair.value.message_type):
        return given
    if pair.is_record:
        return f"{source.name_for(reader(message, pair.kind, source.whole))}({given})"
    if pair.kind is float:
        return f"{given}.seconds + {given}.nanos / 1e9"
    if {pair.field.name, pair.name} & ROUNDED_DOWN:
        return f"{given}.seconds"
    # Up; but a negative fraction stays negative, so that validation sees it.
    return f"(time := {given}).seconds + ((nanos := time.nanos) > 0) - (nanos < 0)"
