"""A part's true shape as SVG."""

import hashlib
from typing import NamedTuple

from markupsafe import Markup

from sheetshop_papers.drawings.markup import render
from sheetshop_papers.outlines import Outline
from sheetshop_papers.text import number


class Path(NamedTuple):
    id: str  # from its steps, so that drawings in one page cannot take each other's
    steps: str


def path_of(outline: Outline) -> Path:
    rings = (" ".join(f"{number(x)},{number(y)}" for x, y in ring) for ring in (outline.outer, *outline.holes))
    steps = "".join(f"M{ring}Z" for ring in rings)
    return Path(f"part-{hashlib.sha256(steps.encode()).hexdigest()[:12]}", steps)


def part_svg(outline: Outline) -> Markup:
    """A small picture, by which to know the part."""
    (left, bottom), (length, width), edge = outline.corner, outline.sides, max(outline.sides) / 50
    view = (left - edge, -bottom - width - edge, length + 2 * edge, width + 2 * edge)  # SVG's y runs down
    return render("part.svg", view=" ".join(map(number, view)), steps=path_of(outline).steps)
