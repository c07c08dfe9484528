"""Shorten a layout: cut a slice out of it, and separate the parts that then overlap."""

import math

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.nester.compiled.filling import fill, start_from
from sheetshop_solver.nester.compiled.separation import separate
from sheetshop_solver.nester.compiled.state import (
    TOUCH_MM,
    Nest,
    below,
    copy_places,
    is_spent,
    put,
    uniform,
    used_length,
)
from sheetshop_solver.nester.compiled.sweep import FAR


@routine
def _put_within(nest: Nest, index: int, x: float, y: float, length: float) -> bool:
    """As near to (x, y) as the room allows, and turned if it must be."""
    first, width = nest.places[index].form, nest.state[0].width
    shape = nest.shapes[nest.forms[first].shape]
    for turn in range(shape.end_form - shape.first_form):
        turned = shape.first_form + (first - shape.first_form + turn) % (shape.end_form - shape.first_form)
        spare_x, spare_y = length - nest.forms[turned].length, width - nest.forms[turned].width
        if min(spare_x, spare_y) > -TOUCH_MM:
            put(nest, index, turned, max(0.0, min(x, spare_x)), max(0.0, min(y, spare_y)))
            return True
    return False


@inline
def _cut(nest: Nest, length: float) -> bool:
    """False if a part is too long for what is left."""
    excess, at = used_length(nest) - length, uniform(nest) * length
    for index in range(nest.state[0].placed):
        place = nest.places[index]
        if not _put_within(nest, index, place.x - excess * (place.x + place.end_x > 2 * at), place.y, length):
            return False
    return True


@inline
def _large_part(nest: Nest, unlike: int) -> int:
    """The largest of a few."""
    best, largest = 0, -1.0
    for _ in range(3):
        index = below(nest, nest.state[0].placed)
        form = nest.forms[nest.places[index].form]
        size = form.size * (form.shape != unlike)
        best, largest = (index, size) if size > largest else (best, largest)
    return best


@routine
def _swap_large_parts(nest: Nest, length: float) -> None:
    one = _large_part(nest, -1)
    other = _large_part(nest, nest.forms[nest.places[one].form].shape)
    first, second = nest.places[one], nest.places[other]
    x = (second.x + second.end_x - first.x - first.end_x) / 2
    y = (second.y + second.end_y - first.y - first.end_y) / 2
    _put_within(nest, one, first.x + x, first.y + y, length)
    _put_within(nest, other, second.x - x, second.y - y, length)


@routine
def fill_strip(nest: Nest, shortest: float, goal: float) -> float:
    """Fill a sheet without an end. A layout that is shorter than `shortest` takes its place; returns the length."""
    for attempt in range(nest.filling[0].most_attempts):
        start_from(nest, 0, 0, 0.0)
        if fill(nest, min(shortest, FAR / 2), attempt) == 0 and used_length(nest) < shortest:
            shortest = used_length(nest)
            copy_places(nest.places, 0, nest.shortest, 0, nest.state[0].placed)
        if shortest <= goal + TOUCH_MM or (attempt and is_spent(nest) and shortest < math.inf):
            break
    return shortest


@routine
def squeeze(nest: Nest, count: int, shortest: float, goal: float) -> float:
    """Shorten the shortest layout until it reaches the goal or the work is spent. Returns its length."""
    nest.state[0].placed, step = count, nest.squeezing[0].first_cut
    while shortest > goal + TOUCH_MM and not is_spent(nest):
        copy_places(nest.shortest, 0, nest.places, 0, count)
        length = max(goal, shortest * (1 - step))
        if not _cut(nest, length):
            break
        left = separate(nest, length)
        for _ in range(nest.squeezing[0].retries):
            if left > 0 and not is_spent(nest):
                if uniform(nest) < nest.squeezing[0].swap:
                    _swap_large_parts(nest, length)
                left = separate(nest, length)
        if left == 0:
            shortest = used_length(nest)
            copy_places(nest.places, 0, nest.shortest, 0, count)
        step = (
            step
            if left == 0
            else max(nest.squeezing[0].least_cut, min(step, 1 - length / shortest) * nest.squeezing[0].cut_fall)
        )
    return shortest
