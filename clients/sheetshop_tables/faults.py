"""What is wrong with a file, and where; and what its reader should be told though nothing is wrong."""

import difflib
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar

from sheetshop_tables import limits

if TYPE_CHECKING:
    from sheetshop_tables.importing import Imported

_SHOWN_LENGTH = 60
_LISTED = 10
_REPEATS_SHOWN = 20


@dataclass(frozen=True)
class TableFault:
    """`row` counts from 1, and `column` is a letter with its header: `G (Due)`. What does not apply is empty."""

    file: str
    sheet: str
    row: int | None
    column: str
    message: str

    _row_word: ClassVar[str] = "row"

    def __str__(self) -> str:
        place = (
            printable(self.file),
            self.sheet and f"sheet {quoted(self.sheet)}",
            self.row and f"{self._row_word} {self.row}",
            self.column and f"column {self.column}",
        )
        return ": ".join(filter(None, (", ".join(part for part in place if part), self.message)))


class ShopFault(TableFault):
    """In the shop file, whose rows are lines."""

    _row_word = "line"


class TableError(ValueError):
    """A table or a shop file was refused. `faults` holds the first 1,000 of its `fault_count` faults.

    `rest`, if not None, has the jobs without a fault, so that a server can add the faults that only it finds.
    """

    rest: "Imported | None" = None

    def __init__(self, faults: Sequence[TableFault], notes: Iterable[str] = ()) -> None:
        self.faults, self.fault_count, self.notes = list(faults[: limits.FAULTS]), len(faults), list(notes)
        more = [f"… and {len(faults) - limits.FAULTS:,} more"] if len(faults) > limits.FAULTS else []
        super().__init__("\n".join([*map(str, self.faults), *more]))


class CellError(ValueError):
    """A value cannot be read. Whoever catches this knows its place."""


class UndecidedError(CellError):
    """A value has two readings. One setting decides its whole column, so only the first is reported."""


def refusal(file: object, message: str, row: int | None = None, sheet: str = "") -> TableError:
    return TableError([TableFault(str(file), sheet, row, "", message)])


class Findings:
    """Collects faults and notes, so that all are reported at once."""

    def __init__(self) -> None:
        self._faults: list[TableFault] = []
        self._seen: set[TableFault] = set()
        self._repeats: Counter[tuple[str, ...]] = Counter()
        self._notes: dict[str, list[int]] = {}

    def add(self, fault: TableFault) -> None:
        """A fault that thousands of rows share is shown for a few, so that it hides no other."""
        if fault in self._seen:  # a cell may be read more than once
            return
        self._seen.add(fault)
        self._repeats[_kind(fault)] += 1
        if self._repeats[_kind(fault)] <= _REPEATS_SHOWN:
            self._faults.append(fault)

    def note(self, text: str, *rows: int) -> None:
        """Notes with the same text become one, which lists their rows."""
        self._notes.setdefault(text, []).extend(rows)

    @property
    def notes(self) -> list[str]:
        return [f"{text} ({_rows(rows)})" if rows else text for text, rows in self._notes.items()]

    def raise_faults(self) -> None:
        if not self._faults:
            return
        last = {_kind(fault): index for index, fault in enumerate(self._faults)}
        faults = self._faults.copy()
        for kind, index in last.items():
            if (more := self._repeats[kind] - _REPEATS_SHOWN) > 0:
                faults[index] = replace(faults[index], message=f"{kind[-1]} (and {more:,} more like it)")
        faults.sort(key=lambda one: (not isinstance(one, ShopFault), one.file, one.sheet, one.row or 0))
        raise TableError(faults, self.notes)


def _kind(fault: TableFault) -> tuple[str, ...]:
    return fault.file, fault.sheet, fault.column, fault.message


def _rows(numbers: Iterable[int]) -> str:
    unique = sorted(set(numbers))
    spans: list[list[int]] = []
    for number in unique:
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    text = ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in spans[: 2 * _LISTED])
    more = f", …: {len(unique):,} in all" if len(spans) > 2 * _LISTED else ""
    return f"row{'s' * (len(unique) > 1)} {text}{more}"


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def shown(text: str) -> str:
    """A user's text, short and without control characters, for use in a message."""
    return printable(text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + "…")


def quoted(text: str) -> str:
    return f'"{shown(text)}"'


def listed(names: Collection[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(map(quoted, list(names)[:_LISTED])) + more


def near_match(name: str, known: Iterable[str]) -> str:
    """The end of a sentence that offers the nearest known name, if one is near."""
    spellings = {one.casefold(): one for one in known}
    matches = difflib.get_close_matches(name[:_SHOWN_LENGTH].casefold(), spellings, 1)
    return f" (did you mean {quoted(spellings[matches[0]])}?)" if matches else ""


def setting(example: str) -> str:
    return f"`{example}` in the shop file's import section"


def column_letter(index: int) -> str:
    """Column 0 is A."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
