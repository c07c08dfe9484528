"""Open a DXF file with ezdxf."""

import io
import logging
import re
from pathlib import Path
from typing import Any

from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag
from ezdxf.recover import Recover

from sheetshop_tables import limits
from sheetshop_tables.drawings.faults import Allowance, DrawingError
from sheetshop_tables.formats.files import read_bytes

DAMAGED = "is a damaged DXF file; open it in a CAD program and save it again"

_ENTITY = re.compile(rb"\n *0\n[A-Z]")
_TRAILING_SPACE = re.compile(rb"[ \t](?<![ \t]{2})[ \t]*+\n")
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse", "MTEXT": "AcDbMText"}
_COMMON_CODES = (0, 5, 6, 8, 48, 60, 62, 67, 330, 370, 420)  # of what every entity has, such as its layer

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or its warnings would reach the terminal


def open_document(path: Path) -> tuple[Document, int]:
    """With the code of the unit that the file states, or 0."""
    data = read_bytes(path, limits.DRAWING_BYTES)
    if data.startswith(b"AC10"):
        raise DrawingError("is a DWG file; save it as DXF")
    if b"SECTION" not in data[:100_000]:
        raise DrawingError("is not a DXF file")
    if b"EOF" not in data[-1000:] and b"\nEOF" not in data:
        raise DrawingError("is cut short, so some of its lines may be missing; save it again")
    if not (is_binary := data.startswith(b"AutoCAD Binary DXF")):
        data = _TRAILING_SPACE.sub(b"\n", re.sub(rb"\r\r\n|\r\n?", b"\n", data))
    Allowance().spend(entities=len(_ENTITY.findall(data)))  # before the slow part
    try:
        document = Document.load(binary_tags_loader(data)) if is_binary else _from_text(data)
        # ezdxf gives a file without a header one of its own, in metres.
        return document, int(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else 0
    except DrawingError:
        raise
    except Exception:  # ezdxf raises every kind on a damaged file
        raise DrawingError(DAMAGED) from None


def _from_text(data: bytes) -> Document:
    """As `ezdxf.recover.read`, without its audit: that drops faulty entities, and can take for ever over blocks."""
    recovered = Recover.run(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")), errors="replace")
    if guessed := [text for _, text in recovered.errors + recovered.fixes if "floating point" in text]:
        line = guessed[0].rpartition("near line ")[2].partition(" ")[0]
        raise DrawingError(f"has a number that cannot be read near line {line}; save it again")
    sections: Any = recovered.section_dict
    newer = [one for name in ("ENTITIES", "BLOCKS") for one in sections.get(name, ()) if one[0].value in _SUBCLASSES]
    for entity in newer:
        _mark_subclasses(entity)
    if newer and recovered.dxfversion <= "AC1009":  # as R12, which has none of these, they would lose their flags
        sections["HEADER"][0] += [DXFTag(9, "$ACADVER"), DXFTag(1, "AC1015")]
    document = Document()
    document._load_section_dict(sections)
    return document


def _mark_subclasses(tags: Any) -> None:
    """Small exporters leave the markers out, and ezdxf cannot do without them."""
    name = _SUBCLASSES[tags[0].value]
    if all(tag != (100, name) for tag in tags):
        own = [tag for tag in tags[1:] if tag.code != 100]
        common, rest = ([tag for tag in own if (tag.code in _COMMON_CODES) == wanted] for wanted in (True, False))
        tags[1:] = [DXFTag(100, "AcDbEntity"), *common, DXFTag(100, name), *rest]
