"""What is wrong with an input, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

_SHOWN_LENGTH = 60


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


@dataclass(frozen=True, slots=True)
class Place:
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
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in clipped)
