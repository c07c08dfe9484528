"""From a path to its grids."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from sheetshop_tables import limits
from sheetshop_tables.formats.archives import DAMAGE, Archive
from sheetshop_tables.formats.csv_files import read_csv
from sheetshop_tables.formats.encodings import decode
from sheetshop_tables.formats.grids import Cell, Grid
from sheetshop_tables.formats.ods_files import read_ods
from sheetshop_tables.formats.xls_files import read_xls
from sheetshop_tables.formats.xlsx_files import read_xlsx
from sheetshop_tables.outcome.errors import TableError, refusal
from sheetshop_tables.outcome.log import ImportLog

# With those that cannot be read, so that their users hear what to do.
_SUFFIXES = {".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"}
_OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a gzip archive",
}


def is_table(path: str | os.PathLike[str]) -> bool:
    """Whether a file is meant as a table, not as JSON. Only a .txt file is opened to find out."""
    suffix = Path(path).suffix.lower()
    if suffix != ".txt":
        return suffix in _SUFFIXES
    try:
        with open(path, "rb") as file:
            return not file.read(1024).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    except OSError:
        return True


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise refusal(path, f"is larger than the limit of {limit // limits.MIB} MiB")
    return data


def read_grids(path: Path, encoding: str, score: Callable[[Sequence[Cell]], int], log: ImportLog) -> list[Grid]:
    """The content decides the format, whatever the name says. `score` says how much a row looks like the header."""
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return _read_archive(str(path), data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(str(path), data)
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise refusal(path, f"is {what}; save the table as XLSX or CSV")
    text = decode(str(path), data, encoding, log)
    if text.lstrip()[:9].lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise refusal(path, "is a web page or XML; open it in a spreadsheet program and save it as XLSX or CSV")
    return [read_csv(str(path), text, score)]


def _read_archive(file: str, data: bytes) -> list[Grid]:
    try:
        archive = Archive(file, data)
        return read_ods(archive) if "content.xml" in archive else read_xlsx(archive)
    except TableError:
        raise
    except DAMAGE:
        raise refusal(file, "is a damaged workbook; open it in a spreadsheet program and save it again") from None
