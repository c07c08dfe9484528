"""What is wrong with an input, and where."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from sheetshop_solver.model import limits

_SHOWN_LENGTH = 60
_NAMES_LISTED = 10


@dataclass(frozen=True, slots=True)
class Fault:
    """`field` is a path in the API's JSON names, such as `jobs[17].weight`; `description` gives place and cause."""

    field: str
    description: str


class InvalidInputError(ValueError):
    """A problem or its options were refused. `faults` holds every reason."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
        super().__init__(faults[0].description + more)
        self.faults = faults


class Place(NamedTuple):
    """A part of the input, and the id that its user knows it by."""

    path: str
    name: str = ""

    def __truediv__(self, field: str) -> "Place":
        return Place(f"{self.path}.{field}" if self.path else field, self.name)

    def fault(self, cause: str) -> Fault:
        return Fault(self.path, f"{self.path} ({shown(self.name)}): {cause}" if self.name else f"{self.path}: {cause}")


def shown(text: str) -> str:
    """A user's text, short and without control characters, for use in a message."""
    clipped = text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + "…"
    if clipped.isprintable():
        return clipped
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in clipped)


def listed(names: Sequence[str]) -> str:
    """The first few of a user's names."""
    more = f" and {len(names) - _NAMES_LISTED:,} more" if len(names) > _NAMES_LISTED else ""
    return ", ".join(map(shown, names[:_NAMES_LISTED])) + more


def stamp(seconds: int) -> str:
    if not limits.EARLIEST_TIME <= seconds <= limits.LATEST_TIME:
        return "a time beyond the year 9999"
    return (datetime(1970, 1, 1) + timedelta(seconds=seconds)).isoformat() + "Z"
