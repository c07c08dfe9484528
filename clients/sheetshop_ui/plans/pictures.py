"""Small pictures of parts. A list may have a thousand, so each is coarser than on the papers."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import groupby
from urllib.parse import quote

from sheetshop_papers.outlines import Outline, Ring

DOTS = 400  # along a picture's longer side


def pictures_of(outlines: Mapping[str, Outline]) -> Callable[[str], str]:
    """By a shape's id, and empty for a job that has none."""
    return cache(lambda name: picture(outlines[name]) if name in outlines else "")


def picture(outline: Outline) -> str:
    """The source of an image, which fills whatever box it is shown in."""
    (left, bottom), (length, width), scale = outline.corner, outline.sides, DOTS / max(outline.sides)

    def steps(ring: Ring) -> str:
        dots = (f"{(x - left) * scale:.0f},{(bottom + width - y) * scale:.0f}" for x, y in ring)
        return f"M{' '.join(dot for dot, _ in groupby(dots))}Z"

    path = "".join(map(steps, (outline.outer, *outline.holes)))
    look = 'fill="#cfe0f6" fill-rule="evenodd" stroke="#17222f" vector-effect="non-scaling-stroke"'
    view = f"-12 -12 {length * scale + 24:.0f} {width * scale + 24:.0f}"
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}"><path d="{path}" {look}/></svg>'
    return f"data:image/svg+xml,{quote(svg, safe=' ,=:/')}"
