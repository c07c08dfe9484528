"""Faults of single values."""

import math
from collections.abc import Iterable, Iterator

from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place


def id_faults(places: Iterable[Place]) -> Iterator[Fault]:
    first_use: dict[str, Place] = {}
    for place in places:
        if not place.name:
            yield (place / "id").fault("is missing")
        elif first_use.setdefault(place.name, place) is not place:
            yield (place / "id").fault(f"is also the id of {first_use[place.name].path}")
        yield from name_faults(place, "id", place.name)


def range_faults(place: Place, field: str, value: float, highest: float, lowest: float = 0) -> Iterator[Fault]:
    if not lowest <= value <= highest:
        yield (place / field).fault(f"must be from {lowest:,.0f} to {highest:,.0f}, not {value:g}")


def duration_faults(place: Place, field: str, seconds: int) -> Iterator[Fault]:
    if seconds < 0:
        yield (place / field).fault("must not be negative")
    elif not seconds <= limits.DURATION:
        yield (place / field).fault(f"must be at most {limits.DURATION // 86_400} days, not {seconds:,} s")
    elif seconds != math.floor(seconds):
        yield (place / field).fault(f"must be whole seconds, not {seconds}")


def instant_faults(place: Place, seconds: int) -> Iterator[Fault]:
    if not limits.EARLIEST_TIME <= seconds <= limits.LATEST_TIME:
        yield place.fault("must lie in the years 1 to 9999")
    elif seconds != math.floor(seconds):
        yield place.fault(f"must be whole seconds, not {seconds}")


def name_faults(place: Place, field: str, name: str) -> Iterator[Fault]:
    if len(name) > limits.NAME_LENGTH:
        yield (place / field).fault(f"is longer than {limits.NAME_LENGTH} characters")
