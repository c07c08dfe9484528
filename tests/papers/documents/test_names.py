"""Whatever a name holds, it stays text."""

import io
import re
import zipfile
from xml.etree import ElementTree

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from sheetshop_papers import report, sheet_svg, workbook
from sheetshop_papers.documents.layout_files import FILE_NAME, layout_files
from tests.papers.plans import NESTING, Page, book_of, by_hand, column, csv_of, dxf_of, part, placed, task
from tests.shops import job, operation, shop

# Each name, and how it is printed if that is otherwise.
NAMES = {
    "=SUM(A1)": None,
    "@A1": None,
    "#N/A": None,
    "00123": None,
    "_x0041_": None,
    "</style></title><script>alert(1)</script>": None,
    '"><img src=x onerror=a>&amp;{{ 7*7 }}': None,
    "../../x": None,
    "Łódź 板 🙂": None,
    "a\x00\x07\r\n0\nEOF\u202e\uffff": r"a\x00\x07\r\n0\nEOF\u202e\uffff",
}


def named(name):
    """A plan in which everything has this name."""
    centers = [
        {"id": name, "mode": "WORK_CENTER_MODE_SHEET", "machines": [{"id": name}]},
        {"id": "brake", "machines": [{"id": "brake-1"}]},
    ]
    route = operation(name, 600), operation("brake", 600, setupClass=name)
    kinds = [{"id": name, "lengthMm": 1000, "widthMm": 500}]
    problem = shop(centers, [part(name, 900, 400, *route, material=name, due=0)], sheetTypes=kinds, nesting=NESTING)
    schedule = {
        "id": name,
        "sheets": [{"id": name, "sheetTypeId": name, "parts": [placed(name, (10, 10, False))]}],
        "tasks": [task(name, 0, 600, sheetId=name), task("brake-1", 600, 1200, 1, jobId=name)],
        "violations": [{"description": name}],
    }
    return by_hand(problem, schedule)


def shape(html):
    return [(tag, sorted(attributes)) for tag, attributes in Page(html).elements]


@pytest.mark.parametrize("name", NAMES, ids=range(len(NAMES)))
def test_a_name_is_printed_and_does_nothing(name):
    plan, printed = named(name), NAMES[name] or name
    book = book_of(plan)
    assert [unescape(cell) for cell in column(book["Jobs"], "Job")] == [printed]
    assert {cell.data_type for tab in book for row in tab for cell in row} <= {"s", "n", "d"}
    assert printed in Page(report(plan)).text
    assert shape(report(plan)) == shape(report(named("x" * len(printed))))
    assert printed in ElementTree.fromstring(sheet_svg(plan, name)).itertext()
    assert dxf_of(plan, name).query("TEXT[layer=='LABELS']")[0].plain_text() == printed
    assert csv_of(plan)[0]["job_id"] == "'" * (name[0] in "=@") + printed
    ((file_name, _),) = layout_files(plan, "svg")
    assert re.fullmatch(rf"{FILE_NAME}\.svg", file_name)


@pytest.mark.parametrize("name", ["+1", "-1", " =1", "'=1"])
def test_a_csv_cell_never_starts_a_formula(name):
    row = csv_of(named(name))[0]
    assert {row[key] for key in row if key.endswith("_id")} == {f"'{name}"}


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("%%c10%%u", "% %c10% %u"),
        ("%<x>%", "% <x>%"),
        (r"\U+0041\M+1", r"\ U+0041\ M+1"),
        ("a^Jb^ c", "a^Jb^ c"),
        (r"{\fArial;\P}", r"{\fArial;\P}"),
    ],
)
def test_dxf_codes_are_not_obeyed(name, shown):
    document = dxf_of(named(name), name)
    assert not document.query("MTEXT")
    assert document.query("TEXT[layer=='LABELS']")[0].plain_text() == shown


@settings(max_examples=10)
@given(st.lists(st.text("aA' :/[],\n🙂", min_size=1, max_size=40), min_size=1, max_size=5, unique=True))
@example(["alternatives", "History", "a", "A", "a (2)", " ", "x" * 40, "x" * 41, "🙂" * 40, "'q'", "_x0041_"])
def test_tab_names_are_legal_and_unique(machines):
    centers = [{"id": "mill", "machines": [{"id": name} for name in machines]}]
    problem = shop(centers, [job(f"J{n}", operation("mill", 60)) for n in range(len(machines))])
    plan = by_hand(problem, {"tasks": [task(name, 0, 60, jobId=f"J{n}") for n, name in enumerate(machines)]})
    tree = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(workbook(plan))).read("xl/workbook.xml"))
    names = [unescape(tab.get("name")) for tab in tree.findall("{*}sheets/{*}sheet")]
    assert len({name.lower() for name in names} - {"history"}) == len(machines) + 5
    for name in names:
        assert 0 < len(name.encode("utf-16-le")) <= 62
        assert not re.search(r"[\[\]:*?/\\\n]|^'|'$", name)


def test_sheets_whose_names_differ_only_in_signs_get_a_file_each():
    plan = by_hand()
    first, second = plan.schedule.sheets
    first.id = plan.schedule.tasks[0].sheet_id = "a/" + "板" * 198
    second.id = plan.schedule.tasks[1].sheet_id = "A:" + "板" * 198
    names = [name for name, _ in layout_files(type(plan)(plan.problem, plan.schedule), "svg")]
    assert len({name.lower() for name in names}) == 2
    assert max(len(name.encode()) for name in names) < 255
