"""Dates and times as people and spreadsheets write them."""

import functools
import re
import zoneinfo
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

from sheetshop_tables.formats.grids import DAY_ZERO, Cell, Styled, squashed
from sheetshop_tables.outcome.errors import CellError, UndecidedError
from sheetshop_tables.outcome.wording import quoted, setting
from sheetshop_tables.values.numbers import plain
from sheetshop_tables.vocabulary.words import DAYS, MONTHS

_ISO = re.compile(r"[2-9][0-9]{3}-[0-9]{2}-[0-9]{2}(?:[ T](?:[01][0-9]|2[0-3]):[0-9]{2}(?::[0-9]{2})?)?")
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |[a-z]{2}\.?,? (?=[0-9])")
_TIME = re.compile(
    r"(?:,? (?:at )?|t)(?P<hour>[0-9]{1,2})"
    r"(?:[:.h](?P<minute>[0-9]{2})(?:[:.](?P<second>[0-9]{2})(?P<fraction>[.,][0-9]+)?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr|h)? ?(?P<zone>z|(?:utc|gmt)? ?[-+][0-9]{1,2}(?::?[0-9]{2})?|utc|gmt|cest|cet)?$"
)
_NUMERIC = re.compile(r"([0-9]{1,4})([-/. ]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{1,2})\.?")
_NAMED = (
    re.compile(r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?[-/. ]*(?P<month>[^\W\d]+)[-/., ]*(?P<year>[0-9]{4}|[0-9]{2})"),
    re.compile(r"(?P<month>[^\W\d]+)[-/. ]*(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?[-/., ]+(?P<year>[0-9]{4}|[0-9]{2})"),
    re.compile(r"(?P<year>[0-9]{4})[-/. ]+(?P<month>[^\W\d]+)[-/. ]+(?P<day>[0-9]{1,2})"),
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])([01]?[0-9])(?::?([0-5][0-9]))?")
_FIXED = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2}
_SERIAL = re.compile(r"[0-9]{5}(?:[.,][0-9]+)?")
_SERIALS = range(25_569, 2_958_466)  # 1970 to 9999
_LONGEST = 60

DateOrder = Callable[[], str]  # "dmy", "mdy" or "ymd"; "" if nothing settles it


class Moment(NamedTuple):
    clock: datetime  # with a zone only if the cell names one
    has_time: bool


def iso_moment(text: str) -> Moment | None:
    """By far the commonest form, which is ten times as fast this way."""
    try:
        return Moment(datetime.fromisoformat(text), len(text) > 10) if _ISO.fullmatch(text) else None
    except ValueError:
        return None


def parse_moment(text: str, order: DateOrder) -> Moment:
    spelt = plain(text)
    try:
        if len(spelt) > _LONGEST:
            raise ValueError(text)
        day, time = _split(spelt)
        date = _date(day, order)
        return Moment(_with_time(date, time), True) if time else Moment(date, False)
    except CellError:
        raise
    except (ValueError, OverflowError):
        raise CellError(f"{quoted(text)} is not a date, such as 2027-01-04 or 2027-01-04 14:30") from None


def serial_in(cell: Cell) -> float | None:
    if isinstance(cell, Styled):
        return cell.value if cell.kind == "digits" else None
    if isinstance(cell, float):
        return cell if cell < 1e5 else None  # not 270104 or 20270104
    return float(cell.replace(",", ".")) if _SERIAL.fullmatch(cell) else None


def from_serial(days: float, has_time: bool) -> Moment:
    if not _SERIALS.start <= days <= _SERIALS.stop - 1e-5:
        raise CellError(f"{days:g} is not a date: as a spreadsheet's day number it lies outside 1970 to 9999")
    return Moment(DAY_ZERO + timedelta(seconds=round(days * 86_400)), has_time or days % 1 > 0)


