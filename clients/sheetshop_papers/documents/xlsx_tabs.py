"""Write tables to the tabs of a workbook, typed, styled and set up for print."""

import io
import re
import textwrap
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from sheetshop_papers.contents import overview
from sheetshop_papers.contents.table import Kind, Table, Value
from sheetshop_papers.hours import DAY, is_repeated
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import clipped, visible

INK, GREY, RULE, ALARM, TINT = "1F3A5F", "5B6570", "D0D5DB", "A61B1B", "FDF0DC"
FORMATS = {
    Kind.NAME: "General",  # the Text format would show a long cell as ####
    Kind.TEXT: "General",
    Kind.LIST: "General",
    Kind.COUNT: "#,##0",
    Kind.NUMBER: "General",
    Kind.AREA: '#,##0.00 "m²"',
    Kind.MASS: '#,##0 "kg"',
    Kind.MONEY: "#,##0.00",
    Kind.SHARE: "0%",
    Kind.TIME: "yyyy-mm-dd hh:mm",
    Kind.DURATION: "[h]:mm:ss",
}
WIDTHS = {
    Kind.COUNT: 7,
    Kind.NUMBER: 7,
    Kind.AREA: 12,
    Kind.MASS: 12,
    Kind.MONEY: 12,
    Kind.SHARE: 7,
    Kind.TIME: 18,
    Kind.DURATION: 11,
}
WIDEST = {Kind.NAME: 36, Kind.TEXT: 56, Kind.LIST: 32}  # of text; it wraps
PADDING = 2
LINE_HEIGHT, HIGHEST = 13, 409  # in points; the second is Excel's limit
HEADING_ROW = 4
EXCEL_YEARS = range(1901, 10_000)
# Excel reads _x0041_ as an A.
_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")


class WorkbookWriter:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._book = plan, Workbook(write_only=True)
        self._book.properties.creator, self._book.properties.title = "sheetshop", overview.title(plan)
        for style in _styles():
            self._book.add_named_style(style)

    def saved(self) -> bytes:
        self._book.save(file := io.BytesIO())
        return file.getvalue()

    def add_summary(self, name: str) -> None:
        plan = self._plan
        tab = self._tab(name, overview.title(plan), "", [22, 20, 70])
        for label, kind, value in overview.figures(plan):
            tab.append([_cell(tab, label, Kind.NAME), _cell(tab, value, kind)])
        broken = [f"Broken: {violation.description}" for violation in plan.schedule.violations]
        for lines, style in ((overview.findings(plan), "plain"), (broken, "alarm")):
            tab.append([])
            for line in lines:
                tab.append([_cell(tab, line, style)])
        tab.close()

    def add_table(self, name: str, table: Table) -> None:
        last, widths = HEADING_ROW + len(table.rows), _widths(table)
        tab = self._tab(name, table.title, table.about, widths, frozen=f"A{HEADING_ROW + 1}")
        tab.print_title_rows = f"1:{HEADING_ROW}"
        if table.rows:
            tab.auto_filter.ref = f"A{HEADING_ROW}:{get_column_letter(len(table.headings))}{last}"
        tab.row_dimensions[HEADING_ROW].height = _height([*table.headings], [width - PADDING for width in widths])
        headings = zip(table.headings, table.kinds, strict=True)
        tab.append([_cell(tab, heading, f"{kind} heading") for heading, kind in headings])
        styles = {False: list(map(str, table.kinds)), True: [f"{kind} marked" for kind in table.kinds]}
        for number, (row, marked) in enumerate(zip(table.rows, table.marked, strict=True), HEADING_ROW + 1):
            tab.row_dimensions[number].height = _height(row, widths)
            tab.append([_cell(tab, value, style) for value, style in zip(row, styles[marked], strict=True)])
        if table.totals:
            tab.append([])  # or sorting would take the totals along
            totals = zip(table.totals, table.kinds, strict=True)
            tab.append([_cell(tab, value, f"{kind} total") for value, kind in totals])
        tab.close()  # each open tab holds a file

    def _tab(self, name: str, title: str, about: str, widths: list[int], frozen: str | None = None) -> Any:
        """With the three rows above its headings. What stands before the rows in the file must be set first."""
        tab, plan = self._book.create_sheet(name), self._plan
        for index, width in enumerate(widths, 1):
            tab.column_dimensions[get_column_letter(index)].width = width
        tab.freeze_panes, tab.sheet_view.showGridLines = frozen, False
        tab.sheet_properties.pageSetUpPr.fitToPage, tab.page_setup.fitToHeight = True, 0
        tab.page_setup.orientation, tab.page_setup.paperSize = "landscape", Worksheet.PAPERSIZE_A4
        tab.page_margins.left = tab.page_margins.right = tab.page_margins.top = 0.5
        tab.page_margins.bottom = 0.8
        tab.oddFooter.left.text, tab.oddFooter.right.text = "&A", "Page &P of &N"  # no user's text: & starts a code
        tab.oddFooter.center.text = plan.stamp
        tab.row_dimensions[1].height = 24
        tab.append([_cell(tab, title, "title")])
        tab.append([_cell(tab, f"{about} {overview.subtitle(plan)}".strip(), "about")])
        tab.append([_cell(tab, plan.warning, "alarm")])
        return tab


