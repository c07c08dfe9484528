"""What people type in a shop file, spelt out as the fields of a Problem. Every value stays text."""

import re
from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor

from sheetshop.json_syntax import JsonObject
from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.shop.keys import SHORT_KEYS, field_named
from sheetshop_tables.shop.text import Empty
from sheetshop_tables.values.needs import names_in, needs_in
from sheetshop_tables.vocabulary.words import DAYS, any_of

DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_CLOCK = r"[0-9]{1,2}(?:[:.h][0-9]{2})?(?: ?[ap]\.?m\.?)?"
_TO = rf"(?: ?[-–] ?| ?\.\. ?| (?:{any_of('to')}) )"
_HOURS = re.compile(rf"(?:(.*?)[ ,:]+)??({_CLOCK}){_TO}({_CLOCK})", re.IGNORECASE)
_SIZE = re.compile(r"([0-9][^x×*]*?) ?[x×*] ?([0-9][^x×*]*?)(?: ?[x×*] ?([0-9][^x×*]*))?", re.IGNORECASE)
_PERIOD = re.compile(r" (?:to|until|-|–) |(?<=:[0-9]{2})(?<!:[0-9]{2}:[0-9]{2})[-–](?=[0-9]{1,2}:[0-9]{2}$)")
_DELIVERY = re.compile(rf"([0-9]+)(?: ?[x×]| \w+)??(?: (?:{any_of('on')})|:| ?@) (.+)", re.IGNORECASE)
_NAMED = ("Machine", "Resource")  # which may have nothing but a name
_LONGEST = 200


def spelt_out(tree: Any, kind: Descriptor) -> Any:
    """Whatever has the wrong shape passes unchanged, to be refused where it is read."""
    if isinstance(tree, str) and tree:
        tree = _from_text(tree, kind.name)
    if not isinstance(tree, JsonObject):
        return tree
    pairs = JsonObject()
    resources: list[Any] = []  # people and tools may each have a list, under a key of their own
    resource_keys: set[str] = set()
    for key, value in tree:
        is_short = squashed(key) in SHORT_KEYS and isinstance(value, str) and kind.name in ("SheetType", "Shift")
        if is_short and isinstance(two := _from_text(value, kind.name), JsonObject):
            pairs.extend(pair for pair in two if pair[0] != "id")
        elif (field := field_named(kind, key)) and field.name == "resources" and squashed(key) not in resource_keys:
            if not resource_keys:
                pairs.append((field.json_name, resources))
            resource_keys.add(squashed(key))
            resources += _value(value, field) or []
        elif field:
            pairs.append((field.json_name, _value(value, field)))
        else:
            pairs.append((key, value))
    return pairs


def _value(value: Any, field: FieldDescriptor) -> Any:
    kind = field.message_type if field.message_type and not is_text(field) else None
    if not field.is_repeated:
        return spelt_out(value, kind) if kind else value
    if value is None or isinstance(value, Empty):
        return None
    items = value if type(value) is list else [value]
    if field.name == "days":
        return [day for item in items for day in _days(item)]
    if field.name in ("machines", "resources") and isinstance(value, str):
        items = [name.strip() for name in value.split(",") if name.strip()]
    if field.name in ("skills", "needs") and isinstance(value, str):
        items = names_in(value)
    if field.name == "needs":
        items = [need for item in items for need in _needs(item)]
    return [spelt_out(item, kind) for item in items] if kind else items


def is_text(field: FieldDescriptor) -> bool:
    """Whether it is written as one value."""
    return not field.message_type or field.message_type.name in ("Timestamp", "Duration")


def _from_text(text: str, kind: str) -> Any:
    if kind in _NAMED:
        return JsonObject([("id", text)])
    if len(text) > _LONGEST:
        return text
    if kind == "SheetType" and (size := _SIZE.fullmatch(text)):
        sides = [side for side in size.groups() if side]
        unit = re.split("[0-9]", sides[-1])[-1]  # 96 x 48 inch
        sides = [side + unit if side[-1].isdigit() else side for side in sides]
        return JsonObject([("id", text), *zip(("lengthMm", "widthMm", "thicknessMm"), sides, strict=False)])
    if kind == "Shift" and (hours := _HOURS.fullmatch(text)):
        days = [("days", _days(hours[1]))] if hours[1] else []
        return JsonObject([*days, ("start", hours[2]), ("end", hours[3])])
    if kind in ("Closure", "Opening"):
        start, *rest = _PERIOD.split(text, maxsplit=1)
        ends = rest or ([] if ":" in start else [start])  # a date alone is that whole day
        return JsonObject([("startTime", start), *(("endTime", end) for end in ends)])
    if kind == "Delivery" and (delivery := _DELIVERY.fullmatch(text)):
        return JsonObject([("time", delivery[2]), ("count", delivery[1])])
    return text


def _needs(item: Any) -> list[Any]:
    if not isinstance(item, str) or not item:
        return [item]
    return [JsonObject([("skill", skill), *[("setupOnly", "yes")] * is_short]) for skill, is_short in needs_in(item)]


def _days(text: Any) -> list[Any]:
    """Mon-Fri, or `Mo, Mi, Fr`. What is not understood stays as it is."""
    if not isinstance(text, str) or len(text) > _LONGEST:
        return [text]
    days = []
    for part in re.split(r"[,;/&+ ]+", re.sub(_TO, "-", text.lower()).strip(", ")):
        ends = [DAYS.get(squashed(name), -1) for name in part.split("-")]
        if -1 in ends or len(ends) > 2:
            return [text]
        days += [DAY_NAMES[(ends[0] + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return days
