"""How a table was understood, for its user to check."""

from dataclasses import dataclass

from sheetshop_tables.outcome.wording import printable, quoted

IGNORE = "ignore"  # a column that is left out
KEEP = "keep"  # one that only travels, as a label of its jobs


@dataclass(frozen=True)
class ColumnReading:
    letter: str
    header: str
    meaning: str  # as the `columns` setting would say it, such as Length, `bending time`, keep or ignore
    unit: str  # of its cells that name none
    cells: tuple[str, ...]  # of the first rows
    fault: str  # the first that it has, if any


@dataclass(frozen=True)
class Reading:
    file: str
    sheet: str
    columns: tuple[ColumnReading, ...]
    row_numbers: tuple[int, ...]  # of the first rows
    left_out: tuple[str, ...]  # each reason, with its rows
    choices: dict[str, tuple[str, ...]]  # what a column may mean, with the units that it may then have
    others: tuple["Reading", ...] = ()  # of the tables that were joined to this one

    def lines(self) -> list[str]:
        """A line for each table, on the columns that were used."""
        used = [
            f"{one.letter} {quoted(one.header)} as {printable(one.meaning)}{f' in {one.unit}' if one.unit else ''}"
            for one in self.columns
            if one.meaning not in (IGNORE, KEEP)
        ]
        place = printable(self.file) + (f", sheet {quoted(self.sheet)}" if self.sheet else "")
        own = [f"{place}: read {', '.join(used)}"] if used else []
        return own + [line for other in self.others for line in other.lines()]
