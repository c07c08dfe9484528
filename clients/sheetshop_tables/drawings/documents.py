"""Open a DXF file with ezdxf."""

import io
import logging
from pathlib import Path

from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.recover import Recover

from sheetshop_tables import limits
from sheetshop_tables.drawings.faults import DrawingError
from sheetshop_tables.formats.files import read_bytes

DAMAGED = "is a damaged DXF file; open it in a CAD program and save it again"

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
    try:
        is_binary = data.startswith(b"AutoCAD Binary DXF")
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
    document = Document()
    document._load_section_dict(recovered.section_dict)
    return document
