"""Numbers as people write them: 1,5 and 1.5, 1 234, 795 mm, 3/16", 1 h 30 min."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable

from sheetshop_tables.formats.grids import Cell, squashed
from sheetshop_tables.outcome.errors import CellError, UndecidedError
from sheetshop_tables.outcome.wording import quoted, setting
from sheetshop_tables.vocabulary.units import DURATION, LENGTH

_DIGITS = r"(?:[0-9]+(?:[ '][0-9]{3}(?![0-9/]))*(?:[.,][0-9]+)*[.,]?|[.,][0-9]+)"
_TERM = re.compile(
    rf"(?:(?:(?P<whole>[0-9]+)[ -])?(?P<above>[0-9]+)/(?P<below>[0-9]+)|(?P<digits>{_DIGITS})(?P<power>e[-+]?[0-9]+)?)"
    r" ?(?P<unit>(?:sq ?)?[a-zà-ü]+(?:\^?2(?![0-9]))?\.?|\"|')?[ -]?"
)
_PLAIN = re.compile(r"[0-9]{1,20}(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?")  # 1.250 may be over a thousand
_CLOCK = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))? ?([a-z]*)")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:(?:\{mark}[0-9]{{2,3}})*\{mark}[0-9]{{3}})") for mark in ".,"}
_SIGNS = str.maketrans({"−": "-", "\u2044": "/", "”": '"', "“": '"', "\u2019": "'", "\u2032": "'", "~": None})
_SHORT = {'"': "inch", "'": "ft"}
_LONGEST = 60

DecimalMark = Callable[[], str]  # asked only if a number has two readings; "" if nothing settles it


def plain(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text))
    return " ".join(text.translate(_SIGNS).replace("''", '"').lower().split())


def marks_in(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove."""
    texts = (plain(cell) for cell in set(cells) if isinstance(cell, str) and len(cell) <= _LONGEST)
    return {_proven_mark(digits) for text in texts for digits in re.findall(_DIGITS, text)[:1]} - {""}


def _proven_mark(digits: str) -> str:
    marks = re.findall("[.,]", digits.rstrip(".,"))
    if len(set(marks)) == 1 and _GROUPED[marks[0]].fullmatch(digits):
        return "" if len(marks) == 1 else _other(marks[0])
    return marks[-1] if marks else ""


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _number(digits: str, decimal_mark: DecimalMark) -> float:
    digits = digits.rstrip(".,")
    if digits.isdigit():
        return float(digits)
    mark = _proven_mark(digits) or ("." if " " in digits or "'" in digits else decimal_mark())
    if not mark:
        raise UndecidedError(
            f"{quoted(digits)} may be {float(digits.replace(',', '.')):g} or {re.sub('[.,]', '', digits)}, and no "
            f"other number settles it; set {setting('decimalMark: comma')}, or `point`"
        )
    whole, _, fraction = re.sub("[ ']", "", digits).partition(mark)
    if _other(mark) in whole and not _GROUPED[_other(mark)].fullmatch(whole):
        raise ValueError(digits)
    return float(f"{whole.replace(_other(mark), '')}.{fraction}")


def measure(text: str, units: dict[str, float], unit: Callable[[], float], decimal_mark: DecimalMark) -> float:
    """A value of 0 or more, in the base unit of `units`. `unit` gives the size of the column's own."""
    if _PLAIN.fullmatch(text):
        return checked(float(text) * unit())
    spelt = plain(text)
    if spelt.startswith("-") and re.match(_DIGITS, spelt[1:].lstrip()):
        raise CellError(f"{quoted(text)} must not be negative")
    try:
        if len(spelt) > _LONGEST:
            raise ValueError(text)
        if units is DURATION and (clock := _CLOCK.fullmatch(spelt)):
            return _clock(clock, unit)
        return checked(_sum_of_terms(spelt.removeprefix("+"), units, unit, decimal_mark))
    except CellError:
        raise
    except (ValueError, KeyError, ZeroDivisionError):
        example = {id(LENGTH): "a length, such as 795 or 795 mm", id(DURATION): "a time, such as 1.5 min or 90 s"}
        raise CellError(f"{quoted(text)} is not {example.get(id(units), 'a number')}") from None


def days_in(text: str, unit: Callable[[], float], decimal_mark: DecimalMark) -> float:
    """Of a sound duration. They can only be its first term."""
    spelt = plain(text).removeprefix("+")
    if _CLOCK.fullmatch(spelt) or not (term := _TERM.match(spelt)):
        return 0
    size = DURATION.get(squashed(term["unit"])) if term["unit"] else unit()
    return _sum_of_terms(term[0], DURATION, unit, decimal_mark) / DURATION["d"] if size == DURATION["d"] else 0


def _sum_of_terms(text: str, units: dict[str, float], unit: Callable[[], float], decimal_mark: DecimalMark) -> float:
    """Each of several terms has a smaller unit than the one before, as in 4' 6" and 1 h 30 min."""
    total, at, last_size = 0.0, 0, math.inf
    while at < len(text) or not at:
        if not (term := _TERM.match(text, at)):
            raise ValueError(text)
        name = _SHORT.get(term["unit"]) or squashed(term["unit"] or "")
        if not name and (at or term.end() < len(text) or text.endswith("-")):
            raise ValueError(text)
        if units is DURATION and name == "m":
            name = "min"
        size = units[name] if name else unit()
        if size >= last_size or (term["above"] and size not in (LENGTH["inch"], DURATION["h"])):
            raise ValueError(text)
        if term["above"]:
            value = int(term["whole"] or 0) + int(term["above"]) / int(term["below"])
        elif term["power"]:
            value = float(term["digits"].replace(",", ".") + term["power"])
        else:
            value = _number(term["digits"], decimal_mark)
        total, at, last_size = total + value * size, term.end(), size
    return total


def _clock(clock: re.Match[str], unit: Callable[[], float]) -> float:
    """1:30:00 is hours, minutes and seconds. 1:30 is one and a half of the column's unit."""
    first, second, third, name = clock.groups()
    if third:
        return checked(int(first) * 3600 + int(second) * 60 + float(third.replace(",", ".")))
    size = DURATION[name] if name else unit()
    if size not in (DURATION["min"], DURATION["h"]):
        raise ValueError(clock[0])
    return checked((int(first) + int(second) / 60) * size)


def checked(value: float) -> float:
    if value < 0:
        raise CellError(f"{value:g} must not be negative")
    if not value < 1e11:
        raise CellError("is too large a number")
    return value


def whole_seconds(seconds: float) -> int:
    """Rounded up, but not for the last digit of 1.1667 minutes."""
    return math.ceil(round(seconds, 2))
