"""Workbooks that LibreOffice Calc 7.4 saved, in each format. `python -m` on this file saves them anew."""

import io
import subprocess
import tempfile
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from sheetshop_tables import limits
from tests.tables.files import SAMPLES, as_workbook
from tests.tables.formats.test_files import ROWS, SHEET, rewritten

FORMATS = ("xlsx", "xls", "ods")
JOBS = [
    ["Order", "Material", "Qty", "Due", "Welding (min)", "Welding done", "Splittable", "Note"],
    [123, 1.431, 4, date(2027, 1, 5), "=C2*1.5", 0.5, True, "two  spaces\nand a line"],
    ["Tür", None, 2, datetime(2027, 1, 6), time(1, 30), None, False, '=IF(C3>5,"many","")'],
    ["C", "S355", 1, datetime(2027, 1, 7, 14, 30), timedelta(hours=30), 1, None, date(2027, 1, 2)],
]
FAULTY = [["Order", "Qty", "Welding (min)"], ["A", "=NA()", 1], ["B", 1, "=1/0"]]


def dress(sheet):
    for cell, code in {"A2": "00000", "B2": "0.0000", "F2": "0%", "F4": "0%"}.items():
        sheet[cell].number_format = code
    sheet.merge_cells("B2:B3")
    sheet.row_dimensions[4].hidden = True
    sheet.parent["Faulty"].sheet_state = "hidden"
    sheet.parent.active = sheet


@pytest.mark.parametrize("suffix", FORMATS)
def test_cells_are_read_as_the_program_shows_them(importer, suffix):
    book = SAMPLES / f"saved.{suffix}"
    jobs = [
        (job["id"], job["material"], job["dueTime"], job.get("splittable"), *job["operations"][0].values())
        for job in importer.jobs(book)
    ]
    assert jobs == [
        ("00123", "1.4310", "2027-01-05T23:59:59Z", True, "welding", "360s", 2),
        ("Tür", "1.4310", "2027-01-06T00:00:00Z", None, "welding", "5400s", 0),
        ("C", "S355", "2027-01-07T14:30:00Z", None, "welding", "108000s", 1),
    ]
    assert importer.labels(book) == [{"Note": "two  spaces\nand a line"}, {}, {"Note": "2027-01-02"}]
    assert "hidden or filtered out (row 4)" in importer.notes(book)


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_error_is_no_empty_cell(importer, suffix):
    assert [
        fault.partition('"Faulty", ')[2] for fault in importer.faults(SAMPLES / f"saved.{suffix}", "sheet: Faulty")
    ] == [
        "row 2, column B (Qty): holds the spreadsheet error #N/A",
        "row 3, column C (Welding (min)): holds the spreadsheet error #DIV/0!",
    ]


def changed_ods(old, new):
    return rewritten((SAMPLES / "saved.ods").read_bytes(), lambda xml: xml.replace(old, new), "content.xml")


def test_a_formula_without_its_result_is_named_in_ods(importer):
    result = b' office:value-type="float" office:value="6" calcext:value-type="float"><text:p>6</text:p>'
    assert "row 2, column E (Welding (min)): holds a formula without" in importer.fault(changed_ods(result, b">"))


def test_repeated_rows_cannot_fill_the_memory(importer):
    book = changed_ods(b"<table:table-row ", b'<table:table-row table:number-rows-repeated="999999999" ')
    assert "than the limit of" in importer.fault(
        rewritten(
            book, lambda xml: xml.replace(b'" table:style-name="ro1" table:number-rows-repeated', b'" a'), "content.xml"
        )
    )


@pytest.mark.parametrize("cell", [b'<c r="XFD1048576"><v>1</v></c>', b"<c  r = 'XFD1048576' ><v>1</v></c>"])
def test_one_far_cell_cannot_fill_the_memory(importer, cell):
    book = rewritten(as_workbook(ROWS), lambda xml: xml.replace(b"</sheetData>", b"<row>%s</row></sheetData>" % cell))
    assert "limit of 10,000,000 cells" in importer.fault(book)


@pytest.mark.parametrize(
    ("suffix", "part"), [("xlsx", SHEET), ("xlsx", "xl/sharedStrings.xml"), ("ods", "content.xml")]
)
def test_what_would_unpack_to_too_much_is_never_unpacked(importer, suffix, part):
    """Its content is not even there."""
    with zipfile.ZipFile(SAMPLES / f"saved.{suffix}") as old, zipfile.ZipFile(data := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, b"" if name == part else old.read(name))
        new.getinfo(part).file_size = 4000 * limits.MIB
    assert importer.fault(data.getvalue()).endswith("unpacks to more than the limit of 256 MiB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "saved.xlsx")).write_bytes(as_workbook(JOBS, dress, Faulty=FAULTY))
        for suffix in FORMATS:
            program = ["soffice", f"-env:UserInstallation={Path(folder).as_uri()}", "--headless"]
            subprocess.run([*program, "--convert-to", suffix, "--outdir", SAMPLES, source], check=True)
