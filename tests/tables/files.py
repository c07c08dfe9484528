"""Tables and shop files for the tests. All are synthetic."""

import csv
import io
import json
import re
from datetime import datetime
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict
from openpyxl import Workbook

from sheetshop_tables import TableError, read_table

SAMPLES = Path(__file__).parent / "samples"
SAMPLE_SHOP = SAMPLES / "shop.json"
SAMPLE_PROBLEM = json.loads((SAMPLES / "problem.json").read_text())

SHOP = """\
startTime: 2027-01-04T05:00:00Z
sheetTypes: [{id: full, lengthMm: 3000, widthMm: 1500}]
workCenters:
  - {id: laser, mode: sheet, machines: [laser-1]}
  - {id: bending, defaultChangeoverDuration: 5 min, machines: [brake-1, brake-2]}
  - {id: welding, machines: [welder-1]}
"""


def sample_rows(shape):
    return list(csv.reader(io.StringIO((SAMPLES / f"jobs-{shape}.csv").read_text())))


def as_csv(rows, separator=",", **dialect):
    csv.writer(text := io.StringIO(), delimiter=separator, **dialect).writerows(rows)
    return text.getvalue()


def typed(cell):
    """As a spreadsheet takes what is typed into it."""
    if re.fullmatch(r"\d+(\.\d+)?", cell):
        return float(cell)
    return datetime.fromisoformat(cell) if re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d", cell) else cell or None


def as_workbook(rows, change=None, **other_sheets):
    book = Workbook()
    book.active.title = "Orders"
    for row in rows:
        book.active.append(row)
    for name, more in other_sheets.items():
        sheet = book.create_sheet(name, 0)
        for row in more:
            sheet.append(row)
    if change:
        change(book["Orders"])
    book.save(data := io.BytesIO())
    return data.getvalue()


def without_labels(problem):
    for job in problem.jobs:
        job.ClearField("labels")
    return problem


class Importer:
    """Writes the files, and reads them."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, content):
        if content is None or isinstance(content, Path):
            return content
        data = content.encode() if isinstance(content, str) else content
        path = self.folder / (name if "." in name else f"{name}.{'xlsx' if data.startswith(b'PK') else 'csv'}")
        path.write_bytes(data)
        return path

    def read(self, jobs, settings="", *, shop=SHOP, parts=None):
        shop = f"{shop}import: {{{settings}}}\n" if settings else shop
        return read_table(self.write("jobs", jobs), self.write("shop.yaml", shop), self.write("parts", parts))

    def problem(self, *arguments, **more):
        """Without the labels, whose names are the headers as they were spelt."""
        return MessageToDict(without_labels(self.read(*arguments, **more).problem))

    def labels(self, *arguments, **more):
        return [dict(job.labels) for job in self.read(*arguments, **more).problem.jobs]

    def jobs(self, *arguments, **more):
        return self.problem(*arguments, **more)["jobs"]

    def notes(self, *arguments, **more):
        return "\n".join(self.read(*arguments, **more).notes).replace(f"{self.folder}/", "")

    def faults(self, *arguments, **more):
        with pytest.raises(TableError) as refusal:
            self.read(*arguments, **more)
        return [str(fault).replace(f"{self.folder}/", "") for fault in refusal.value.faults]

    def fault(self, *arguments, **more):
        (only,) = self.faults(*arguments, **more)
        return only
