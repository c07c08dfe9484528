"""A sheet's layout as SVG. Shapes are in mm, and one scale for both axes fits them to a canvas."""

import math
from typing import NamedTuple

from markupsafe import Markup

from sheetshop_papers.contents.layout import NOT_NESTED, Box, Layout, Placed, layout_of
from sheetshop_papers.drawings.markup import LETTER, render
from sheetshop_papers.drawings.part_svg import path_of
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import visible

LEFT, TOP, MOST_WIDE, MOST_HIGH = 34, 28, 960, 480  # on a canvas that is 1000 wide
LARGEST_FONT, SMALLEST_NAME, SMALLEST_KEY = 19, 12, 6


class Label(NamedTuple):
    x: float
    y: float
    font: float
    turned: bool
    text: str


def sheet_svg(plan: Plan, sheet_id: str) -> str:
    """A whole SVG file, with a title and a legend. Without placements it says so, and draws no parts."""
    return drawing(layout_of(plan, sheet_id), captioned=True)


def drawing(layout: Layout, captioned: bool = False) -> Markup:
    sheet = layout.sheet
    scale = min(MOST_WIDE / sheet.length, MOST_HIGH / sheet.width)
    top = TOP + (66 + 26 * bool(layout.warning) if captioned else 0)
    bottom = top + sheet.width * scale

    def label(box: Box, *choices: tuple[str, int]) -> Label | None:
        """The first text that fits the box in at least its own size of font."""
        short, long = sorted((box.length * scale, box.width * scale))
        for text, smallest in choices:
            for along, across in ((box.length * scale, box.width * scale), (long, short)):
                if (font := min(LARGEST_FONT, 0.85 * across, 0.9 * along / LETTER / len(text))) >= smallest:
                    x, y = LEFT + (box.x + box.length / 2) * scale, bottom - (box.y + box.width / 2) * scale
                    return Label(x, y, font, along != box.length * scale, text)
        return None

    def part_label(part: Placed) -> Label | None:
        choices = (visible(part.job_id), SMALLEST_NAME), (str(part.key), SMALLEST_KEY)
        if isinstance(part.shape, Box):
            return label(part.shape, *choices)
        (*middle, radius), pose = part.shape[0].roomiest, part.shape[1]
        x, y = pose.of(*middle)
        for text, smallest in choices:
            if (font := min(LARGEST_FONT, 2 * radius * scale / math.hypot(0.8, LETTER * len(text)))) >= smallest:
                return Label(LEFT + x * scale, bottom - y * scale, font, False, text)
        return None

    labels = list(map(part_label, layout.parts))
    paths = {
        outline: path_of(outline)
        for outline in dict.fromkeys(part.shape[0] for part in layout.parts if not isinstance(part.shape, Box))
    }
    if layout.offcut:
        labels.append(label(layout.offcut, ("offcut", SMALLEST_NAME)))
    return render(
        "layout.svg",
        layout=layout,
        paths=paths,
        captioned=captioned,
        labels=filter(None, labels),
        not_nested=NOT_NESTED,
        scale=scale,
        left=LEFT,
        top=top,
        bottom=bottom,
    )
