"""Move overlapping parts apart, by guided local search.

Each part that overlaps goes to the spot where its weighted overlap is least. The weight of a pair grows for as long as
it overlaps, which drives the layout out of a dead end (Umetani and others 2009; Gardeyn and others 2025).
"""

import math

from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.nester.compiled.overlap import overlap, way_out
from sheetshop_solver.nester.compiled.state import (
    NONE,
    SPOTS,
    TOUCH_MM,
    Nest,
    below,
    copy_places,
    is_spent,
    put,
    uniform,
)


@inline
def _meet(place: Records, x: float, y: float, end_x: float, end_y: float) -> bool:
    return bool(min(place.end_x - x, end_x - place.x, place.end_y - y, end_y - place.y) > TOUCH_MM)


@routine
def _note_near(nest: Nest, mover: int, x: float, y: float, end_x: float, end_y: float) -> None:
    state, count = nest.state[0], 0
    for index in range(state.placed):
        nest.near[count] = index
        count += _meet(nest.places[index], x, y, end_x, end_y) & (index != mover)
    state.near = count
    state.work += 5 + state.placed


@routine
def _cost(nest: Nest, mover: int, form: int, x: float, y: float, bound: float) -> float:
    """The weighted overlap with the parts noted as near. It stops counting at `bound`."""
    state, cost = nest.state[0], 0.0
    end_x, end_y = x + nest.forms[form].length, y + nest.forms[form].width
    state.work += 10 + state.near
    for index in range(state.near):
        other = nest.near[index]
        place = nest.places[other]
        if _meet(place, x, y, end_x, end_y):
            cost += nest.weights[mover * state.placed + other] * overlap(
                nest, form, place.form, place.x - x, place.y - y
            )
            if cost >= bound:
                nest.near[index], nest.near[0] = nest.near[0], other  # it is likely to decide the next one too
                break
    return cost


@inline
def _within(value: float, most: float) -> float:
    return max(0.0, min(value, most))


@routine
def _descend(nest: Nest, mover: int, spot: Records, length: float, first_step: float, last_step: float) -> None:
    """Step along the axes and the diagonals, further after a gain and less far after none."""
    form = nest.forms[spot.form]
    side, most_x, most_y = min(form.length, form.width), length - form.length, nest.state[0].width - form.width
    step_x = step_y = first_step * side
    from_x, from_y, reach, way = math.inf, math.inf, 3 * step_x, below(nest, 4)
    while spot.cost > 0 and max(step_x, step_y) > last_step * side:
        along, across = (way != 1) * step_x, (way != 0) * (step_y if way != 3 else -step_y)
        if max(abs(spot.x - from_x) + step_x, abs(spot.y - from_y) + step_y) > reach:
            from_x, from_y, reach = spot.x, spot.y, max(reach, 3 * step_x, 3 * step_y)
            end_x, end_y = from_x + form.length + reach, from_y + form.width + reach
            _note_near(nest, mover, from_x - reach, from_y - reach, end_x, end_y)
        factor, sign = 0.5, 1.0 if uniform(nest) < 0.5 else -1.0
        for _ in range(2):
            x, y = _within(spot.x + sign * along, most_x), _within(spot.y + sign * across, most_y)
            cost = _cost(nest, mover, spot.form, x, y, spot.cost) if x != spot.x or y != spot.y else math.inf
            if cost < spot.cost:
                spot.cost, spot.x, spot.y, factor = cost, x, y, 1.1
                break
            sign = -sign
        factor = factor if way < 2 else math.sqrt(factor)
        step_x, step_y = step_x * (factor if way != 1 else 1.0), step_y * (factor if way != 0 else 1.0)
        way = way if factor > 1 else below(nest, 4)


@inline
def _any_overlapped(nest: Nest, form_index: int, x: float, y: float) -> int:
    """Of the parts noted as near, or NONE."""
    form, count = nest.forms[form_index], nest.state[0].near
    start = below(nest, count)
    for turn in range(count):
        index = nest.near[start + turn - count * (start + turn >= count)]
        place = nest.places[index]
        if _meet(place, x, y, x + form.length, y + form.width):  # noqa: SIM102
            if overlap(nest, form_index, place.form, place.x - x, place.y - y):
                return int(index)
    return NONE


@routine
def _push_out(nest: Nest, mover: int, spot: Records, length: float) -> None:
    """Out of one part after another, each time just far enough, and along the last edge rather than back over it.

    Steps only come near the places where a part touches others. This reaches them, and so finds exact fits.
    """
    form, x, y, last_x, last_y = nest.forms[spot.form], spot.x, spot.y, 0.0, 0.0
    reach = nest.separation[0].first_step * min(form.length, form.width)
    from_x, from_y = x, y
    _note_near(nest, mover, x - reach, y - reach, x + form.length + reach, y + form.width + reach)
    for _ in range(nest.separation[0].pushes):
        other = _any_overlapped(nest, spot.form, x, y)
        if other == NONE:
            break
        place = nest.places[other]
        depth, normal_x, normal_y = way_out(nest, place.form, spot.form, x - place.x, y - place.y)
        cosine, sine = last_x * normal_x + last_y * normal_y, last_x * normal_y - last_y * normal_x
        if cosine < 0 and depth < reach * abs(sine):
            to_x, to_y = x - last_y * depth / sine, y + last_x * depth / sine
        else:
            to_x, to_y = x + normal_x * depth, y + normal_y * depth
        x, y = _within(to_x, length - form.length), _within(to_y, nest.state[0].width - form.width)
        last_x, last_y = normal_x, normal_y
        if x != to_x or y != to_y:  # a side of the room is then the last edge
            last_x, last_y = (math.copysign(1, x - to_x), 0.0) if x != to_x else (0.0, math.copysign(1, y - to_y))
        if max(abs(x - from_x), abs(y - from_y)) > reach:
            break
        cost = _cost(nest, mover, spot.form, x, y, spot.cost)
        if cost < spot.cost:
            spot.cost, spot.x, spot.y = cost, x, y


