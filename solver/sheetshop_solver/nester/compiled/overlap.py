"""How deeply two parts overlap. Two convex pieces are apart if an edge of either has the other wholly outside it."""

import math

from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.nester.compiled.lanes import dot, least, less, load, minimum
from sheetshop_solver.nester.compiled.state import LANES, TOUCH_MM, Nest


@inline
def lowest_along(nest: Nest, piece: Records, x: float, y: float) -> float:
    """Of a piece's corners, in a direction."""
    lowest = dot(load(nest.xs, piece.first), load(nest.ys, piece.first), x, y)
    for first in range(piece.first + LANES, piece.end, LANES):
        lowest = minimum(lowest, dot(load(nest.xs, first), load(nest.ys, first), x, y))
    return least(lowest)


@inline
def _depth_past_edges(nest: Nest, piece: Records, other: Records, x: float, y: float, sign: float) -> float:
    """The least, over a piece's edges, of how far the other's deepest corner lies inside. The other is at (x, y).

    With a `sign` of -1 it is the other's least deep corner.
    """
    depth = math.inf
    for first in range(piece.first, piece.end, LANES):
        xs, ys = load(nest.normal_xs, first), load(nest.normal_ys, first)
        lowest = dot(xs, ys, sign * nest.xs[other.first], sign * nest.ys[other.first])
        for corner in range(other.first + 1, other.end):
            lowest = minimum(lowest, dot(xs, ys, sign * nest.xs[corner], sign * nest.ys[corner]))
        reach = less(load(nest.reaches, first), dot(xs, ys, x, y))
        depth = min(depth, least(less(reach, lowest if sign > 0 else less(less(lowest, lowest), lowest))))
    nest.state[0].work += 4 + (piece.end - piece.first + LANES - 1) // LANES * (other.end - other.first)
    return depth


@inline
def _depth(nest: Nest, piece: Records, other: Records, x: float, y: float) -> float:
    depth = _depth_past_edges(nest, piece, other, x, y, 1.0)
    return depth if depth <= TOUCH_MM else min(depth, _depth_past_edges(nest, other, piece, -x, -y, 1.0))


@inline
def _boxes_meet(piece: Records, x: float, y: float, end_x: float, end_y: float) -> bool:
    return bool(min(piece.end_x - x, end_x - piece.x, piece.end_y - y, end_y - piece.y) > TOUCH_MM)


@inline
def may_hold(void: Records, hull: Records) -> bool:
    spare = min(void.end_x - void.x - hull.end_x + hull.x, void.end_y - void.y - hull.end_y + hull.y)
    return bool(min(spare, void.size - hull.size) > -TOUCH_MM)


@routine
def way_into_void(nest: Nest, host_form: int, guest_form: int, x: float, y: float) -> float:
    """How far the guest, at (x, y), sticks out of the void that it is most nearly in."""
    way, host, hull = math.inf, nest.forms[host_form], nest.pieces[nest.forms[guest_form].hull]
    for index in range(host.end_piece, host.end_void):
        if may_hold(nest.pieces[index], hull):
            way = min(way, -_depth_past_edges(nest, nest.pieces[index], hull, x, y, -1.0))
    return way


@routine
def overlap(nest: Nest, form_index: int, other_index: int, x: float, y: float) -> float:
    """Of two forms whose boxes meet, the other at (x, y): 0 if they are apart, and more the deeper and larger."""
    form, other, area = nest.forms[form_index], nest.forms[other_index], 0.0
    for index in range(form.first_piece, form.end_piece):
        piece = nest.pieces[index]
        if _boxes_meet(piece, x, y, x + other.length, y + other.width):
            nest.state[0].work += 2 * (other.end_piece - other.first_piece)
            for second in range(other.first_piece, other.end_piece):
                theirs = nest.pieces[second]
                if _boxes_meet(piece, x + theirs.x, y + theirs.y, x + theirs.end_x, y + theirs.end_y):
                    depth = _depth(nest, piece, theirs, x, y)
                    area += depth * min(piece.size, theirs.size) if depth > TOUCH_MM else 0.0
    nest.state[0].work += 8 + 2 * (form.end_piece - form.first_piece)
    if area and (form.end_piece < form.end_void or other.end_piece < other.end_void):
        way = way_into_void(nest, form_index, other_index, x, y)
        way = min(way, way_into_void(nest, other_index, form_index, -x, -y))
        area = min(area, way * min(form.size, other.size)) if way > TOUCH_MM else 0.0
    touch = nest.separation[0].touch * max(form.size, other.size)
    return math.sqrt((area + touch * touch) * form.size * other.size) if area else 0.0


@inline
def _way_past_edge(nest: Nest, piece: Records, other: Records, x: float, y: float) -> tuple[float, float, float]:
    """The depth and the normal of the edge past which the other piece, at (x, y), is soonest out."""
    best = (math.inf, 0.0, 0.0)
    for edge in range(piece.first, piece.end):
        normal_x, normal_y = nest.normal_xs[edge], nest.normal_ys[edge]
        depth = nest.reaches[edge] - normal_x * x - normal_y * y - lowest_along(nest, other, normal_x, normal_y)
        best = (depth, normal_x, normal_y) if depth < best[0] else best
    nest.state[0].work += 4 * (piece.end - piece.first)
    return best


@routine
def way_out(nest: Nest, form_index: int, other_index: int, x: float, y: float) -> tuple[float, float, float]:
    """How far and which way the other form, at (x, y), must go to part the two pieces that overlap most deeply."""
    form, other, deepest, one, two = nest.forms[form_index], nest.forms[other_index], 0.0, 0, 0
    for index in range(form.first_piece, form.end_piece):
        for second in range(other.first_piece, other.end_piece):
            piece, theirs = nest.pieces[index], nest.pieces[second]
            if _boxes_meet(piece, x + theirs.x, y + theirs.y, x + theirs.end_x, y + theirs.end_y):
                depth = _depth(nest, piece, theirs, x, y)
                deepest, one, two = (depth, index, second) if depth > deepest else (deepest, one, two)
        nest.state[0].work += 2 * (other.end_piece - other.first_piece)
    forth = _way_past_edge(nest, nest.pieces[one], nest.pieces[two], x, y)
    back = _way_past_edge(nest, nest.pieces[two], nest.pieces[one], -x, -y)
    return forth if forth[0] < back[0] else (back[0], -back[1], -back[2])
