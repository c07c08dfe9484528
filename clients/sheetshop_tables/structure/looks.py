"""What a column's cells look like, whatever its header says."""

import itertools
import re
from typing import NamedTuple

from sheetshop_tables.formats.grids import Cell, Styled, is_blank, squashed
from sheetshop_tables.headers import Column
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.dates import parse_moment
from sheetshop_tables.vocabulary.units import UNITS

_CELLS_JUDGED = 200
_MOST = 0.8  # a few cells may hold a remark
_MEASURE = re.compile(r"""~? ?(?:([0-9]+)[ -])?([0-9]+/[1-9][0-9]*|[0-9]*[.,]?[0-9]+) ?([^\W\d]{0,12}2?\.?|["'])""")
_CLOCK = re.compile("[0-9]+:[0-5][0-9](:[0-5][0-9])?")


class Looks(NamedTuple):
    numbers: list[float]  # none unless most cells are numbers
    unit_kind: str  # length or duration, if most cells name such a unit
    is_dates: bool
    texts: list[str]
    judged: int  # cells

    @property
    def is_words(self) -> bool:
        return (
            len(self.texts) == self.judged > 0
            and not any(text[0].isdigit() for text in self.texts)
            and not self.numbers
        )

    @property
    def is_whole(self) -> bool:
        return bool(self.numbers) and all(number.is_integer() for number in self.numbers)

    @property
    def is_numbering(self) -> bool:
        """1, 2, 3 or 10, 20, 30."""
        steps = {later - earlier for earlier, later in itertools.pairwise(self.numbers)}
        return len(steps) == 1 and min(steps) > 0 and (self.numbers[0] in (0, *steps) or steps == {1})


def looks_of(table: Table, column: Column) -> Looks:
    filled = (cell for row in table.rows if not is_blank(cell := row.cells[column.index]))
    cells = list(itertools.islice(filled, _CELLS_JUDGED))
    enough = max(1, _MOST * len(cells))
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    kinds = list(map(_unit_kind, cells))
    return Looks(
        numbers if len(numbers) >= enough else [],
        next((kind for kind in ("length", "duration") if kinds.count(kind) >= enough), ""),
        sum(map(_is_date, cells)) >= enough,
        [cell for cell in cells if isinstance(cell, str)],
        len(cells),
    )


def number_in(cell: Cell) -> float | None:
    """Roughly, and without its unit: enough to compare two cells."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else cell.value if cell.kind == "digits" else None
    if len(cell) > 40 or not (match := _MEASURE.fullmatch(cell)):
        return None
    above, _, below = match[2].partition("/")
    if below:
        return int(match[1] or 0) + int(above) / int(below)
    return float((match[1] or "") + above.replace(",", "."))


def _unit_kind(cell: Cell) -> str:
    if isinstance(cell, Styled):
        return "duration" * (cell.kind == "clock")
    if isinstance(cell, float) or not (match := _MEASURE.fullmatch(cell[:40])):
        return "duration" * bool(_CLOCK.fullmatch(str(cell)))
    name = "inch" if match[3] == '"' else squashed(match[3])
    return next((kind for kind in ("length", "duration") if name in UNITS[kind]), "")


def _is_date(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Styled) and cell.kind in ("date", "datetime")
    for order in ("dmy", "mdy"):
        try:
            return bool(parse_moment(cell, order.strip))
        except CellError:
            continue
    return False
