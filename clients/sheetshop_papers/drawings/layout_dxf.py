"""A sheet's layout as DXF, at full size in mm."""

import io
import re

from sheetshop_papers.contents.layout import NOT_NESTED, Box, layout_of
from sheetshop_papers.drawings.cut_contours import cuts_of
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import clipped, size, visible

# With their colour numbers. Only PARTS is to be cut.
LAYERS = {"SHEET": 7, "MARGIN": 8, "PARTS": 5, "LABELS": 8, "OFFCUT": 3, "NOTES": 7}
LONGEST_TEXT = 250
# What starts a code in TEXT: %%c, a field's %<, \U+0041, \M+1, and ^J. A space after it makes it plain.
_CODE = re.compile(r"%(?=[%<])|\\(?=[UuMm]\+)|\^")


def sheet_dxf(plan: Plan, sheet_id: str) -> bytes:
    """Without placements it has the sheet's outline and a list of its parts, and nothing to cut."""
    import ezdxf  # slow to import
    from ezdxf.enums import InsertUnits, TextEntityAlignment

    layout, cuts = layout_of(plan, sheet_id), cuts_of(plan, sheet_id)
    document = ezdxf.new("R2010", units=InsertUnits.Millimeters)  # type: ignore[attr-defined]
    for name, color in LAYERS.items():
        document.layers.add(name, color=color)
    space, sheet = document.modelspace(), layout.sheet

    def outline(box: Box, layer: str) -> None:
        right, top = box.x + box.length, box.y + box.width
        corners = [(box.x, box.y), (right, box.y), (right, top), (box.x, top)]
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    for box, layer in ((sheet, "SHEET"), (layout.margin, "MARGIN"), (layout.offcut, "OFFCUT")):
        if box:
            outline(box, layer)
    height = max(sheet.length, sheet.width) / 100
    for cut in cuts:
        for contour in cut.contours:
            space.add_lwpolyline(contour, "xyb", close=True, dxfattribs={"layer": "PARTS"})
        text, (short, long) = _plain(cut.job_id), sorted(cut.room)
        label = space.add_text(
            text,
            height=min(height, short / 2, long / (len(text) + 1)),
            rotation=90 if cut.room[1] > cut.room[0] else 0,
            dxfattribs={"layer": "LABELS"},
        )
        label.set_placement((cut.label.real, cut.label.imag), align=TextEntityAlignment.MIDDLE_CENTER)
    notes = [
        layout.warning,
        "" if cuts else NOT_NESTED,
        f"{layout.title}, {size(sheet.length, sheet.width)} · {plan.name} · {layout.stamp}",
        layout.facts,
        *layout.legend,
    ]
    for line, note in enumerate(filter(None, notes), 2):
        space.add_text(_plain(note), height=height, dxfattribs={"layer": "NOTES", "insert": (0, -1.6 * height * line)})
    document.set_modelspace_vport(max(sheet.length, 1.6 * sheet.width), (sheet.length / 2, 0.4 * sheet.width))
    document.write(file := io.StringIO())
    return document.encode(file.getvalue())


def _plain(text: str) -> str:
    return _CODE.sub(r"\g<0> ", clipped(visible(text), LONGEST_TEXT))