def orders_in(cells: Iterable[Cell]) -> set[str]:
    """The orders of day and month that these cells prove."""
    orders = set()
    for text in {cell[:_LONGEST] for cell in cells if isinstance(cell, str)}:
        if (match := _NUMERIC.fullmatch(_split(plain(text))[0])) and len(match[1]) <= 2:
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                orders.add("dmy" if first > 12 else "mdy")
    return orders


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = re.sub("([0-9]+)年([0-9]+)月([0-9]+)日", r"\1-\2-\3", text)
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    elif (first := re.match(r"([^\W\d]+)\.?,? (?=[0-9]{1,2}\.?[-/. ] ?\w+[-/. ]+\w)", text)) and squashed(
        first[1]
    ) in DAYS:
        text = text[first.end() :]
    text = re.sub(r" (?:de|del|of|um|om|à|alle|a las)(?= )|(?<=^1)(?:er|º|o)\b", "", text)
    time = _TIME.search(text, 6)
    return text[: time.start()] if time else text, time


def _date(text: str, order: DateOrder) -> datetime:
    if match := re.fullmatch("((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})", text):
        return _day(*match.groups())
    if not (match := _NUMERIC.fullmatch(text)):
        named = next((found for pattern in _NAMED if (found := pattern.fullmatch(text))), None)
        if not named:
            raise ValueError(text)
        return _day(named["year"], _month(named["month"]), named["day"])
    first, separator, second, third = match.groups()
    if len(first) == 4 or (len(third) < 4 and order() == "ymd"):
        return _day(first, second, third)
    small, large = sorted((int(first), int(second)))
    own = "dmy" if int(first) > 12 or small == large else "mdy" if large > 12 else ""
    chosen = order() if order() in ("dmy", "mdy") else own or ("dmy" if separator == "." else "")
    if not chosen:
        one, other = _day(third, second, first), _day(third, first, second)
        raise UndecidedError(
            f"{quoted(text)} may be {one.day} {one:%B} or {other.day} {other:%B}, and the other dates do not settle "
            f"it; set {setting('dateOrder: day-first')}, or `month-first`"
        )
    if small <= 12 < large <= 31 and own != chosen:
        raise CellError(f"{quoted(text)} is no date with the {'day' if chosen == 'dmy' else 'month'} first")
    return _day(third, second, first) if chosen == "dmy" else _day(third, first, second)


def _day(year: str, month: str | int, day: str) -> datetime:
    number = int(year) + (2000 if len(year) == 2 else 0)
    if number < 1900:
        raise ValueError(year)
    return datetime(number, int(month), int(day))


def _month(name: str) -> int:
    start = squashed(name)
    (month,) = (n for n, names in enumerate(MONTHS, 1) if len(start) > 2 and f" {start}" in " ".join(["", *names]))
    return month


def _with_time(date: datetime, time: re.Match[str]) -> datetime:
    hour, minute, second = (int(time[part] or 0) for part in ("hour", "minute", "second"))
    if max(minute, second) > 59 or (hour, minute, second) > ((12, 59, 59) if time["half"] else (24, 0, 0)):
        raise ValueError(time[0])
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"] == "p")
    fraction = float((time["fraction"] or "0").replace(",", "."))
    clock = date + timedelta(hours=hour, minutes=minute, seconds=second + fraction)
    if not (name := time["zone"]):
        return clock
    if not (zone := timezone(timedelta(hours=_FIXED[name])) if name in _FIXED else zone_named(name)):
        raise ValueError(name)
    return clock.replace(tzinfo=zone)


@functools.cache
def zone_names() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones() - {"localtime", "Factory"}}


def zone_named(name: str) -> tzinfo | None:
    """From an IANA name or an offset, such as UTC+1."""
    name = name.strip().lower()
    if name in ("utc", "gmt"):
        return UTC
    if offset := _OFFSET.fullmatch(name):
        return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    return zoneinfo.ZoneInfo(zone_names()[name]) if name in zone_names() else None
