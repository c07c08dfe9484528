"""One value of a shop file, from the text that was typed to proto3 JSON. The field decides what the text means."""

import re
from collections.abc import Callable
from datetime import timedelta, tzinfo
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.values.dates import parse_moment, zone_names
from sheetshop_tables.values.numbers import measure, whole_seconds
from sheetshop_tables.vocabulary.units import DURATION, LENGTH
from sheetshop_tables.vocabulary.words import NO, YES, word

_CLOCK = re.compile(r"([0-9]{1,2})(?:[:.h]([0-9]{2})(?::00)?)? ?(?:([ap])\.?m\.?|uhr|h)?", re.IGNORECASE)
_TIME_ALONE = re.compile(r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?", re.IGNORECASE)


def duration(text: str) -> str:
    def no_unit() -> float:
        if text.strip("0."):
            raise CellError(f"{quoted(text)} needs a unit, as in 90 s, 4 min or 1.5 h")
        return 1

    if re.fullmatch(r"[0-9]+\.?[0-9]*s", text):
        return text
    return f"{whole_seconds(measure(text, DURATION, no_unit, lambda: '.'))}s"


def instant(text: str, start: str | None, date_order: str, zone: Callable[[], tzinfo]) -> str:
    """`start` is given for the end of a period. A date alone then ends with its day, and a time alone follows it."""
    if start and _TIME_ALONE.fullmatch(text):
        first = parse_moment(start, lambda: date_order).clock
        clock = parse_moment(f"{first:%Y-%m-%d} {text}", lambda: "").clock.replace(tzinfo=first.tzinfo)
        is_next_day = clock <= first
    else:
        clock, has_time = parse_moment(text, lambda: date_order)
        is_next_day = start is not None and not has_time
    if is_next_day and clock.year < 9999:
        clock += timedelta(days=1)
    return (clock if clock.tzinfo else clock.replace(tzinfo=zone())).isoformat()


def scalar(text: str, field: FieldDescriptor) -> Any:
    if field.enum_type:
        # SHEET for WORK_CENTER_MODE_SHEET, and Mon for MONDAY.
        key = squashed(text)
        for one in field.enum_type.values:
            short = one.name.rpartition("_")[2].lower()
            if key in (squashed(one.name), short, short[:3], f"{short}s", short.removesuffix("s"), str(one.number)):
                return one.name
    elif field.cpp_type == FieldDescriptor.CPPTYPE_BOOL and word(text) in YES | NO:
        return word(text) in YES
    elif field.name == "usable_fraction" and text.endswith("%"):
        return round(measure(text[:-1].strip(), {}, lambda: 0.01, lambda: "."), 12)
    elif field.cpp_type == FieldDescriptor.CPPTYPE_DOUBLE:
        units = LENGTH if field.name.endswith("_mm") else {"kw": 1, "w": 0.001} if field.name.endswith("_kw") else {}
        value = measure(text, units, lambda: 1, lambda: ".")
        return value if text[-1:].isdigit() else round(value, 6)  # as a table does, so that 96 inch fit 96 inch
    elif field.cpp_type == FieldDescriptor.CPPTYPE_INT32 and re.fullmatch(r"[0-9]{1,15}(\.0*)?", text):
        return int(float(text))
    elif field.name in ("start", "end") and (clock := _CLOCK.fullmatch(text)):
        hour = (
            int(clock[1]) % 12 + 12 * (clock[3].lower() == "p") if clock[3] and int(clock[1]) <= 12 else int(clock[1])
        )
        return f"{hour:02}:{clock[2] or '00'}"
    elif field.name == "time_zone":
        return zone_names().get(text.lower(), text)
    return text
