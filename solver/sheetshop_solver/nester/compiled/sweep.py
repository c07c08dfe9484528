"""The leftmost free place for a form, exactly.

Each pair of a placed piece and a moving one forbids the form's corner a convex obstacle: their no-fit polygon. If a
chain of obstacles blocks a vertical line from floor to ceiling, the sweep jumps to where that chain first breaks.
"""

import math

from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.nester.compiled.overlap import lowest_along, way_into_void
from sheetshop_solver.nester.compiled.state import NONE, TOUCH_MM, Nest

FLOOR, CEILING, BOTTOM, TOP, FIRST_LINE = range(5)  # of the lines; the third and fourth are out of all reach
FAR = 1e12
UPRIGHT = 1e-8  # an edge with a normal this near to level is left to the obstacle's box
LEAST_STEP_MM = 1e-7


@inline
def _set_line(nest: Nest, index: int, normal_x: float, normal_y: float, reach: float) -> None:
    nest.lines[index].slope, nest.lines[index].height = -normal_x / normal_y, reach / normal_y


@inline
def _add_edges(nest: Nest, obstacle: Records, piece: Records, other: Records, sign: float) -> None:
    place = nest.places[obstacle.place]
    for edge in range(piece.first, piece.end):
        x, y = nest.normal_xs[edge], nest.normal_ys[edge]
        if abs(y) > UPRIGHT:
            reach = nest.reaches[edge] - lowest_along(nest, other, x, y) + sign * (x * place.x + y * place.y)
            is_upper = sign * y > 0
            _set_line(nest, obstacle.end_upper if is_upper else obstacle.first_lower - 1, sign * x, sign * y, reach)
            obstacle.end_upper += is_upper
            obstacle.first_lower -= not is_upper


@routine
def _draw(nest: Nest, obstacle: Records) -> None:
    state, fixed, moving = nest.state[0], nest.pieces[obstacle.fixed_piece], nest.pieces[obstacle.moving_piece]
    edges = fixed.end - fixed.first + moving.end - moving.first
    obstacle.first_upper = obstacle.end_upper = state.lines
    obstacle.first_lower = obstacle.end_lower = state.lines = state.lines + edges
    _add_edges(nest, obstacle, fixed, moving, 1.0)
    _add_edges(nest, obstacle, moving, fixed, -1.0)
    state.work += 4 * edges


@inline
def _extreme_line(nest: Nest, first: int, end: int, x: float, sign: float) -> tuple[int, float]:
    """The lowest at x and its height; with a `sign` of -1, the highest."""
    best, lowest = first, math.inf
    for index in range(first, end):
        height = sign * (nest.lines[index].height + nest.lines[index].slope * x)
        best, lowest = (index, height) if height < lowest else (best, lowest)
    return best, sign * lowest


@routine
def _link_end(nest: Nest, first_upper: int, end_upper: int, first_lower: int, end_lower: int, end: float) -> float:
    """Up to where, at most `end`, some upper lines stay above some lower ones. Their distance is concave."""
    while True:
        upper, high = _extreme_line(nest, first_upper, end_upper, end, 1.0)
        lower, low = _extreme_line(nest, first_lower, end_lower, end, -1.0)
        one, other = nest.lines[upper], nest.lines[lower]
        crossing = (other.height - one.height) / (one.slope - other.slope)
        nest.state[0].work += 15
        if high >= low or not -FAR < crossing < end:
            return end
        end = crossing


@routine
def _add_walls(nest: Nest, host: Records, void: Records, hull: Records) -> None:
    """All that lies beyond an edge of a void is an obstacle."""
    state = nest.state[0]
    for edge in range(void.first, void.end):
        x, y = nest.normal_xs[edge], nest.normal_ys[edge]
        if abs(y) > UPRIGHT:
            reach = nest.reaches[edge] + lowest_along(nest, hull, -x, -y) + x * host.x + y * host.y
            _set_line(nest, state.lines, x, y, reach)
            wall = nest.obstacles[state.obstacles]
            wall.x, wall.y, wall.end_x, wall.end_y = -FAR, -FAR, FAR, FAR
            wall.first_upper, wall.first_lower = (TOP, state.lines) if y > 0 else (state.lines, BOTTOM)
            wall.end_upper, wall.end_lower = wall.first_upper + 1, wall.first_lower + 1
            state.obstacles += 1
            state.lines += 1


@routine
def _add_obstacles(nest: Nest, index: int, form: Records, x: float, end_x: float) -> bool:
    """Those of one placed part between two x. False if there is no room to note them."""
    state, place = nest.state[0], nest.places[index]
    theirs = nest.forms[place.form]
    for fixed in range(theirs.first_piece, theirs.end_piece):
        for moving in range(form.first_piece, form.end_piece):
            if state.obstacles == len(nest.obstacles):
                return False
            one, other, obstacle = nest.pieces[fixed], nest.pieces[moving], nest.obstacles[state.obstacles]
            obstacle.x, obstacle.end_x = place.x + one.x - other.end_x, place.x + one.end_x - other.x
            obstacle.y, obstacle.end_y = place.y + one.y - other.end_y, place.y + one.end_y - other.y
            obstacle.place, obstacle.fixed_piece, obstacle.moving_piece = index, fixed, moving
            obstacle.first_upper = NONE
            state.obstacles += obstacle.x < end_x and obstacle.end_x > x
            state.work += 4
    return True


