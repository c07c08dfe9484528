"""Tell a drawing's frame from a rectangular part, and take it away with its title block."""

import shapely
from shapely.geometry.base import BaseGeometry

from sheetshop_tables.drawings.edges import Edge, pairs
from sheetshop_tables.drawings.loops import GAP_MM, Chain, Loop

_PAPERS = ((297, 210), (420, 297), (594, 420), (841, 594), (1189, 841), (279.4, 215.9), (431.8, 279.4), (558.8, 431.8))
_MARGINS = ((0, 0), (10, 10), (20, 20), (30, 20), (20, 30), (25, 10), (10, 25), (25.4, 25.4))  # of both sides together
_TITLE_SHARE = 0.3
_BORDER_MM = 26
_MOST_TITLE_LINES = 300


def without_frame(
    loops: list[Loop], chains: list[Chain], texts: list[complex]
) -> tuple[list[Loop], list[Chain]] | None:
    """None if there is no frame. `loops` come largest first."""
    frame, *others = loops
    if not _is_rectangle(frame):
        return None
    # A frame may be a double line.
    if others and _is_rectangle(others[0]) and _is_paper(frame) and _is_just_inside(others[0], frame):
        if inner := without_frame(others, chains, texts):
            return inner
        frame, *others = others
    border, words = frame.polygon.exterior, shapely.multipoints(pairs(texts)) if texts else shapely.MultiPoint()
    inside = frame.polygon.buffer(-2 * GAP_MM)
    shapely.prepare(inside)
    free = [loop for loop in others if inside.contains(loop.polygon.exterior)]
    touching = [loop for loop in others if not inside.contains(loop.polygon.exterior)]
    strokes = [loop.edges for loop in touching] + [chain.edges for chain in chains]
    ruled = [edge for edges in strokes for edge in edges if _is_ruled(edge)]
    lines = (
        [shapely.LineString(pairs((edge.start, edge.end))) for edge in ruled] if len(ruled) < _MOST_TITLE_LINES else []
    )
    title = _title_block(frame, lines, words)
    free = [loop for loop in free if not (title and title.contains(loop.polygon.exterior))]
    shapely.prepare(words)
    free = [loop for loop in free if not _is_label(loop, free, words)] or free
    if not free:
        return None
    part = free[0].body or free[0].polygon.convex_hull
    has_holes = any(part.contains(loop.polygon.exterior) and not is_countersink(free[0], loop) for loop in free[1:])
    has_words = not words.intersection(inside).difference(part).is_empty
    is_alone = all(part.contains(loop.polygon.exterior) for loop in free[1:])
    if not (title or (has_holes and has_words) or (_is_paper(frame) and (has_holes or (has_words and is_alone)))):
        return None
    # Of the loose lines, those count that are at the part or around it.
    near = [one for one in chains if one.lines.envelope.intersects(part) and one.lines.distance(border) > 2 * GAP_MM]
    return free, near


def is_countersink(outer: Loop, inner: Loop) -> bool:
    """Two circles around one centre, of a screw's size."""
    edges = (*outer.edges, *inner.edges)
    if any(edge.is_straight or abs(edge.center - edges[0].center) > GAP_MM for edge in edges):
        return False
    return edges[0].radius <= min(30, 2.6 * edges[-1].radius)


def _is_rectangle(loop: Loop) -> bool:
    return all(map(_is_ruled, loop.edges)) and loop.polygon.is_valid and loop.area > 0.999 * loop.polygon.envelope.area


def _is_ruled(edge: Edge) -> bool:
    """Along x or y."""
    step = edge.end - edge.start
    return edge.is_straight and min(abs(step.real), abs(step.imag)) <= 2 * GAP_MM


def _is_paper(loop: Loop) -> bool:
    left, bottom, right, top = loop.polygon.bounds
    short, long = sorted((right - left, top - bottom))
    return any(
        abs(long + more - length) < 1 and abs(short + rest - width) < 1
        for length, width in _PAPERS
        for more, rest in _MARGINS
    )


def _is_just_inside(inner: Loop, outer: Loop) -> bool:
    return all(
        abs(one - other) < _BORDER_MM for one, other in zip(inner.polygon.bounds, outer.polygon.bounds, strict=True)
    )


def _is_label(loop: Loop, loops: list[Loop], words: BaseGeometry) -> bool:
    """A box of text beside the part. One inside it is a hole."""
    if not _is_rectangle(loop) or not words.intersects(loop.polygon):
        return False
    is_hole = any(one.area > loop.area and one.polygon.envelope.contains(loop.polygon) for one in loops[:10])
    is_plate = any(not _is_rectangle(one) and loop.polygon.contains(one.polygon.envelope) for one in loops[:50])
    return not is_hole and not is_plate


def _title_block(frame: Loop, lines: list[shapely.LineString], words: BaseGeometry) -> BaseGeometry | None:
    """The cells with text that lines part from a corner of the frame. Bend lines would part off whole strips."""
    if not lines or words.is_empty:
        return None
    left, bottom, right, top = frame.polygon.bounds
    rest = frame.polygon.difference(shapely.union_all(shapely.buffer(lines, GAP_MM, quad_segs=1)))
    faces = sorted(shapely.get_parts(rest), key=lambda face: -face.area)
    if len(faces) < 2 or faces[0].area < (1 - _TITLE_SHARE) * frame.area:
        return None
    cells = frame.polygon.difference(shapely.Polygon(faces[0].exterior).buffer(3 * GAP_MM, join_style="mitre"))
    for block in shapely.get_parts(cells) if not cells.is_empty else ():
        box = block.bounds
        is_strip = box[2] - box[0] > 0.99 * (right - left) or box[3] - box[1] > 0.99 * (top - bottom)
        if not is_strip and block.area > 0.6 * block.envelope.area and words.intersects(block):
            title: BaseGeometry = block.buffer(4 * GAP_MM)
            return title
    return None
