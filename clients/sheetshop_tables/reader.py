"""Read a job table and its shop file into a Problem."""

import os
from datetime import UTC, datetime
from pathlib import Path

from sheetshop_system import is_same_file
from sheetshop_tables.jobs.job_list import JobList
from sheetshop_tables.jobs.messages import add_jobs, link_orders
from sheetshop_tables.jobs.origins import JobOrigins
from sheetshop_tables.jobs.parts import Parts
from sheetshop_tables.jobs.wide_routes import is_time
from sheetshop_tables.outcome.errors import TableError, refusal
from sheetshop_tables.outcome.imported import Imported
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.shop.shop_file import ShopFile
from sheetshop_tables.structure.readings import reading_of
from sheetshop_tables.structure.table_file import TableFile

File = str | os.PathLike[str]


def read_table(
    jobs: File,
    shop: File | None = None,
    parts: File | None = None,
    *,
    now: datetime | None = None,
    drawings: File | None = None,
) -> Imported:
    """Read CSV, XLSX, XLS or ODS. Raises `TableError` with every fault.

    If the shop file has no start time, the plan starts at `now`, by default this minute. The DXF files that a table
    names are beside it, or in the folder `drawings`.
    """
    log = ImportLog()
    shop_file = ShopFile(Path(shop) if shop else None, log)
    if (folder := Path(drawings) if drawings else None) and not os.path.isdir(folder):
        raise refusal(folder, "is not a folder; --drawings names the folder with the DXF files")
    file = TableFile(Path(jobs), shop_file, folder, log)
    try:
        job_list = _read_jobs(file, Path(parts) if parts else None, folder, shop_file, log)
    except TableError as error:
        error.reading = reading_of(file.tables[0]) if file.tables else None
        raise
    reading = reading_of(*job_list.tables)
    problem = shop_file.problem
    if not problem.HasField("start_time"):
        start = now.astimezone(UTC) if now else datetime.now(UTC).replace(second=0, microsecond=0)
        problem.start_time.FromDatetime(start)
        log.note(f"the shop file has no startTime, so the plan starts at {start:%Y-%m-%d %H:%M} UTC")
    link_orders(job_list)
    try:
        log.raise_faults()
    except TableError as error:
        error.reading = reading
        job_list.orders = job_list.sound_orders()
        add_jobs(problem, job_list)
        error.rest = Imported(problem, [], JobOrigins(job_list)) if job_list.orders else None
        raise
    add_jobs(problem, job_list)
    imported = Imported(problem, log.notes, JobOrigins(job_list))
    imported.reading = reading
    return imported


def _read_jobs(file: TableFile, parts: Path | None, drawings: Path | None, shop: ShopFile, log: ImportLog) -> JobList:
    table = file.jobs()
    jobs = Path(table.grid.file)
    if not shop.text.file and any(column.field == "duration" or is_time(column) for column in table.columns):
        raise refusal(jobs, "needs a shop file (--shop) with its sheets and work centres; `sheetshop init` writes one")
    if parts and not is_same_file(parts, jobs):
        parts_file: TableFile | None = TableFile(parts, shop, drawings, log)
    else:
        has_items = any(column.field == "item" for column in table.columns)
        parts_file = file if parts or (has_items and file.has_parts()) else None
    job_list = JobList(table, Parts(parts_file.parts()) if parts_file else None, file.side_sheets)
    for one in (file, parts_file or file):
        one.note_unused()
    return job_list
