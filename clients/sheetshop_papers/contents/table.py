"""A table of values, which the workbook and the report each show in their own way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum, auto
from typing import Generic, TypeVar

Item = TypeVar("Item")
Value = str | float | datetime | None


class Kind(StrEnum):
    NAME = auto()  # kept on one line
    TEXT = auto()
    LIST = auto()  # names with commas between them, where a line may break
    COUNT = auto()
    NUMBER = auto()
    AREA = auto()
    MASS = auto()  # in kg
    MONEY = auto()  # its heading names the currency
    SHARE = auto()  # from 0 to 1
    TIME = auto()
    DURATION = auto()  # in seconds


@dataclass(frozen=True)
class Column(Generic[Item]):
    heading: str
    kind: Kind
    read: Callable[[Item], Value]
    optional: bool = False  # left out if it has nothing to say
    summed: bool = False


@dataclass(frozen=True)
class Table:
    title: str
    about: str
    headings: list[str]
    kinds: list[Kind]
    rows: list[list[Value]]
    marked: list[bool]  # for each row: whether it needs the reader's eye
    totals: list[Value]  # empty if no column is summed


def table(
    title: str,
    about: str,
    items: Iterable[Item],
    columns: Sequence[Column[Item]],
    mark: Callable[[Item], object] = lambda _: False,
) -> Table:
    items = list(items)
    filled = [(column, [column.read(item) for item in items]) for column in columns]
    filled = [(column, values) for column, values in filled if any(values) or not column.optional]
    totals: list[Value] = [
        sum(value for value in values if isinstance(value, int | float)) if column.summed else None
        for column, values in filled
    ]
    return Table(
        title=title,
        about=about,
        headings=[column.heading for column, _ in filled],
        kinds=[column.kind for column, _ in filled],
        rows=[list(row) for row in zip(*(values for _, values in filled), strict=True)],
        marked=[bool(mark(item)) for item in items],
        totals=["Total", *totals[1:]] if len(items) > 1 and any(column.summed for column in columns) else [],
    )
