"""What is wrong with the files, and what their reader should be told though nothing is wrong."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from sheetshop_tables.outcome.errors import TableError
from sheetshop_tables.outcome.faults import ShopFault, TableFault

_REPEATS_SHOWN = 20
_SPANS_SHOWN = 20


class ImportLog:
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
        return [f"{text} ({rows_listed(rows)})" if rows else text for text, rows in self._notes.items()]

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


def rows_listed(numbers: Iterable[int]) -> str:
    unique = sorted(set(numbers))
    spans: list[list[int]] = []
    for number in unique:
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    text = ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in spans[:_SPANS_SHOWN])
    more = f", …: {len(unique):,} in all" if len(spans) > _SPANS_SHOWN else ""
    return f"row{'s' * (len(unique) > 1)} {text}{more}"
