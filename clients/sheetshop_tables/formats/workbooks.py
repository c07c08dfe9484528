"""Open an XLSX workbook: its sheets, texts and number formats.

openpyxl is too slow for a large table, and cannot tell an empty cell from a formula without its result.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from xml.parsers import expat

from sheetshop_tables import limits
from sheetshop_tables.formats.grids import Budget, Grid, Styled
from sheetshop_tables.formats.worksheets import SharedTexts, WorksheetReader, local_name
from sheetshop_tables.outcome.errors import TableError, refusal

Attributes = dict[str, str]

# The formats that a workbook refers to by number alone (ECMA-376, 18.8.30). From 27 to 58 they are East Asian.
_BUILT_IN = {
    "2": "0.00",
    "22": "yyyy h",
    **dict.fromkeys(map(str, [*range(14, 18), *range(27, 32), 36, *range(50, 59)]), "yyyy"),
    **dict.fromkeys(map(str, [*range(18, 22), *range(32, 36), *range(45, 48)]), "h"),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, LookupError, ValueError, RuntimeError, OSError)


def read_workbook(file: str, data: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _Workbook(file, archive).grids()
    except TableError:
        raise
    except _DAMAGE:
        raise refusal(file, "is a damaged workbook; open it in a spreadsheet program and save it again") from None


class _Workbook:
    def __init__(self, file: str, archive: zipfile.ZipFile) -> None:
        self._file, self._archive, self._unpacked = file, archive, 0
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in archive.infolist()}
        self._budget = Budget(file)

    def grids(self) -> list[Grid]:
        main = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "xl/workbook.xml")
        book = self._elements(main) if main.endswith(".xml") and main.lower() in self._parts else []
        if not any(name == "sheet" for name, _ in book):
            raise refusal(self._file, "is not an XLSX workbook; save the table as XLSX or CSV")
        links = self._links(main)
        paths, texts = dict(links.values()), SharedTexts(self._budget)
        if paths.get("sharedStrings", "").lower() in self._parts:
            self._parse(paths["sharedStrings"], texts.start, texts.end, texts.pieces.append)
        styles = self._styles(paths["styles"]) if "styles" in paths else {}
        is_1904 = any(name == "workbookPr" and at.get("date1904") in ("1", "true") for name, at in book)
        grids = []
        for sheet in (attributes for name, attributes in book if name == "sheet"):
            kind, path = links.get(next((link for key, link in sheet.items() if key.endswith(":id")), ""), ("", ""))
            if kind == "worksheet":
                grid = Grid(self._file, sheet["name"], is_hidden=sheet.get("state", "visible") != "visible")
                reader = WorksheetReader(grid, texts.texts, styles, is_1904, self._budget)
                self._parse(path, reader.start, reader.end, reader.pieces.append)
                grids.append(grid)
        return grids

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link in (self._elements(path) if path.lower() in self._parts else ())
            if tag == "Relationship"
        }

    def _styles(self, part: str) -> dict[str, Styled]:
        """By style number, those that change what a number means."""
        codes, formats, section = dict(_BUILT_IN), [], ""
        for name, attributes in self._elements(part):
            if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = name
            elif (section, name) == ("numFmts", "numFmt"):
                codes[attributes["numFmtId"]] = attributes.get("formatCode", "")[:255]
            elif (section, name) == ("cellXfs", "xf"):
                formats.append(attributes.get("numFmtId", "0"))
        return {str(index): style for index, key in enumerate(formats) if (style := _style(codes.get(key, "")))}

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(name: str, attributes: Attributes) -> None:
            self._budget.spend(0, 10)  # each is as large as several cells
            found.append((local_name(name), attributes))

        self._parse(part, start)
        return found

    def _parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        entry = self._parts[part.lower()]
        self._unpacked += entry.file_size  # zipfile reads no further than the size that an entry declares
        if self._unpacked > limits.UNPACKED_BYTES:
            raise refusal(self._file, f"unpacks to more than the limit of {limits.UNPACKED_BYTES // limits.MIB} MiB")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with self._archive.open(entry) as stream:
            while chunk := stream.read(limits.MIB):
                parser.Parse(chunk)
        parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> None:
    raise ValueError("no workbook has one, and its entities could grow without bound")


def _style(code: str) -> Styled | None:
    if re.fullmatch(r"0{2,20}|0{1,20}\.0{1,15}", code):
        return Styled(0, "digits", code)
    letters = set(_LITERALS.sub("", code.lower().split(";")[0]))
    has_time = bool(letters & {"h", "s"})
    if letters & {"d", "y"}:
        return Styled(0, "datetime" if has_time else "date")
    return Styled(0, "clock") if has_time or "m" in letters else None
