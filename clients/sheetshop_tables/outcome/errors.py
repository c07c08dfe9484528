"""The errors of an import: of whole files, which users see, and of one value, which is given its place first."""

from collections.abc import Iterable, Sequence

from sheetshop_tables import limits
from sheetshop_tables.outcome.faults import TableFault
from sheetshop_tables.outcome.imported import Imported
from sheetshop_tables.outcome.reading import Reading


class TableError(ValueError):
    """A table or a shop file was refused. `faults` holds the first 1,000 of its `fault_count` faults.

    `rest`, if not None, has the jobs without a fault, so that a server can add the faults that only it finds.
    `reading`, if the import came so far, says how the table was understood.
    """

    rest: Imported | None = None
    reading: Reading | None = None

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
