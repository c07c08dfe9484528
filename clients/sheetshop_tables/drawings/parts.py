"""From a drawing's contours to its one part. Whatever would make the part another than was meant is a fault."""

import re
from typing import NamedTuple

import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from sheetshop_tables import limits
from sheetshop_tables.drawings.edges import pairs
from sheetshop_tables.drawings.entities import Sketch
from sheetshop_tables.drawings.faults import DrawingError
from sheetshop_tables.drawings.frames import is_countersink, without_frame
from sheetshop_tables.drawings.loops import GAP_MM, Chain, Loop, join
from sheetshop_tables.drawings.tangles import tangle_of
from sheetshop_tables.outcome.wording import setting

_MOVE = "move it to a layer such as MARK if it is not cut"


class Part(NamedTuple):
    outline: Loop
    holes: list[Loop]


def part_in(sketch: Sketch) -> Part:
    """Adds to what the sketch has left out."""
    if tangle_of([edge for stroke in sketch.strokes for edge in stroke]) > limits.DRAWING_TANGLE:
        raise DrawingError("has thousands of lines across each other; move what is not cut to a layer such as MARK")
    loops, chains = join(sketch.strokes)
    if len(loops) + len(chains) > limits.DRAWING_CONTOURS:
        raise DrawingError(f"has more than the limit of {limits.DRAWING_CONTOURS:,} contours")
    loops.sort(key=lambda loop: -max(loop.area, 0 if loop.polygon.is_valid else loop.polygon.convex_hull.area))
    if not loops:
        raise _open(chains) if chains else _nothing(sketch)
    if framed := without_frame(loops, chains, sketch.texts):
        (loops, chains), sketch.left_out["a frame"] = framed, None
    outline, *others = loops
    body = _area_within(outline)
    shapely.prepare(body)
    _judge_chains(chains, loops, body, sketch)
    if apart := [loop for loop in others if not body.contains_properly(loop.polygon.exterior)]:
        raise _several(outline, apart)
    return Part(outline, _holes(others, sketch))


def _nothing(sketch: Sketch) -> DrawingError:
    if not sketch.left_out:
        return DrawingError("has no lines in its model space; a layout is not read, as it may be to any scale")
    remedy = f"; to cut a layer, set {setting('layers: {NAME: cut}')}" * any("layer" in one for one in sketch.left_out)
    return DrawingError(f"has nothing to cut, only {', '.join(list(sketch.left_out)[:10])}{remedy}")


def _area_within(loop: Loop) -> BaseGeometry:
    if loop.branch is not None:
        raise DrawingError("three lines or more meet at {}, so it is unclear which are cut", loop.branch)
    if loop.body is None:
        numbers = re.findall(r"-?[0-9][-+0-9.e]*", shapely.is_valid_reason(loop.polygon))
        place = complex(*map(float, numbers)) if len(numbers) == 2 else loop.place
        raise DrawingError("a contour crosses itself at {}", place)
    return loop.body


def _judge_chains(chains: list[Chain], loops: list[Loop], body: BaseGeometry, sketch: Sketch) -> None:
    """Straight lines are bend lines, centre marks or dimensions, unless they go round the part."""
    if not chains:
        return
    contours = shapely.STRtree([loop.polygon.exterior for loop in loops])
    centers = {_spot(edge.center) for loop in loops[1:] for edge in loop.edges[:1] if not edge.is_straight}
    faulty, outside = [], []
    for chain in chains:
        if not body.intersects(chain.lines):
            outside.append(chain)
        if all(not edge.is_straight and _spot(edge.center) in centers for edge in chain.edges):
            sketch.left_out["the arcs of threads"] = None
        elif _is_line(chain) or _spans(chain, contours):
            sketch.left_out["loose straight lines"] = None
        else:
            faulty.append(chain)
    if outside and shapely.GeometryCollection([one.lines for one in outside]).convex_hull.contains(body):
        raise _open(outside)
    if faulty:
        raise _open(faulty, chains)


def _spot(point: complex) -> tuple[float, float]:
    return round(point.real, 1), round(point.imag, 1)


def _is_line(chain: Chain) -> bool:
    return bool(chain.lines.convex_hull.area < GAP_MM / 2 * chain.lines.length) and all(
        edge.is_straight for edge in chain.edges
    )


def _spans(chain: Chain, contours: shapely.STRtree) -> bool:
    """Whether it is straight lines from contour to contour, or lies on one."""
    is_straight = all(edge.is_straight for edge in chain.edges)
    points = [*chain.ends, *([] if is_straight else [edge.middle for edge in chain.edges])]
    return all(len(contours.query(Point(point), "dwithin", GAP_MM)) for point in pairs(points[:100]))


def _open(faulty: list[Chain], chains: list[Chain] | None = None) -> DrawingError:
    """At the narrowest gap that the longest has."""
    chain = max(faulty, key=lambda one: one.lines.length)
    ends = [end for one in chains or faulty for end in one.ends]
    is_line = _is_line(chain)
    gaps = [
        (end, other)
        for end in chain.ends[:10]
        for other in ends
        if other != end and not (is_line and other in chain.ends[:10])
    ]
    if not gaps:
        return DrawingError("has no closed outline, only a line that ends at {}", chain.ends[0])
    end, other = min(gaps, key=lambda gap: abs(gap[0] - gap[1]))
    gap = f"a gap of {abs(end - other):.4g} mm, and only {GAP_MM} mm is joined"
    return DrawingError(f"an outline is open between {{}} and {{}}: {gap}. Close it, or {_MOVE}", end, other)


def _several(outline: Loop, apart: list[Loop]) -> DrawingError:
    for loop in apart:
        if not (shared := outline.polygon.exterior.intersection(loop.polygon.exterior)).is_empty:
            return DrawingError("two contours meet at {}", complex(*shapely.get_coordinates(shared)[0]))
    count, second = 1, apart[0].place
    while apart and count < 100:
        other, count = apart[0].body or apart[0].polygon.convex_hull, count + 1
        apart = [loop for loop in apart[1:] if not other.contains(loop.polygon.exterior)]
    remedy = "save each in a file of its own, and give it a row"
    return DrawingError(
        f"holds {count}{'+' * bool(apart)} parts, such as at {{}} and {{}}; {remedy}", outline.place, second
    )


def _holes(loops: list[Loop], sketch: Sketch) -> list[Loop]:
    areas = list(map(_area_within, loops))
    tree, holes = shapely.STRtree(areas), []
    for at, (loop, area) in enumerate(zip(loops, areas, strict=True)):
        met = sorted(other for other in tree.query(area, "intersects") if other > at)
        if not met:
            holes.append(loop)
        elif len(met) < 3 and all(is_countersink(loop, loops[other]) for other in met):
            sketch.left_out["the outer circles of countersunk holes"] = None
        elif area.contains_properly(areas[met[0]]):
            remedy = "save each in a file of its own, or if the outermost line is a frame, move it to a layer FRAME"
            raise DrawingError(f"holds several parts: the one at {{}} lies in a hole; {remedy}", loops[met[0]].place)
        else:
            shared = area.boundary.intersection(areas[met[0]])
            raise DrawingError("two holes meet at {}; draw them as one", complex(*shapely.get_coordinates(shared)[0]))
    return holes
