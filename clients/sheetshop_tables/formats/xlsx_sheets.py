"""What calamine does not tell of a worksheet, found in its XML.

It reads #N/A and a formula without a result as empty cells, and 00123 as 123. Such cells are rewritten as texts before
it sees them. It also makes room for every cell up to the furthest, so that size is checked first.
"""

import functools
import re
import typing
from collections.abc import Iterable

from sheetshop_tables import limits
from sheetshop_tables.formats.grids import Budget, Styled
from sheetshop_tables.formats.number_formats import styled

MARK = "\uf8f0"  # a character for private use, with which a rewritten cell starts

_PREFIX = re.compile(rb"<(/?)[\w.-]{1,40}:")
_TAG = re.compile(rb"<(row|c)(?=[\s/>])([^<>]*)>")
_ATTRIBUTE = re.compile(rb"""\s(\w+)\s*=\s*["']([^"']*)""")
_VALUE = re.compile(rb"<v(?:\s[^<>]*)?(?<!/)>([^<]*)")
_FORMULA = re.compile(rb"<f[\s/>]")
_REFERENCE = re.compile(rb"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
# Any but as nearly every program writes it, and within A1:CZ99999.
_UNUSUAL_CELL = re.compile(rb'<c(?! r="[A-C]?[A-Z][0-9]{1,5}+"(?: s="[0-9]++"|)(?: t="\w++"|) ?+/?+>)[\s/>]')
_PREFIXED_CELL = re.compile(rb":c[\s/>]")


def unmarked(text: str) -> Styled:
    value, kind, digits = text.removeprefix(MARK).split(" ")
    if kind not in typing.get_args(Styled.__annotations__["kind"]) or not re.fullmatch("[-%0.]{1,40}", digits):
        raise ValueError(text)
    return Styled(float(value), kind, digits.strip("-"))  # type: ignore[arg-type]


def with_spaces_kept(xml: bytes) -> bytes:
    """Between the differently styled pieces of one text."""
    return xml.replace(b"<t>", b'<t xml:space="preserve">') if re.search(b"<r>", xml) else xml


class SheetXml:
    def __init__(self, xml: bytes) -> None:
        if not xml.rstrip().endswith(b"worksheet>") and b"<sheetData" in xml:
            raise ValueError("it is cut short")
        self._xml = xml = xml if b"<sheetData" in xml else _PREFIX.sub(rb"<\1", xml)
        hidden = (_attributes(self._tag_at(found.start())) for found in re.finditer(rb"""hidden=["'][1t]""", xml))
        self.hidden_rows = {int(row[b"r"]) for row in hidden if row.get(b"r", b"").isdigit()}
        self.merges: list[tuple[int, int, int]] = []  # the first row, the last, and the column
        for merge in re.findall(rb"""<mergeCell\s+ref=["']([^"'<]*)""", xml):
            (column, top), *_, (_, bottom) = map(_place, [*merge.split(b":")[:1], *merge.split(b":")[-1:]])
            self.merges.append((top, bottom, column))

    def check_size(self, budget: Budget, shared_texts: bytes) -> None:
        xml = self._xml
        cells = xml.count(b'<c r="')
        is_usual = not _UNUSUAL_CELL.search(xml) and not _PREFIXED_CELL.search(xml)
        budget.spend(0, cells if is_usual else self._extent())
        lengths = list(map(len, shared_texts.split(b"si>")))
        if max(lengths) * (cells if is_usual else xml.count(b"<v")) > limits.UNPACKED_BYTES:
            lengths = list(map(len, re.split(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>", shared_texts)))
            used = re.findall(rb"""t=["']s["'][^<>]*>\s*<v>\s*([0-9]{1,9})""", xml)
            if sum(lengths[int(number)] for number in used) > limits.UNPACKED_BYTES:
                budget.refuse(f"{limits.UNPACKED_BYTES // limits.MIB} MiB of text")

    def _extent(self) -> int:
        row, column, height, width = 0, -1, 0, 0
        for name, text in (found.groups() for found in _TAG.finditer(_PREFIX.sub(rb"<\1", self._xml))):
            places = [value for key, value in _ATTRIBUTE.findall(text) if key == b"r"]
            if len(places) > 1:
                raise ValueError(text)
            if name == b"row":
                row, column = int(places[0]) if places else row + 1, -1
                continue
            column, own_row = _place(places[0]) if places else (column + 1, row)
            if not text.endswith(b"/"):
                height, width = max(height, own_row), max(width, column + 1)
        return height * width

    def marked(self, styles: dict[int, Styled], *, is_1904: bool, is_stale: bool) -> bytes:
        """`is_stale` if the workbook asks to be calculated anew. Programs that cannot calculate then save zeros."""
        xml = self._xml
        formulas = self._cells(_FORMULA)
        results = (found[1].strip() for start, end in formulas if (found := _VALUE.search(xml, start, end)))
        is_stale = is_stale and all(result in (b"", b"0") for result in results)
        spans = formulas | self._cells(re.compile(rb"""t=["'][eb]["']"""))
        # calamine gives the other dates well, but cannot tell midnight from a date without a time.
        for kinds, value in ((("digits", "clock"), b""), (("datetime",), rb"[^<>]*>\s*<v>[0-9]+(?:\.0*)?<")):
            numbers = [b"%d" % number for number, style in styles.items() if style.kind in kinds]
            if numbers:
                spans |= self._cells(re.compile(rb"""s=["'](?:%s)["']%s""" % (b"|".join(numbers), value)))
        pieces, at = [], 0
        for start, end in sorted(spans):
            if start >= at and (cell := _rewritten(xml[start:end], styles, is_1904, is_stale)):
                pieces += [xml[at:start], cell]
                at = end
        self._xml = b""
        return with_spaces_kept(b"".join([*pieces, xml[at:]]))

    def _tag_at(self, at: int) -> bytes:
        return self._xml[self._xml.rfind(b"<", max(0, at - 500), at) : at + 500].partition(b">")[0]

    def _cells(self, sign: re.Pattern[bytes]) -> set[tuple[int, int]]:
        """Where the cells lie that have this in them, each up to its closing tag."""
        xml, spans, at = self._xml, set(), 0
        while found := sign.search(xml, at):
            start = xml.rfind(b"<c", max(at, found.start() - 500), found.start())
            tag = _TAG.match(xml, start) if start >= 0 else None
            if not tag or tag[2].endswith(b"/"):
                at = found.end()
            elif (at := xml.find(b"</c>", start)) < 0:
                raise ValueError("a cell has no end")
            else:
                spans.add((start, at))
                at = max(at, found.end())
        return spans


def _rewritten(cell: bytes, styles: dict[int, Styled], is_1904: bool, is_stale: bool) -> bytes | None:
    attributes, found = _attributes(cell.partition(b">")[0]), _VALUE.search(cell)
    kind, value = attributes.get(b"t", b"n"), found[1].strip() if found else b""
    style = styles.get(int(attributes.get(b"s", 0)))
    if _FORMULA.search(cell) and (is_stale or not (value or kind in (b"str", b"inlineStr"))):
        text = _marked(Styled(0, "uncalculated"))
    elif kind == b"e":
        text = value
    elif kind == b"b":
        text = b"TRUE" if value in (b"1", b"true") else b"FALSE"
    elif kind == b"n" and value and style:
        text = _marked(styled(float(value), style, is_1904))
    else:
        return None
    place = b' r="%s"' % attributes[b"r"] if b"r" in attributes else b""
    return b'<c%s t="str"><v>%s</v>' % (place, text)


def _marked(cell: Styled) -> bytes:
    return f"{MARK}{cell.value!r} {cell.kind} {cell.digits or '-'}".encode()


def _attributes(tag: bytes) -> dict[bytes, bytes]:
    return dict(_ATTRIBUTE.findall(tag))


def _place(reference: bytes) -> tuple[int, int]:
    """The column from 0, and the row from 1."""
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(reference)
    letters: Iterable[int] = match[1].upper()
    return functools.reduce(lambda total, letter: total * 26 + letter - ord("A") + 1, letters, 0) - 1, int(match[2])
