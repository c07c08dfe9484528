"""Build, once for each of the model's classes, the function that fills its message."""

from collections.abc import Callable, Collection
from enum import EnumType
from typing import Any, TypeVar

from google.protobuf.descriptor import Descriptor

from sheetshop_service.convert.fields import NOT_WRITTEN, Pair, members, pairs
from sheetshop_service.convert.source import Source

Filled = TypeVar("Filled")


def writer(message: Descriptor, model: type, but: Collection[str] = ()) -> Callable[[Filled, Any], Filled]:
    """It takes the message `m` and the record `r`, and returns the message. A field that is None is left out."""
    source, lines = Source(), []
    for pair in pairs(message, model):
        if pair.field.name not in {*but, *NOT_WRITTEN.get(message.name, ())}:
            given, choice = f"r.{pair.model.name}", pair.field.containing_oneof
            line = _field(source, pair, f"m.{pair.field.name}", given)
            if pair.may_be_none:
                lines += [f"if {given} is not None:", f"    {line}"]
            elif pair.field.is_repeated or (choice and len(choice.fields) > 1):  # the ones not chosen are empty
                lines += [f"if {given}:", f"    {line}"]
            else:
                lines.append(line)
    function: Callable[[Filled, Any], Filled] = source.function(f"write_{message.name}", "m, r", [*lines, "return m"])
    return function


def _field(source: Source, pair: Pair, target: str, given: str) -> str:
    if pair.irregular.write:
        return f"{source.name_for(pair.irregular.write)}(m, {given})"
    if pair.is_map:
        return f"for key, one in {given}.items(): {_value(source, pair, f'{target}[key]', 'one')}"
    if pair.field.is_repeated and pair.field.message_type:
        return f"for one in {given}: {_value(source, pair, f'{target}.add()', 'one')}"
    if pair.field.is_repeated:
        return f"{target}.extend({_scalar(source, pair, 'one')} for one in {given})"
    return _value(source, pair, target, given) + (f"; {target}.SetInParent()" if pair.is_record else "")


def _value(source: Source, pair: Pair, target: str, given: str) -> str:
    if not (message := pair.value.message_type):
        return f"{target} = {_scalar(source, pair, given)}"
    if pair.is_record:
        return f"{source.name_for(writer(message, pair.kind))}({target}, {given})"
    return f"{target}.FromNanoseconds(round({given} * 1e9))" if pair.kind is float else f"{target}.seconds = {given}"


def _scalar(source: Source, pair: Pair, given: str) -> str:
    if pair.value.enum_type and isinstance(pair.kind, EnumType):
        numbers = {member: number for number, member in members(pair.value.enum_type, pair.kind).items()}
        return f"{source.name_for(numbers)}[{given}]"
    return given
