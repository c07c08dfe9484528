"""The zip archive that an XLSX or ODS workbook is. What would unpack to too much is refused before it is unpacked."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterable
from xml.parsers import expat

from sheetshop_tables import limits
from sheetshop_tables.outcome.errors import refusal

DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    ValueError,
    RuntimeError,
    OSError,
    ArithmeticError,
)
Attributes = dict[str, str]


class Archive:
    def __init__(self, file: str, data: bytes) -> None:
        self.file, self._zip, self._unpacked = file, zipfile.ZipFile(io.BytesIO(data)), 0
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def check_size(self, names: Iterable[str]) -> None:
        if self._unpacked + sum(self._parts[name.lower()].file_size for name in names) > limits.UNPACKED_BYTES:
            raise refusal(self.file, f"unpacks to more than the limit of {limits.UNPACKED_BYTES // limits.MIB} MiB")

    def read(self, name: str) -> bytes:
        self.check_size([name])
        entry = self._parts[name.lower()]
        self._unpacked += entry.file_size
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with self._zip.open(entry) as stream:
            xml = stream.read(entry.file_size)  # and no further, whatever the entry really holds
        if xml.startswith((b"\xff\xfe", b"\xfe\xff")):
            xml = xml.decode("utf-16").split("?>", 1)[-1].encode()
        if b"<!DOCTYPE" in xml:
            raise ValueError("no workbook has one, and its entities could grow without bound")
        return xml


def parse(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.Parse(xml, True)
