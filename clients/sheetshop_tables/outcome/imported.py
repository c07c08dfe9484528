"""A problem that was read, with the way back to its files."""

from typing import Protocol

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_tables.outcome.faults import TableFault
from sheetshop_tables.outcome.reading import Reading


class Origins(Protocol):
    """Knows where in the files each field of a problem came from."""

    def locate(self, fault: Fault) -> TableFault: ...


class Imported:
    """What `read_table` returns. `notes` lists ignored columns, skipped rows and assumptions.

    `reading` says which column became what.
    """

    reading: Reading | None = None

    def __init__(self, problem: Problem, notes: list[str], jobs: Origins) -> None:
        self.problem, self.notes, self._jobs = problem, notes, jobs

    def locate(self, fault: Fault) -> TableFault:
        """The cell, or the line of the shop file, behind a fault that the server found in `problem`."""
        return self._jobs.locate(fault)
