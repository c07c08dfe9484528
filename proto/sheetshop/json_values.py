"""Single values in proto3 JSON. Each reader raises `ValueError`, or one of `FAILURES`, for what is not one.

protobuf's own readers lean on Python's `int` and `float`, which take "1_5" for 15, and "1.0E7s" for one second.
"""

import math
import re
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

FAILURES = (ValueError, TypeError, ArithmeticError)

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,4})?", re.ASCII)
_DURATION = re.compile(r"([+-]?)(\d{1,12})(?:\.(\d*))?s", re.ASCII)
_TIME = re.compile(
    r"(\d{4})-(\d\d?)-(\d\d?)T(\d\d?):(\d\d?):(\d\d?)(?:\.(\d{1,9}))?(?:Z|([+-])([01]?\d|2[0-3]):([0-5]\d))", re.ASCII
)
_NOT_FINITE = {"NaN": math.nan, "Infinity": math.inf, "-Infinity": -math.inf}
_WHOLE = {
    FieldDescriptor.CPPTYPE_INT32: range(-(2**31), 2**31),
    FieldDescriptor.CPPTYPE_ENUM: range(-(2**31), 2**31),
    FieldDescriptor.CPPTYPE_UINT32: range(2**32),
    FieldDescriptor.CPPTYPE_INT64: range(-(2**63), 2**63),
}
_TIMES, _LONGEST = range(-62_135_596_800, 253_402_300_800), 315_576_000_000


def scalar(field: FieldDescriptor, value: Any) -> Any:
    kind = field.cpp_type
    if kind == FieldDescriptor.CPPTYPE_STRING and isinstance(value, str):
        return value.encode().decode()  # refuses half a surrogate pair
    if kind == FieldDescriptor.CPPTYPE_BOOL and isinstance(value, bool):
        return value
    if field.enum_type and isinstance(value, str) and value in field.enum_type.values_by_name:
        return field.enum_type.values_by_name[value].number
    if isinstance(value, str) and kind == FieldDescriptor.CPPTYPE_DOUBLE and value in _NOT_FINITE:
        return _NOT_FINITE[value]
    if isinstance(value, bool) or (isinstance(value, str) and not _NUMBER.fullmatch(value)):
        raise ValueError
    if kind == FieldDescriptor.CPPTYPE_DOUBLE and math.isfinite(number := float(value)):
        return number
    if kind in _WHOLE and not (field.enum_type and isinstance(value, float)):
        exact = Decimal(value) if isinstance(value, str) else value
        if abs(exact) < 2**64 and exact == int(exact) and int(exact) in _WHOLE[kind]:
            return int(exact)
    raise ValueError


def wanted(field: FieldDescriptor) -> str:
    if field.enum_type:
        return "one of " + ", ".join(one.name for one in field.enum_type.values if one.number)
    if whole := _WHOLE.get(field.cpp_type):
        return f"a whole number {'up to' if whole.start else 'from 0 to'} {whole[-1]:,}"
    return {FieldDescriptor.CPPTYPE_STRING: "text in quotes", FieldDescriptor.CPPTYPE_BOOL: "true or false"}.get(
        field.cpp_type, "a number"
    )


def duration(text: Any) -> tuple[int, int]:
    """Seconds and nanoseconds."""
    if not (found := _DURATION.fullmatch(text)) or int(found[2]) > _LONGEST:
        raise ValueError
    seconds, nanos = divmod(int(found[2]) * 10**9 + round(float(f"0.{found[3] or 0}") * 1e9), 10**9)
    return (-seconds, -nanos) if found[1] == "-" else (seconds, nanos)


def timestamp(text: Any) -> tuple[int, int]:
    """Seconds since 1970, and nanoseconds."""
    if not (found := _TIME.fullmatch(text)):
        raise ValueError
    year, month, day, hour, minute, second = map(int, found.groups()[:6])
    seconds = int(datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp())
    if found[8]:
        seconds -= int(f"{found[8]}{int(found[9]) * 3600 + int(found[10]) * 60}")
    if seconds not in _TIMES:
        raise ValueError
    return seconds, int((found[7] or "").ljust(9, "0"))
