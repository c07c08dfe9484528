"""What the nester knows, by a hash of the parts and the room. A layout that fits is never changed or forgotten."""

import numpy as np

from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.nester.compiled.state import Nest, copy_places


@inline
def _slot(nest: Nest, key: int) -> int:
    slot = np.int64(key >> np.uint64(32)) & (len(nest.slots) - 1)
    while nest.slots[slot] and nest.entries[nest.slots[slot]].key != key:
        slot = (slot + 1) & (len(nest.slots) - 1)
    return int(slot)


@inline
def look_up(nest: Nest, key: int) -> int:
    """0 if there is no entry."""
    return int(nest.slots[_slot(nest, key)])


@inline
def has_room(nest: Nest, parts: int) -> bool:
    state = nest.state[0]
    return bool(state.entries + 1 < len(nest.entries) and state.kept_places + parts <= len(nest.kept_places))


@routine
def open_entry(nest: Nest, key: int) -> int:
    nest.state[0].entries += 1
    number = nest.slots[_slot(nest, key)] = nest.state[0].entries
    entry = nest.entries[number]
    entry.key, entry.length, entry.area, entry.promise = key, np.inf, 0.0, 0.0
    entry.first = entry.end = entry.base = entry.squeezes = entry.is_noted = 0
    return int(number)


@routine
def keep(nest: Nest, entry: Records, places: Records, first: int, count: int, length: float) -> None:
    state = nest.state[0]
    if entry.first == entry.end:
        entry.first, entry.end = state.kept_places, state.kept_places + count
        state.kept_places += count
    copy_places(places, first, nest.kept_places, entry.first, count)
    entry.length, entry.area = length, 0.0
    for index in range(entry.first, entry.end):
        entry.area += nest.shapes[nest.forms[nest.kept_places[index].form].shape].area


@inline
def note(nest: Nest, number: int) -> None:
    if not nest.entries[number].is_noted:
        nest.entries[number].is_noted, nest.noted[nest.state[0].noted] = True, number
        nest.state[0].noted += 1
