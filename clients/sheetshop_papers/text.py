"""Users' names and the plan's values, as they are printed."""

import re
from collections.abc import Sequence
from datetime import datetime

from sheetshop_papers.hours import is_repeated

# Control characters, line breaks, overrides of the writing direction, and what XML does not allow.
_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    r"""With what cannot be shown written out, as \n or \x07."""
    return _UNSEEN.sub(lambda found: ascii(found[0])[1:-1], text)


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def listed(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def number(value: float, decimals: int = 2) -> str:
    """Without trailing zeros."""
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def size(length_mm: float, width_mm: float) -> str:
    return f"{number(length_mm)} × {number(width_mm)} mm"


def clock(moment: datetime) -> str:
    return f"{moment:%H:%M %Z}" if is_repeated(moment) else f"{moment:%H:%M}"


def day(moment: datetime, year: bool = True) -> str:
    return f"{moment:%a} {moment.day} {moment:%b}" + (f" {moment.year}" if year else "")


def when(moment: datetime, year: bool = True) -> str:
    return f"{day(moment, year)} {clock(moment)}"