def _cell(tab: Any, value: Value, style: str) -> Cell:
    cell = WriteOnlyCell(tab)
    cell.style = style
    if isinstance(value, datetime) and value.year not in EXCEL_YEARS:
        value = value.isoformat(" ")
    if isinstance(value, datetime):
        cell.value = value.replace(tzinfo=None)
        if is_repeated(value):
            cell.number_format = f'mm-dd hh:mm "{value.tzname()}"'  # the zone takes the year's room
    elif isinstance(value, str):
        if value:
            cell.value = _ESCAPE.sub("_x005F_", clipped(visible(value), 8_000))
            cell.data_type = "s"  # never a formula or an error value
            if value[0] in "=+-@":
                cell.quotePrefix = True  # nor once it has been edited
    elif value is not None:
        cell.value = value / DAY if style.startswith(Kind.DURATION) else value
    return cell


def _widths(table: Table) -> list[int]:
    widths = []
    for index, (heading, kind) in enumerate(zip(table.headings, table.kinds, strict=True)):
        values = [row[index] for row in (*table.rows, table.totals) if row]
        if kind in WIDEST:
            needed = min(WIDEST[kind], max((_width(value) for value in values), default=0) + PADDING)
        else:
            largest = max((value for value in values if isinstance(value, int | float)), default=0)
            needed = max(WIDTHS[kind], len(f"{largest:,.2f}") + PADDING)
        widths.append(max(needed, *(len(word) + 2 * PADDING for word in heading.split())))  # and the filter's button
    return widths


def _width(value: Value) -> int:
    return len(visible(value)) if isinstance(value, str) else 0


def _height(row: list[Value], widths: list[int]) -> float:
    """Not every spreadsheet fits a row to its wrapped text by itself."""
    lines = [
        len(textwrap.wrap(visible(str(value)), width - PADDING))
        for value, width in zip(row, widths, strict=True)
        if _width(value) > width - PADDING
    ]
    return min(HIGHEST, 3 + LINE_HEIGHT * max(lines, default=1))


def _styles() -> list[NamedStyle]:
    def font(size: int = 10, **more: Any) -> Font:
        return Font(name="Calibri", size=size, **more)

    styles = [
        NamedStyle("title", font(16, bold=True, color=INK)),
        NamedStyle("about", font(color=GREY)),
        NamedStyle("plain", font()),
        NamedStyle("alarm", font(11, bold=True, color=ALARM)),
    ]
    for kind, number_format in FORMATS.items():
        side = "left" if kind in WIDEST else "right"
        shared: dict[str, Any] = {
            "number_format": number_format,
            "border": Border(bottom=Side(style="thin", color=RULE)),
            "alignment": Alignment(side, "top", wrap_text=kind in WIDEST, indent=1),
        }
        styles += [
            NamedStyle(
                f"{kind} heading",
                font(bold=True, color="FFFFFF"),
                PatternFill("solid", INK),
                alignment=Alignment(side, "top", wrap_text=True, indent=1 if kind in WIDEST else 2),
            ),
            NamedStyle(str(kind), font(), **shared),
            NamedStyle(f"{kind} marked", font(), PatternFill("solid", TINT), **shared),
            NamedStyle(f"{kind} total", font(bold=True), **shared),
        ]
    return styles
