"""Both sample tables mean the sample problem, however they are saved."""

import codecs
import re
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.tables.files import SAMPLE_PROBLEM, SAMPLE_SHOP, Importer, as_csv, as_workbook, sample_rows, typed

DUE, LENGTH = 6, 4
SHAPES = ["wide", "long"]


def column(index, change):
    return lambda rows: [rows[0], *([*r[:index], r[index] and change(r[index]), *r[index + 1 :]] for r in rows[1:])]


def dates(pattern):
    return column(DUE, lambda cell: f"{datetime.fromisoformat(cell):{pattern}}")


def header(change):
    return lambda rows: [list(map(change, rows[0])), *rows[1:]]


def serial(cell):
    return f"{(datetime.fromisoformat(cell) - datetime(1899, 12, 30)) / timedelta(1):.7f}"


def repeated(rows):
    for row in rows:
        if row[0]:
            job = row[:8]
        yield job + row[8:]


def decimal_commas(rows):
    return [[cell.replace(".", ",") if re.fullmatch(r"\d+\.\d+", cell) else cell for cell in row] for row in rows]


VALUES = {
    "as they are": column(DUE, str),
    "day first": dates("%d/%m/%Y %H:%M"),
    "month first": dates("%m/%d/%Y %I:%M %p"),
    "dots": dates("%d.%m.%Y %H:%M:%S"),
    "dashes and a short year": dates("%d-%m-%y %H:%M"),
    "month names": dates("%a, %d %b %Y %H:%M"),
    "with a zone": dates("%Y-%m-%dT%H:%M:%S+00:00"),
    "serial": column(DUE, serial),
}
LAYOUTS = {
    "capitals": header(str.upper),
    "no spaces": header(lambda name: name.replace(" ", "").lower()),
    "underscores": header(lambda name: re.sub(r"\W+", "_", name).strip("_") if "(Op" not in name else name),
    "square brackets": header(lambda name: f" {name.replace('(', '[').replace(')', ']')}\n"),
    "units in cells": column(LENGTH, lambda cell: f"{cell} mm"),
    "centimetres in cells": column(LENGTH, lambda cell: f"{int(cell) / 10}cm"),
    "repeated cells": lambda rows: list(repeated(rows)),
    "titles": lambda rows: [["Orders, week 1; all lines"], [], ["Material:", "all"], *rows],
    "empty rows": lambda rows: [one for row in rows for one in (row, [""] * len(row), [])],
    "a margin": lambda rows: [[], *(["", *row, ""] for row in rows)],
    "reversed": lambda rows: [row[::-1] for row in rows],
    "a total and a footer": lambda rows: [*rows, ["Total", "", "", "58"], ["Printed on 4 January"]],
    "a header on each page": lambda rows: [*rows[:6], rows[0], *rows[6:]],
    "decimal commas": decimal_commas,
}
FILES = {
    "commas": lambda rows: as_csv(rows).encode(),
    "semicolons": lambda rows: as_csv(decimal_commas(rows), ";").encode("cp1252"),
    "tabs": lambda rows: as_csv(rows, "\t").replace("\r\n", "\r").encode("utf-8-sig"),
    "sep line": lambda rows: f"sep=|\r\n{as_csv(rows, '|')}".encode(),
    "all quoted": lambda rows: as_csv(rows, quoting=1).encode(),
    "UTF-16": lambda rows: as_csv(rows, "\t").encode("utf-16"),
    "UTF-16 big-endian": lambda rows: codecs.BOM_UTF16_BE + as_csv(rows, ";").encode("utf-16-be"),
    "UTF-16 unmarked": lambda rows: as_csv(rows).encode("utf-16-le"),
    "workbook": lambda rows: as_workbook([list(map(typed, row)) for row in rows]),
    "workbook of texts": as_workbook,
    "second sheet": lambda rows: as_workbook(rows, Notes=[["Exported on Monday"]]),
    "1904 workbook": lambda rows: as_workbook(
        [list(map(typed, row)) for row in rows], lambda sheet: setattr(sheet.parent, "epoch", CALENDAR_MAC_1904)
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("form", VALUES | LAYOUTS)
def test_each_form_as_csv_and_as_a_workbook(importer, shape, form):
    rows = (VALUES | LAYOUTS)[form](sample_rows(shape))
    for file in ("commas", "workbook"):
        assert importer.problem(FILES[file](rows), shop=SAMPLE_SHOP) == SAMPLE_PROBLEM


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("file", FILES)
def test_each_kind_of_file(importer, shape, file):
    assert importer.problem(FILES[file](sample_rows(shape)), shop=SAMPLE_SHOP) == SAMPLE_PROBLEM


@settings(max_examples=120)
@given(*(st.sampled_from(list(names)) for names in (SHAPES, VALUES, FILES)), st.sets(st.sampled_from(list(LAYOUTS))))
def test_the_forms_combine(tmp_path, shape, values, file, layouts):
    rows = VALUES[values](sample_rows(shape))
    order = ["units in cells", "repeated cells", "capitals", "square brackets", "a header on each page"]
    for name in [*order, "a total and a footer", "empty rows", "titles", "a margin"]:
        rows = LAYOUTS[name](rows) if name in layouts else rows
    assert Importer(tmp_path).problem(FILES[file](rows), shop=SAMPLE_SHOP) == SAMPLE_PROBLEM


@pytest.mark.parametrize("separator", ",;\t")
def test_headers_with_line_breaks(importer, separator):
    rows = header(lambda name: name.replace(" ", "\n"))(sample_rows("wide"))
    assert importer.problem(as_csv(rows, separator), shop=SAMPLE_SHOP) == SAMPLE_PROBLEM


def test_a_row_of_units_below_the_header(importer):
    table = "Order,Material,Thickness,Length,Width,Laser\n,,mm,inch,[cm],h\nA,S355,4,10,10,0.5"
    (job,) = importer.jobs(table)
    assert (job["partLengthMm"], job["partWidthMm"], job["operations"][0]["duration"]) == (254, 100, "1800s")


def test_every_row_and_column_that_is_left_out_is_listed(importer):
    rows = LAYOUTS["titles"](LAYOUTS["a total and a footer"](sample_rows("wide")))
    assert importer.notes(as_csv(rows), shop=SAMPLE_SHOP).splitlines() == [
        "jobs.csv: skipped above the header (rows 1, 3)",
        "jobs.csv: skipped below the table (row 18)",
        "jobs.csv: skipped as a total (row 17)",
        "jobs.csv: ignored columns: P (Customer); their texts travel as labels",
    ]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Träger Größe Ø12", "cp1252"),
        ("Équerre façade", "cp1252"),
        ("Träger Größe", "cp850"),
        ("Łącznik żółty", "cp1250"),
        ("Držák příčky", "cp1250"),
        ("Bağlantı şasi", "cp1254"),  # noqa: RUF001
        ("Кронштейн левый", "cp1251"),
        ("Βάση στήριξης", "cp1253"),
        ("左ブラケット", "cp932"),
        ("左侧支架组件", "gbk"),
    ],
)
def test_a_code_page_is_guessed_and_noted(importer, name, page):
    imported = importer.read(f"Order;Welding (min)\n{name};5".encode(page))
    assert imported.problem.jobs[0].id == name
    assert f"read as {page}" in imported.notes[0]


def test_a_code_page_that_cannot_be_told_needs_the_setting(importer):
    table = "Order;Welding (min)\n브래킷;5".encode("cp949")
    assert "`encoding: gbk`" in importer.fault(table)
    assert importer.jobs(table, "encoding: cp949")[0]["id"] == "브래킷"


def test_one_stray_byte_does_not_garble_a_unicode_file(importer):
    table = "Order;Welding (min)\nTräger;5\nStütze;5\n".encode() + b"T\xfcr;5"
    assert importer.fault(table).startswith("jobs.csv, row 4: the text is not valid UTF-8")
