"""What a planner can enter. Instants are seconds since 1970. An entry is never changed, only added or undone."""

from dataclasses import asdict, dataclass
from typing import Any, get_args

Step = tuple[str, str, int]  # sheet id, job id, operation index
Origin = tuple[str, str]  # run id and schedule id; a sheet's id means something else in each plan


@dataclass(frozen=True)
class Due:
    job: str
    due: int | None


@dataclass(frozen=True)
class Pin:
    step: Step
    origin: Origin
    machine: str
    start: int
    end: int
    crew: tuple[str, ...] = ()  # a resource for each of its needs; if empty, those of the plan


@dataclass(frozen=True)
class Unpin:
    step: Step


@dataclass(frozen=True)
class Move:
    """A drag. `at` picks a place in the machine's queue, and the task's times follow from that."""

    step: Step
    origin: Origin
    machine: str
    at: int
    resource: str = ""  # the person or tool in whose lane it was dropped
    instead_of: str = ""  # the one in whose lane it was taken up, unless that was its machine's


@dataclass(frozen=True)
class Tick:
    step: Step


@dataclass(frozen=True)
class Count:
    job: str
    done: tuple[int, ...]  # the good parts that are through each operation
    scrapped: int = 0


@dataclass(frozen=True)
class AsPlanned:
    until: int


@dataclass(frozen=True)
class Down:
    machine: str
    start: int
    end: int


@dataclass(frozen=True)
class Absent:
    resource: str
    start: int
    end: int


@dataclass(frozen=True)
class LateSteel:
    """The delivery of `count` sheets that was promised for one of these times comes at `end`."""

    sheet_type: str
    count: int
    promised: tuple[int, ...]
    end: int


@dataclass(frozen=True)
class Overtime:
    calendar: str
    start: int
    end: int


@dataclass(frozen=True)
class CutShort:
    """A machine's stop, a calendar's overtime or a resource's absence, from `start` to `end`, now ends `at`."""

    machine: str
    calendar: str
    start: int
    end: int
    at: int
    resource: str = ""


@dataclass(frozen=True)
class Export:
    key: str  # of the upload
    name: str


Entry = Due | Pin | Unpin | Move | Tick | Count | AsPlanned | Down | Absent | LateSteel | Overtime | CutShort | Export
Entries = dict[str, Entry]  # by id, the oldest first
PlanEdit = Due | Pin | Unpin | Move
# No export has these, so they hold for every re-plan until they are over.
Standing = Down | Absent | LateSteel | Overtime | CutShort

_KINDS = {kind.__name__: kind for kind in get_args(Entry)}


def to_note(entry: Entry) -> dict[str, Any]:
    """The names of the classes and their fields are what the data folder holds, so they must stay."""
    return {"kind": type(entry).__name__, **asdict(entry)}


def from_note(note: dict[str, Any]) -> Entry:
    fields = {name: tuple(value) if isinstance(value, list) else value for name, value in note.items()}
    entry: Entry = _KINDS[str(fields.pop("kind"))](**fields)
    return entry


def origins(entries: Entries) -> list[Origin]:
    return [entry.origin for entry in entries.values() if isinstance(entry, Pin | Move)]
