"""A closure or overtime as people type it: one day, `2027-01-04 08:30 to 12:30`, or an end without its date."""

import re
from datetime import timedelta
from typing import Any

from sheetshop_client.json_fields import JsonObject
from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.values.dates import parse_moment

_KEYS = {
    **dict.fromkeys(("starttime", "start", "from"), "startTime"),
    **dict.fromkeys(("endtime", "end", "to", "until"), "endTime"),
}
_BETWEEN = re.compile(r" (?:to|until|-|–) |(?<=:[0-9]{2})[-–](?=[0-9]{1,2}:[0-9]{2}$)(?<!:[0-9]{2}:[0-9]{2}-)")
_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?", re.IGNORECASE)


def period(tree: Any, date_order: str) -> Any:
    """With `startTime` and `endTime`, if it can be read at all."""
    if isinstance(tree, str):
        start, *rest = _BETWEEN.split(tree, maxsplit=1)
        is_whole_day = not rest and not _CLOCK.search(start)
        tree = JsonObject([("startTime", start), *(("endTime", end) for end in ([start] if is_whole_day else rest))])
    if not isinstance(tree, JsonObject):
        return tree
    pairs = [(_KEYS.get(squashed(key), key), value) for key, value in tree]
    start = dict(pairs).get("startTime")
    return JsonObject((key, _dated(one, start, date_order) if key == "endTime" else one) for key, one in pairs)


def _dated(end: Any, start: Any, date_order: str) -> Any:
    """A time of day alone is the next such time after the start."""
    if not isinstance(start, str) or not isinstance(end, str) or not _CLOCK.fullmatch(end):
        return end
    try:
        first = parse_moment(start, lambda: date_order).clock
        last = parse_moment(f"{first:%Y-%m-%d} {end}", lambda: "").clock.replace(tzinfo=first.tzinfo)
        return (last if last > first else last + timedelta(days=1)).isoformat()
    except (CellError, OverflowError):
        return end
