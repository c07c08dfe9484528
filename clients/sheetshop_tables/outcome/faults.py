"""What is wrong with a file, and where."""

from dataclasses import dataclass
from typing import ClassVar

from sheetshop_tables.outcome.wording import printable, quoted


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


@dataclass(frozen=True)
class ShopFault(TableFault):
    """In the shop file, whose rows are lines. `path` is the field's, such as workCenters[1].mode."""

    path: str = ""

    _row_word = "line"
