"""Lay out one part after another, the largest first: in a void with room, or else as far left as it goes."""

import math

from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.nester.compiled.overlap import may_hold
from sheetshop_solver.nester.compiled.state import NONE, TOUCH_MM, Nest, put, uniform
from sheetshop_solver.nester.compiled.sweep import leftmost, leftmost_in_void


@inline
def _add(nest: Nest, form: int, x: float, y: float) -> None:
    put(nest, nest.state[0].placed, form, x, y)
    nest.state[0].placed += 1


@routine
def _add_in_void(nest: Nest, shape: Records, host: int) -> bool:
    theirs = nest.forms[nest.places[host].form]
    for void in range(theirs.end_piece, theirs.end_void):
        for form in range(shape.first_form, shape.end_plain_form):
            if may_hold(nest.pieces[void], nest.pieces[nest.forms[form].hull]):
                x, y = leftmost_in_void(nest, form, host, void)
                if y < math.inf:
                    _add(nest, form, x, y)
                    return True
    return False


@routine
def _add_on_sheet(nest: Nest, shape: Records, length: float, noise: float) -> bool:
    """At the angle that brings its centre of gravity, and then its far end, furthest left."""
    best, best_form, best_x, best_y = math.inf, NONE, 0.0, 0.0
    for index in range(shape.first_form, shape.end_plain_form):
        form, front = nest.forms[index], index - shape.first_form
        offset = form.middle_x + nest.filling[0].end_weight * form.length + noise * shape.size * uniform(nest)
        nest.fronts[front], y = leftmost(nest, index, nest.fronts[front], min(length - form.length, best - offset))
        score = nest.fronts[front] + offset + 1e-3 * (y + form.middle_y)
        if score < best:
            best, best_form, best_x, best_y = score, index, nest.fronts[front], y
    if best_form != NONE:
        _add(nest, best_form, best_x, best_y)
    return best_form != NONE


@routine
def sort_kinds(nest: Nest) -> None:
    """By falling rank, and then by shape."""
    kinds, count = nest.kinds, nest.state[0].kinds
    for index in range(1, count):
        kinds[count] = kinds[index]
        place = index
        while place and (kinds[place - 1].rank, kinds[place - 1].shape) < (kinds[count].rank, kinds[count].shape):
            kinds[place] = kinds[place - 1]
            place -= 1
        kinds[place] = kinds[count]


@routine
def fill(nest: Nest, length: float, attempt: int) -> float:
    """Add the parts that are left. Returns the area of those still left when one found no place; 0 if all did."""
    state, left = nest.state[0], 0.0
    for index in range(state.kinds):
        kind = nest.kinds[index]
        kind.rank = nest.shapes[kind.shape].size * (1 + (attempt > 1) * nest.filling[0].order_noise * uniform(nest))
    sort_kinds(nest)
    for index in range(state.kinds):
        kind, host = nest.kinds[index], 0
        shape = nest.shapes[kind.shape]
        for front in range(shape.end_plain_form - shape.first_form):
            nest.fronts[front] = 0.0
        while kind.left and not left:
            while host < state.placed and not _add_in_void(nest, shape, host):
                host += 1
            if host == state.placed and not _add_on_sheet(
                nest, shape, length, nest.filling[0].turn_noise * (attempt > 0)
            ):
                break
            kind.left -= 1
        left += kind.left * shape.area
    return left


@routine
def start_from(nest: Nest, first: int, end: int, least_size: float) -> None:
    """Begin a layout with those of the book's places that are wanted, lie in the room and are of large enough parts."""
    state = nest.state[0]
    state.placed = 0
    for index in range(state.kinds):
        nest.kinds[index].left = nest.kinds[index].count
    for index in range(first, end):
        place = nest.kept_places[index]
        form = nest.forms[place.form]
        if max(place.end_x - state.length, place.end_y - state.width) > TOUCH_MM or form.size < least_size:
            continue
        for number in range(state.kinds):
            kind = nest.kinds[number]
            if kind.shape == form.shape and kind.left:
                kind.left -= 1
                _add(nest, place.form, place.x, place.y)
    state.work += 10 + (end - first) * state.kinds


@routine
def fill_in(nest: Nest, first: int, end: int) -> bool:
    """Round what stays of a layout in the book; failing that, round those of its parts that are larger than any new."""
    start_from(nest, first, end, 0.0)
    kept, largest = nest.state[0].placed, 0.0
    for index in range(nest.state[0].kinds):
        if nest.kinds[index].left:
            largest = max(largest, nest.shapes[nest.kinds[index].shape].size)
    if not kept or fill(nest, nest.state[0].length, 0) == 0:
        return bool(kept)
    start_from(nest, first, end, largest)
    return 0 < nest.state[0].placed < kept and fill(nest, nest.state[0].length, 0) == 0


@routine
def fill_afresh(nest: Nest, parts: int, area: float) -> float:
    """The least share of the parts' `area` that an attempt leaves. If that is 0, the layout is in hand."""
    least = 1.0
    for attempt in range(min(nest.filling[0].most_attempts, 1 + nest.filling[0].attempt_budget // parts)):
        start_from(nest, 0, 0, 0.0)
        least = min(least, fill(nest, nest.state[0].length, attempt) / area)
        if least == 0 or (attempt and least > nest.filling[0].far_miss):
            break
    return least
