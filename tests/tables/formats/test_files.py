"""Workbooks, damaged files and the limits."""

import contextlib
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_tables import TableError, is_table, limits
from tests.tables.files import SAMPLE_SHOP, Importer, as_csv, as_workbook, sample_rows

ROWS = [["Order", "Due", "Welding (s)"], ["A", "2027-01-04", 1], ["B", None, 2]]
SHEET = "xl/worksheets/sheet1.xml"


def rewritten(book, change, part=SHEET):
    with (
        zipfile.ZipFile(io.BytesIO(book)) as old,
        zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return data.getvalue()


def test_merged_cells_count_for_each_row_and_hidden_rows_are_read(importer):
    def change(sheet):
        sheet.merge_cells("B2:B3")
        sheet.row_dimensions[3].hidden = True

    assert importer.jobs(as_workbook(ROWS, change))[1]["dueTime"] == "2027-01-04T23:59:59Z"
    assert "hidden or filtered out (row 3)" in importer.notes(as_workbook(ROWS, change))


def test_a_formula_counts_by_its_result_and_is_refused_without_one(importer):
    book = as_workbook([*ROWS[:2], ["B", None, "=C2*7"]])
    assert "row 3, column C (Welding (s)): holds a formula without its result" in importer.fault(book)
    saved = rewritten(
        book, lambda xml: xml.replace(b"</f><v />", b"</f><v>7</v>").replace(b"</f><v></v>", b"</f><v>7</v>")
    )
    assert importer.jobs(saved)[1]["operations"][0]["duration"] == "7s"


def test_a_sheet_as_other_programs_write_it(importer):
    """With a prefix, indentation, inline and rich text, a reading aid, and cells that do not say where they are."""
    xml = b"""<x:worksheet xmlns:x="http://purl.oclc.org/ooxml/spreadsheetml/main"><x:sheetData>
      <x:row><x:c t="inlineStr"><x:is><x:t>Order</x:t></x:is></x:c> <x:c t="str"><x:v>Welding (s)</x:v></x:c></x:row>
      <x:row><x:c t="inlineStr"><x:is><x:r><x:t>A </x:t></x:r>
        <x:r><x:t>&amp; B_x000D_</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh></x:is></x:c> <x:c> <x:v>5</x:v> </x:c></x:row>
    </x:sheetData></x:worksheet>"""
    assert importer.jobs(rewritten(as_workbook(ROWS), lambda _: xml)) == [
        {"id": "A & B", "operations": [{"workCenterId": "welding", "duration": "5s"}]}
    ]


def test_two_sheets_of_jobs_need_the_setting(importer):
    book = as_workbook(ROWS, Later=ROWS[:2])
    assert 'any of the sheets "Later", "Orders"; set `sheet`' in importer.fault(book)
    assert len(importer.jobs(book, "sheet: later")) == 1
    assert 'ignored sheets: "Orders"' in importer.notes(book, "sheet: later")
    assert 'has no sheet "Soon"' in importer.fault(book, "sheet: Soon")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "one with a password"),
        (b"<html><table>", "a web page"),
        (as_workbook(ROWS)[:900], "damaged workbook"),
        (rewritten(as_workbook(ROWS), lambda xml: xml[:-40]), "damaged workbook"),
        (rewritten(as_workbook(ROWS), lambda xml: b'<!DOCTYPE a [<!ENTITY e "x">]>' + xml), "damaged workbook"),
        (rewritten(as_workbook(ROWS), lambda _: b"<a/>", "xl/workbook.xml"), "not an XLSX workbook"),
        (b'Order,Welding (s)\nA,1\n"B,1\nC,1', "row 3: a cell starts with a quote"),
        (b'Order,Welding (s)\n"A,1\nB,1\nC 2",1\nD,1', "row 2: a cell starts with a quote"),
        (b"Order,Welding (s)\n", "row 1: there are no jobs"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(importer, content, cause):
    assert cause in importer.fault(content)


def test_a_missing_file_is_named(importer, tmp_path):
    assert importer.fault(tmp_path / "gone.csv") == "gone.csv: cannot be read: No such file or directory"


def test_a_small_file_that_unpacks_to_too_much_is_refused(importer, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MIB)
    book = rewritten(as_workbook(ROWS), lambda xml: xml + b" " * limits.MIB)
    assert len(book) < 10_000
    assert importer.fault(book) == "jobs.xlsx: unpacks to more than the limit of 1 MiB"


@pytest.mark.parametrize("limit", ["TABLE_BYTES", "ROWS", "CELLS", "JOBS"])
@pytest.mark.parametrize("save", [as_csv, as_workbook])
def test_each_limit_holds(importer, monkeypatch, limit, save):
    monkeypatch.setattr(limits, limit, 1)
    assert "than the limit of" in importer.fault(save(ROWS))


def test_one_far_cell_cannot_fill_the_memory(importer):
    table = "Order,Welding (s)\n" + "A,1\n" * 700 + "," * 16_000 + "x"
    assert "limit of 10,000,000 cells" in importer.fault(table)


def test_a_table_is_known_by_its_name_and_a_text_file_by_its_start(importer):
    assert [is_table(name) for name in ("a.CSV", "a.xlsx", "a.json", "a")] == [True, True, False, False]
    assert is_table(importer.write("a.txt", "Order\tQty".encode("utf-16")))
    assert not is_table(importer.write("a.txt", ' {"jobs": []}'.encode("utf-16")))


ODD_CELLS = st.text("0123456789.,:/-+e '\"Tmhin#=[]\n\x00½", max_size=12) | st.sampled_from(
    [cell for shape in ("wide", "long") for row in sample_rows(shape)[:2] for cell in row]
    + ["Machines", "After", "Step", "Item", "Enabled", "Deadline", "Height", "bending-1 (h/pc)", "9999-12-31", "Total"]
)


@settings(max_examples=200)
@given(
    st.sampled_from(["wide", "long"]), st.lists(st.tuples(st.integers(0, 3), st.integers(0, 10), ODD_CELLS), max_size=6)
)
def test_any_cells_give_a_problem_or_placed_faults(tmp_path, shape, edits):
    rows = sample_rows(shape)[:6]
    for row, column, cell in edits:
        rows[row][column] = cell
    faults = None
    try:
        assert Importer(tmp_path).read(as_csv(rows), shop=SAMPLE_SHOP).problem.jobs
    except TableError as error:
        faults = error.faults
    assert faults is None or all(fault.row and str(fault).isprintable() for fault in faults)


@settings(max_examples=100)
@given(st.sampled_from([SHEET, "xl/workbook.xml", "xl/styles.xml"]), st.integers(0, 900), st.sampled_from(b'9Z-"<'))
def test_a_damaged_workbook_never_crashes(tmp_path, part, at, letter):
    book = rewritten(as_workbook(ROWS), lambda xml: xml[:at] + bytes([letter]) + xml[at + 1 :], part)
    with contextlib.suppress(TableError):
        assert Importer(tmp_path).read(book).problem.jobs