@inline
def _highest_around(nest: Nest, count: int, x: float, y: float) -> int:
    """Of the active obstacles that hold (x, y), the one that reaches highest; or NONE."""
    best, highest = NONE, y + TOUCH_MM
    for place in range(count):
        obstacle = nest.obstacles[nest.active[place]]
        if obstacle.y + TOUCH_MM < y and obstacle.end_y > highest:
            if obstacle.low == math.inf:
                if obstacle.first_upper == NONE:
                    _draw(nest, obstacle)
                obstacle.low = _extreme_line(nest, obstacle.first_lower, obstacle.end_lower, x, -1.0)[1]
                obstacle.high = _extreme_line(nest, obstacle.first_upper, obstacle.end_upper, x, 1.0)[1]
                nest.state[0].work += 15
            if obstacle.low + TOUCH_MM < y and obstacle.high > highest:
                best, highest = nest.active[place], obstacle.high
    nest.state[0].work += 5 + 2 * count
    return best


@inline
def _climb(nest: Nest, x: float) -> tuple[float, float]:
    """The lowest free point at x. Or the x at which the chain that blocks it breaks, and an infinite y."""
    state, count = nest.state[0], 0
    for index in range(state.obstacles):
        obstacle = nest.obstacles[index]
        nest.active[count], obstacle.low = index, math.inf
        count += (obstacle.x + TOUCH_MM < x) & (x < obstacle.end_x - TOUCH_MM)
    state.work += 10 + state.obstacles
    y, first, end, blocked_to = nest.lines[FLOOR].height, FLOOR, FLOOR + 1, FAR
    while y <= nest.lines[CEILING].height + TOUCH_MM:
        found = _highest_around(nest, count, x, y)
        if found == NONE:
            return x, y
        link = nest.obstacles[found]
        blocked_to = _link_end(nest, first, end, link.first_lower, link.end_lower, min(blocked_to, link.end_x))
        y, first, end = link.high, link.first_upper, link.end_upper
    return max(x + LEAST_STEP_MM, _link_end(nest, first, end, CEILING, CEILING + 1, blocked_to)), math.inf


@routine
def _sweep(nest: Nest, x: float, end_x: float) -> tuple[float, float]:
    """The first free point. If there is none up to `end_x`, an x past it and an infinite y."""
    y = math.inf
    while x <= end_x + TOUCH_MM and y == math.inf:
        x, y = _climb(nest, x)
    return x, y


@inline
def _begin(nest: Nest, floor: float, ceiling: float) -> None:
    nest.state[0].obstacles, nest.state[0].lines = 0, FIRST_LINE
    for index, height in ((FLOOR, floor), (CEILING, ceiling), (BOTTOM, -FAR), (TOP, FAR)):
        _set_line(nest, index, 0.0, 1.0, height)


@routine
def leftmost(nest: Nest, form_index: int, x: float, end_x: float) -> tuple[float, float]:
    """On the sheet, from `x` to `end_x`. If y is infinite there is no place, nor any left of the x returned."""
    state, form, y = nest.state[0], nest.forms[form_index], math.inf
    if form.width > state.width + TOUCH_MM:
        return math.inf, y
    pieces, reach = form.end_piece - form.first_piece, 0.0
    for index in range(state.placed):
        reach = max(reach, nest.places[index].end_x)
    window = max(form.length, reach * nest.filling[0].pairs_per_window / (1 + pieces * pieces * state.placed))
    while x <= end_x + TOUCH_MM and y == math.inf:
        _begin(nest, 0.0, state.width - form.width)
        last = min(end_x, x + window)
        for index in range(state.placed):
            place = nest.places[index]
            is_near = place.end_x > x and place.x - form.length < last + TOUCH_MM
            if is_near and not _add_obstacles(nest, index, form, x, last + TOUCH_MM):
                return math.inf, y
        state.work += 20 + 2 * state.placed
        x, y = _sweep(nest, x, last)
    return x, y


@inline
def _holds(nest: Nest, place: Records, guest: Records) -> bool:
    return way_into_void(nest, place.form, guest.form, guest.x - place.x, guest.y - place.y) < 2 * TOUCH_MM


@routine
def leftmost_in_void(nest: Nest, form_index: int, host_index: int, void_index: int) -> tuple[float, float]:
    """y is infinite if there is no place."""
    form, host, void = nest.forms[form_index], nest.places[host_index], nest.pieces[void_index]
    hull = nest.pieces[form.hull]
    x, y, end_x, end_y = host.x + void.x, host.y + void.y, host.x + void.end_x, host.y + void.end_y
    _begin(nest, y - hull.y, end_y - hull.end_y)
    _add_walls(nest, host, void, hull)
    for index in range(nest.state[0].placed):
        place = nest.places[index]
        meets = min(place.end_x - x, place.end_y - y, end_x - place.x, end_y - place.y) > 0
        is_in_way = meets and index != host_index and not _holds(nest, place, host)
        if is_in_way and not _add_obstacles(nest, index, form, -FAR, FAR):
            return math.inf, math.inf
    nest.state[0].work += 60 + 2 * nest.state[0].placed
    return _sweep(nest, x - hull.x, end_x - hull.end_x)
