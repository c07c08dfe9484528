"""What `sheetshop init` writes: a shop file and a job workbook that plan as they are."""

import io
from datetime import date, timedelta
from importlib.resources import files

from sheetshop_tables.outcome.wording import column_letter

_TEXT, _DATE = "@", "yyyy-mm-dd"
_ROWS_FORMATTED = 500  # not every program applies a column's format to new cells
# Header, number format and meaning.
_COLUMNS = (
    ("Order", _TEXT, "The job's id. Each is used once."),
    ("Material", _TEXT, "Jobs share a sheet only if material and thickness are equal."),
    ("Thickness (mm)", "General", "Of the sheet. Write (inch) in a header to use inches."),
    ("Qty", "General", "The number of parts. Blank: 1."),
    ("Length (mm)", "General", "Of one flat part."),
    ("Width (mm)", "General", "Of one flat part."),
    ("Due", _DATE, "A date means the end of that day; you may add a time. Blank: never late."),
    ("Laser (min)", "General", "The work on the whole lot, without setup. Blank: the job does not go there."),
    ("Bending (min)", "General", "Each work centre of the shop file has such a column, in the order of the route."),
    ("Bending setup class", _TEXT, "The tool. A change of tool costs the shop file's changeover."),
    ("Welding (min)", "General", "Write (min/pc) in a header to give the time for one part."),
    ("Priority weight", "General", "What an hour of the job's lateness counts for. Blank: 1."),
    ("Release", _DATE, "Nothing of the job starts before this. Blank: at once."),
    ("Hard deadline", _DATE, "No plan may finish the job later. Blank: none."),
    ("After", _TEXT, "The orders that must be complete first, with commas between them."),
    ("Splittable", "General", "yes: the lot may be divided over sheets, even if one could hold it."),
    ("Grain locked", "General", "yes: the part's length must run along the sheet's."),
    ("Drawing", _TEXT, "The part's DXF file, beside this workbook, in place of its length and width."),
    ("Bending setup (min)", "General", "The job's own setup there, on top of the shop file's."),
    ("Bending needs", _TEXT, "People and tools of the shop file, as in: die-V24, operator (setup only)."),
    ("Transfer quantity", "General", "Parts go on to the next operation in batches of this size. Blank: all at once."),
)
# Synthetic. Due is in days from today.
_JOBS = (
    ("00101", "S355", 4, 6, 820, 410, 0, 14, 45, "V24", 210, 2),
    ("00102", "S355", 4, 12, 395, 240, 1, 11, 60, "V24", None, 1),
    ("00103", "S355", 4, 4, 1150, 560, 4, 12, 30, "V12", 180, 1),
    ("00104", "1.4301", 2, 20, 310, 180, 1, 16, 75, "V12", None, 1, None, None, None, None, "yes"),
    ("00105", "1.4301", 2, 5, 940, 620, 3, 13, 40, "V12", 240, 1),
    ("00106", "DC01", 1.5, 30, 260, 120, 2, 15, 90, "V12", None, 1, None, None, None, "yes"),
    ("00107", "DC01", 1.5, 8, 700, 450, 5, 10, None, None, None, 1),
    ("00108", None, None, 4, None, None, 6, None, None, None, 300, 3, None, None, "00102, 00103"),
)


def shop_template() -> str:
    """A commented shop file, in YAML."""
    return files(__package__).joinpath("shop.yaml").read_text("utf-8")


def jobs_template() -> bytes:
    """An XLSX workbook for that shop, with synthetic jobs that are due in the coming days."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill

    book = Workbook()
    jobs, guide = book.worksheets[0], book.create_sheet("Help")
    jobs.title, jobs.freeze_panes = "Jobs", "B2"
    jobs.append([header for header, _, _ in _COLUMNS])
    for job in _JOBS:
        jobs.append([*job[:6], date.today() + timedelta(days=job[6]), *job[7:]])
    guide.append(["Column", "Meaning"])
    for index, (header, number_format, meaning) in enumerate(_COLUMNS):
        guide.append([header, meaning])
        column = jobs.column_dimensions[column_letter(index)]
        column.width, column.number_format = max(13, len(header) + 3), number_format
        for row in range(2, _ROWS_FORMATTED) if number_format != "General" else ():
            jobs.cell(row, index + 1).number_format = number_format
    guide.append(["Galvanising (d)", "Add such a column for a supplier: its lead time, in its working days."])
    guide.append([])
    guide.append([None, "The jobs are synthetic examples: put in your own. Columns that you do not need may go."])
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 22, 90
    for cell in (*jobs[1], *guide[1]):
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDE5EE")
        cell.alignment = Alignment(horizontal="left")
    book.save(data := io.BytesIO())
    return data.getvalue()