@routine
def _offer(nest: Nest, mover: int, form_index: int, x: float, y: float, length: float) -> None:
    """Keep a sample if it is among the best, and no better one lies beside it."""
    form, spots, worst = nest.forms[form_index], nest.spots, 0
    if form.length > length + TOUCH_MM or form.width > nest.state[0].width + TOUCH_MM:
        return
    x, y = _within(x, length - form.length), _within(y, nest.state[0].width - form.width)
    for index in range(SPOTS):
        worst = index if spots[index].cost > spots[worst].cost else worst
    for index in range(SPOTS):
        away = max(abs(spots[index].x - x), abs(spots[index].y - y))
        if spots[index].form == form_index and away < nest.separation[0].same_spot * min(form.length, form.width):
            worst = index
    _note_near(nest, mover, x, y, x + form.length, y + form.width)
    spot = spots[worst]
    cost = _cost(nest, mover, form_index, x, y, spot.cost)
    if cost < spot.cost:
        spot.cost, spot.form, spot.x, spot.y = cost, form_index, x, y


@routine
def move(nest: Nest, mover: int, length: float) -> None:
    """To the best of some spots near it and some anywhere."""
    place, spots, width = nest.places[mover], nest.spots, nest.state[0].width
    own = nest.forms[place.form]
    shape = nest.shapes[own.shape]
    for index in range(SPOTS):
        spots[index].cost, spots[index].form = math.inf, -1
    _offer(nest, mover, place.form, place.x, place.y, length)
    for sample in range(nest.separation[0].near_samples + nest.separation[0].far_samples):
        index = shape.first_form + below(nest, shape.end_form - shape.first_form)
        form = nest.forms[index]
        if sample < nest.separation[0].near_samples:
            x = place.x + own.middle_x - form.middle_x + (uniform(nest) - 0.5) * own.length
            y = place.y + own.middle_y - form.middle_y + (uniform(nest) - 0.5) * own.width
        else:
            x, y = uniform(nest) * (length - form.length), uniform(nest) * (width - form.width)
        _offer(nest, mover, index, x, y, length)
    best = spots[0]
    for index in range(SPOTS):
        if spots[index].cost < math.inf and best.cost > 0:
            _descend(nest, mover, spots[index], length, nest.separation[0].first_step, nest.separation[0].rough_step)
            if spots[index].cost > 0:
                _push_out(nest, mover, spots[index], length)
            best = spots[index] if spots[index].cost < best.cost else best
    if best.cost < math.inf:
        _descend(nest, mover, best, length, nest.separation[0].rough_step / 2, nest.separation[0].fine_step)
        if best.cost > 0:
            _push_out(nest, mover, best, length)
        put(nest, mover, best.form, best.x, best.y)


@routine
def _measure(nest: Nest, index: int) -> None:
    place, count = nest.places[index], nest.state[0].placed
    for second in range(count):
        other, found = nest.places[second], 0.0
        if second != index and _meet(other, place.x, place.y, place.end_x, place.end_y):
            found = overlap(nest, place.form, other.form, other.x - place.x, other.y - place.y)
        nest.overlaps[index * count + second] = nest.overlaps[second * count + index] = found
    nest.state[0].work += 3 * count


@inline
def _overlaps_any(nest: Nest, index: int) -> bool:
    count, total = nest.state[0].placed, 0.0
    for other in range(count):
        total += nest.overlaps[index * count + other]
    return total > 0


@routine
def _reweigh(nest: Nest) -> float:
    """Returns the whole overlap, without weights."""
    pairs, total, worst = nest.state[0].placed ** 2, 0.0, 0.0
    for pair in range(pairs):
        total, worst = total + nest.overlaps[pair], max(worst, nest.overlaps[pair])
    rise = (nest.separation[0].most_growth - nest.separation[0].least_growth) / worst
    for pair in range(pairs):
        factor = (
            nest.separation[0].least_growth + rise * nest.overlaps[pair]
            if nest.overlaps[pair]
            else nest.separation[0].decay
        )
        nest.weights[pair] = min(max(1.0, nest.weights[pair] * factor), 1e100)
    nest.state[0].work += 3 * pairs
    return total


@routine
def separate(nest: Nest, length: float) -> float:
    """The least overlap met, whose layout is then in hand. Every part must lie within `length`."""
    count, least, stale = nest.state[0].placed, math.inf, 0
    for pair in range(count * count):
        nest.weights[pair] = 1.0
    for index in range(count):
        _measure(nest, index)
    while least == math.inf or (least > 0 and stale < nest.separation[0].patience and not is_spent(nest)):
        for index in range(count):
            other = below(nest, index + 1)
            nest.order[index], nest.order[other] = nest.order[other], index
        for index in range(count):
            if _overlaps_any(nest, nest.order[index]):
                move(nest, nest.order[index], length)
                _measure(nest, nest.order[index])
        total = _reweigh(nest)
        stale = 0 if total < (1 - nest.separation[0].clear_gain) * least else stale + 1
        if total < least:
            least = total
            copy_places(nest.places, 0, nest.least_overlapping, 0, count)
    copy_places(nest.least_overlapping, 0, nest.places, 0, count)
    return least
