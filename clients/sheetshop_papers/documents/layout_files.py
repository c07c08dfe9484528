"""The layouts of all sheets, as named files."""

import io
import re
import zipfile
from collections.abc import Iterator

from sheetshop_papers.drawings.layout_dxf import sheet_dxf
from sheetshop_papers.drawings.layout_svg import sheet_svg
from sheetshop_papers.plan.plan import Plan

LONGEST_STEM = 40
FILE_NAME = r"sheet-[0-9]{3,}-[\w-]*"  # without its extension


def layout_files(plan: Plan, kind: str) -> Iterator[tuple[str, bytes]]:
    """`kind` is "svg" or "dxf". A number in front keeps names apart, in the order of cutting, and legal on Windows."""
    digits = max(3, len(str(len(plan.sheets))))
    for place, sheet_id in enumerate(plan.sheets, 1):
        stem = re.sub(r"[^\w-]+", "_", sheet_id)[:LONGEST_STEM]
        content = sheet_svg(plan, sheet_id).encode() if kind == "svg" else sheet_dxf(plan, sheet_id)
        yield f"sheet-{place:0{digits}}-{stem}.{kind}", content


def layouts_zip(plan: Plan) -> bytes:
    """Every sheet, in the folders svg and dxf."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for kind in ("svg", "dxf"):
            for name, content in layout_files(plan, kind):
                archive.writestr(f"{kind}/{name}", content)
    return file.getvalue()
