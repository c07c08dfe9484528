"""Read a job table and its shop file into a Problem."""

import os
from datetime import UTC, datetime
from pathlib import Path

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_tables.faults import Findings, TableError, TableFault, refusal
from sheetshop_tables.finding import Book
from sheetshop_tables.job_lists import JobList
from sheetshop_tables.locating import locate
from sheetshop_tables.messages import add_jobs, link_orders
from sheetshop_tables.parts import Parts
from sheetshop_tables.shops import Shop
from sheetshop_tables.wide_routes import is_time

File = str | os.PathLike[str]


class Imported:
    """What `read_table` returns. `notes` lists ignored columns, skipped rows and assumptions."""

    def __init__(self, problem: Problem, notes: list[str], jobs: JobList) -> None:
        self.problem, self.notes, self._jobs = problem, notes, jobs

    def locate(self, fault: Fault) -> TableFault:
        """The cell, or the line of the shop file, behind a fault that the server found in `problem`."""
        return locate(self._jobs, fault)


def read_table(
    jobs: File, shop: File | None = None, parts: File | None = None, *, now: datetime | None = None
) -> Imported:
    """Read CSV or XLSX. Raises `TableError` with every fault.

    If the shop file has no start time, the plan starts at `now`, by default this minute.
    """
    findings = Findings()
    the_shop = Shop(Path(shop) if shop else None, findings)
    job_list = _read_jobs(Path(jobs), Path(parts) if parts else None, the_shop, findings)
    problem = the_shop.problem
    if not problem.HasField("start_time"):
        start = now.astimezone(UTC) if now else datetime.now(UTC).replace(second=0, microsecond=0)
        problem.start_time.FromDatetime(start)
        findings.note(f"the shop file has no startTime, so the plan starts at {start:%Y-%m-%d %H:%M} UTC")
    link_orders(job_list)
    try:
        findings.raise_faults()
    except TableError as error:
        job_list.orders = job_list.sound_orders()
        add_jobs(problem, job_list)
        error.rest = Imported(problem, [], job_list) if job_list.orders else None
        raise
    add_jobs(problem, job_list)
    return Imported(problem, findings.notes, job_list)


def _read_jobs(jobs: Path, parts: Path | None, shop: Shop, findings: Findings) -> JobList:
    book = Book(jobs, shop, findings)
    table = book.jobs()
    if not shop.text.file and any(column.field == "duration" or is_time(column) for column in table.columns):
        raise refusal(jobs, "needs a shop file (--shop) with its sheets and work centres; `sheetshop init` writes one")
    if parts and parts.resolve() != jobs.resolve():
        parts_book: Book | None = Book(parts, shop, findings)
    else:
        has_items = any(column.field == "item" for column in table.columns)
        parts_book = book if parts or (has_items and book.has_parts()) else None
    job_list = JobList(table, Parts(parts_book.parts()) if parts_book else None)
    for one in (book, parts_book or book):
        one.note_unused()
    return job_list
