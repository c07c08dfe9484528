"""Read an XLSX workbook with calamine, which is given only the parts that have been checked."""

import io
import posixpath
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

from sheetshop_tables.formats.archives import Archive, Attributes, parse
from sheetshop_tables.formats.grids import DAY_ZERO, Budget, Cell, Grid, Row, Styled, clean, fill_down
from sheetshop_tables.formats.number_formats import BUILT_IN, style_of
from sheetshop_tables.formats.xlsx_sheets import MARK, SheetXml, unmarked, with_spaces_kept
from sheetshop_tables.outcome.errors import refusal

_TRUE = ("1", "true")
_DAY = timedelta(days=1)


def read_xlsx(archive: Archive) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    package = _Package(archive)
    try:
        book = CalamineWorkbook.from_filelike(package.packed())
        return [
            _filled(grid, xml, book.get_sheet_by_name(grid.sheet).to_python(skip_empty_area=False), package.budget)
            for grid, xml in package.sheets
        ]
    except BaseException as error:
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":  # which cannot be imported
            raise ValueError(error) from None
        raise


class _Cells(dict[Any, Cell]):
    """Most values come many times."""

    def __missing__(self, value: Any) -> Cell:
        cell: Cell
        if isinstance(value, str):
            cell = unmarked(value) if value.startswith(MARK) else clean(value)
        elif isinstance(value, datetime):
            cell = tuple.__new__(Styled, ((value - DAY_ZERO) / _DAY, "datetime", ""))
        elif isinstance(value, date):
            cell = Styled(float((value - DAY_ZERO.date()).days), "date")
        elif isinstance(value, time | timedelta):
            span = datetime.combine(DAY_ZERO, value) - DAY_ZERO if isinstance(value, time) else value
            cell = Styled(span / _DAY, "clock")
        else:
            cell = float(value)
        self[value] = cell
        return cell


def _filled(grid: Grid, xml: SheetXml, values: list[list[Any]], budget: Budget) -> Grid:
    cell_of = _Cells().__getitem__
    grid.rows = [
        tuple.__new__(Row, (number, cells))  # a third of the time that Row() takes
        for number, row in enumerate(values, 1)
        if (cells := list(map(cell_of, row))).count("") < len(row)
    ]
    budget.spend(len(grid.rows), 0)
    grid.hidden_rows = xml.hidden_rows
    for top, bottom, column in xml.merges:
        fill_down(grid, top, bottom, column, budget)
    return grid


class _Package:
    def __init__(self, archive: Archive) -> None:
        self._archive, self.budget = archive, Budget(archive.file)
        self._parts: dict[str, bytes] = {}
        self.sheets: list[tuple[Grid, SheetXml]] = []
        main = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "xl/workbook.xml")
        book = self._elements(main) if main.endswith(".xml") and main in archive else []
        if not any(name == "sheet" for name, _ in book):
            raise refusal(archive.file, "is not an XLSX workbook; save the table as XLSX or CSV")
        self._read_sheets(book, self._links(main))

    def packed(self) -> io.BytesIO:
        with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
            for name, xml in self._parts.items():
                archive.writestr(name, xml)
        data.seek(0)
        return data

    def _read_sheets(self, book: list[tuple[str, Attributes]], links: dict[str, tuple[str, str]]) -> None:
        archive, paths = self._archive, dict(links.values())
        found = [
            (sheet, links.get(next((link for key, link in sheet.items() if key.endswith(":id")), ""), ("", "")))
            for name, sheet in book
            if name == "sheet"
        ]
        found = [(sheet, link) for sheet, link in found if link[0] == "worksheet"]
        shared = [path for path in [paths.get("sharedStrings", "")] if path in archive]
        archive.check_size([*shared, *(path for _, (_, path) in found)])
        texts = with_spaces_kept(b"".join(map(archive.read, shared)))
        # calamine would make room for as many texts as the file claims to have.
        self._parts |= dict.fromkeys(shared, re.sub(rb"uniqueCount(?=\s*=)", b"claimed", texts, count=1))
        styles = self._styles(paths["styles"]) if "styles" in paths else {}
        is_1904 = any(name == "workbookPr" and at.get("date1904") in _TRUE for name, at in book)
        is_stale = any(name == "calcPr" and at.get("fullCalcOnLoad") in _TRUE for name, at in book)
        for sheet, (_, path) in found:
            grid = Grid(archive.file, sheet["name"], is_hidden=sheet.get("state", "visible") != "visible")
            xml = SheetXml(archive.read(path))
            xml.check_size(self.budget, texts)
            self._parts[path] = xml.marked(styles, is_1904=is_1904, is_stale=is_stale)
            self.sheets.append((grid, xml))

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link in (self._elements(path) if path in self._archive else ())
            if tag == "Relationship"
        }

    def _styles(self, part: str) -> dict[int, Styled]:
        """By style number, those that change what a number means."""
        codes, formats, section = {str(number): code for number, code in BUILT_IN.items()}, [], ""
        for name, attributes in self._elements(part):
            if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = name
            elif (section, name) == ("numFmts", "numFmt"):
                codes[attributes["numFmtId"]] = attributes.get("formatCode", "")
            elif (section, name) == ("cellXfs", "xf"):
                formats.append(attributes.get("numFmtId", "0"))
        return {index: style for index, key in enumerate(formats) if (style := style_of(codes.get(key, "")))}

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(name: str, attributes: Attributes) -> None:
            self.budget.spend(0, 10)  # each is as large as several cells
            found.append((name.rpartition(":")[2], attributes))

        self._parts[part] = self._archive.read(part)
        parse(self._parts[part], start)
        return found
