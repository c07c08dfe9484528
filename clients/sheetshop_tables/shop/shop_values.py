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
from sheetshop_tables.vocabulary.language_files import spellings
from sheetshop_tables.vocabulary.units import DURATION, LENGTH
from sheetshop_tables.vocabulary.words import NO, YES, any_of, word

_CLOCK = re.compile(r"([0-9]{1,2})(?:[:.h]([0-9]{2})(?::00)?)? ?(?:([ap])\.?m\.?|uhr|h)?", re.IGNORECASE)
_TIME_ALONE = re.compile(r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?", re.IGNORECASE)
_CURRENCY = re.compile(r"^(?:[A-Z]{0,2}[$€£¥]|[A-Z]{3})\s*|\s*(?:[$€£¥]|[A-Z]{3}|[Ee]uros?)$|[.,]-(?= |$)")
_PER = re.compile(rf"\s*(?:/|\b(?:{any_of('per')})\b)\s*", re.IGNORECASE)
# What a price may be for, in the field's own unit.
_PRICES: dict[str, dict[str, float]] = {
    "price": {},
    "price_per_kg": {"kg": 1, "t": 1000, "tonne": 1000, "lb": 0.45359237},
    "cost_per_hour": {name: size / DURATION["h"] for name, size in DURATION.items() if size < DURATION["d"]},
}
_LIGHTEST_KG_M3 = 25  # any less must be in g/cm³, in which the densest metal has 23


def duration(text: str, *, is_whole: bool = True) -> str:
    def no_unit() -> float:
        if text.strip("0."):
            raise CellError(f"{quoted(text)} needs a unit, as in 90 s, 4 min or 1.5 h")
        return 1

    if re.fullmatch(r"[0-9]+\.?[0-9]*s", text):
        return text
    seconds = measure(text, DURATION, no_unit, lambda: ".")
    return f"{whole_seconds(seconds)}s" if is_whole else f"{seconds:.6f}s"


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


def scalar(text: str, field: FieldDescriptor, decimal_mark: str) -> Any:
    if field.enum_type:
        # SHEET for WORK_CENTER_MODE_SHEET, and Mon for MONDAY.
        key = squashed(text)
        for one in field.enum_type.values:
            short = one.name.rpartition("_")[2].lower()
            names = (one.name, short, short[:3], f"{short}s", short.removesuffix("s"), *spellings("shopModes", short))
            if key in (*map(squashed, names), str(one.number)):
                return one.name
    elif field.cpp_type == FieldDescriptor.CPPTYPE_BOOL and word(text) in YES | NO:
        return word(text) in YES
    elif field.name == "usable_fraction" and text.endswith("%"):
        return round(measure(text[:-1].strip(), {}, lambda: 0.01, lambda: "."), 12)
    elif field.name in _PRICES:
        return _price(text, field.name, decimal_mark)
    elif field.name in _READERS:
        return _READERS[field.name](text)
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


def _price(text: str, name: str, decimal_mark: str) -> float:
    """1.20, €1,20, 90 EUR/h or 950 per t. A point is a decimal point, as in JSON, unless the shop says otherwise."""
    amount, *per = _PER.split(text, maxsplit=1)
    if not (size := _PRICES[name].get(squashed(per[0])) if per else 1):
        unit = {"price": "one sheet", "price_per_kg": "a kg, a t or a lb", "cost_per_hour": "an hour"}[name]
        raise CellError(f"{quoted(text)} must be the price of {unit}")
    amount = _CURRENCY.sub("", amount)
    return measure(amount, {}, lambda: 1, lambda: decimal_mark or "." * ("," not in amount)) / size


def _density(text: str) -> float:
    number, is_per_litre = re.subn(r" ?(?:g/cm|kg/dm|t/m)[3³]$", "", re.sub(r" ?kg/m[3³]$", "", text))
    value = measure(number, {}, lambda: 1000 if is_per_litre else 1, lambda: ".")
    if 0 < value < _LIGHTEST_KG_M3:
        raise CellError(f"{quoted(text)} is too light for kg/m³; steel has 7850, or 7.85 g/cm3")
    return round(value, 6)


def _angle(text: str) -> float:
    """`any` is a step of 0. `none` would be the opposite, so it is no angle."""
    if squashed(text) in map(squashed, spellings("words", "anyAngle")):
        return 0
    return measure(re.sub(r" ?(?:°|deg|degrees|grad)$", "", text, flags=re.IGNORECASE), {}, lambda: 1, lambda: ".")


def _speed(text: str) -> float:
    """In mm a second."""
    length, *per = _PER.split(re.sub("(?i)ipm$", "inch/min", text), maxsplit=1)
    if not per or squashed(per[0]) not in DURATION or length[-1:].isdigit():
        raise CellError(f"{quoted(text)} needs a unit, as in 6 m/min, 6000 mm/min, 100 mm/s or 240 ipm")
    if not (speed := measure(length, LENGTH, lambda: 1, lambda: ".") / DURATION[squashed(per[0])]):
        raise CellError("must be above 0")
    return speed


_READERS = {"density_kg_m3": _density, "rotation_step_deg": _angle, "speed": _speed}
