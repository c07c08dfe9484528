"""The nester's one entry point: whether some parts fit a sheet."""

import math

import numpy as np

from sheetshop_solver.kernels.runtime.hashes import GOLDEN, mixed
from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.kernels.state.question import FILL, GATHER, HOPED, LEARN, NO, RECALL, SQUEEZE
from sheetshop_solver.nester.compiled.book import has_room, keep, look_up, note, open_entry
from sheetshop_solver.nester.compiled.filling import fill, fill_afresh, fill_in, start_from
from sheetshop_solver.nester.compiled.squeezing import fill_strip, squeeze
from sheetshop_solver.nester.compiled.state import MOST_PARTS, MOST_SQUEEZED, TOUCH_MM, Nest, copy_places, used_length
from sheetshop_solver.nester.compiled.sweep import FAR

WORK_PER_EFFORT = 16
MOST_PROMISE = 0.9  # of parts that are not known to fit


@inline
def _key(nest: Nest) -> int:
    question = nest.question[0]
    key = mixed(int(question.length * 1e6)) * np.uint64(GOLDEN) + mixed(int(question.width * 1e6))
    for index in range(question.count):
        key += nest.shapes[nest.wanted[index].shape].key * np.uint64(nest.wanted[index].count)
    return mixed(key)  # type: ignore[no-any-return]


@routine
def _read_parts(nest: Nest) -> tuple[int, float]:
    """Note the kinds of part that are wanted. Returns the number of parts and their area."""
    state, question, parts, area = nest.state[0], nest.question[0], 0, 0.0
    state.length, state.width, state.kinds = question.length, question.width, 0
    for index in range(question.count):
        wanted, number = nest.wanted[index], 0
        parts, area = parts + wanted.count, area + wanted.count * nest.shapes[wanted.shape].area
        if parts > MOST_PARTS:
            break
        while number < state.kinds and nest.kinds[number].shape != wanted.shape:
            number += 1
        if number == state.kinds and wanted.count:
            nest.kinds[number].shape, nest.kinds[number].count = wanted.shape, 0
            state.kinds += 1
        nest.kinds[number].count += wanted.count
    return parts, area


@routine
def _fill(nest: Nest, entry: Records, is_new: bool, parts: int, area: float) -> None:
    """Round the base, unless that has been tried; and the first time also afresh."""
    number, left = nest.question[0].base, 1.0
    if number != NO and number != entry.base:
        entry.base, base = number, nest.entries[number]
        left = 0.0 if fill_in(nest, base.first, base.end) else left
    if left and is_new:
        left = fill_afresh(nest, parts, area)
        entry.promise = (
            min(MOST_PROMISE, math.exp(-nest.squeezing[0].promise_decay * left)) if parts <= MOST_SQUEEZED else -1.0
        )
    if left == 0:
        keep(nest, entry, nest.places, 0, parts, used_length(nest))
        entry.promise = 1.0


@routine
def _squeeze(nest: Nest, entry: Records, parts: int) -> None:
    """It goes on from where it last stopped, with twice the work."""
    state, before, base = nest.state[0], entry.length, nest.entries[nest.question[0].base]
    state.random += mixed(nest.effort[0] + int(entry.promise * 1e15))
    share = nest.squeezing[0].first_work * parts**2 * 2.0**entry.squeezes
    most = float(nest.question[0].most_effort) * WORK_PER_EFFORT
    state.most_work = state.work + int(min(share, most))
    copy_places(nest.kept_places, entry.first, nest.shortest, 0, entry.end - entry.first)
    shortest = before
    if before == math.inf:
        start_from(nest, base.first, base.end, 0.0)
        if fill(nest, FAR / 2, 0) == 0:
            shortest = used_length(nest)
            copy_places(nest.places, 0, nest.shortest, 0, parts)
        shortest = fill_strip(nest, shortest, state.length)
    entry.squeezes += not entry.squeezes or share <= most
    entry.promise *= nest.squeezing[0].promise_fall
    if shortest < math.inf:
        shortest = squeeze(nest, parts, shortest, state.length)
        keep(nest, entry, nest.shortest, 0, parts, shortest)
        entry.promise = 1.0 if shortest <= state.length + TOUCH_MM else entry.promise


@routine
def _gather(nest: Nest, parts: int, area: float) -> None:
    """Shorten the shortest layout as far as the effort goes."""
    state = nest.state[0]
    state.placed, state.most_work = parts, nest.question[0].most_effort * WORK_PER_EFFORT
    copy_places(nest.shortest, 0, nest.places, 0, parts)
    shortest = fill_strip(nest, used_length(nest), area / state.width)
    if parts <= MOST_SQUEEZED:
        squeeze(nest, parts, shortest, area / state.width)


@routine
def _learn(nest: Nest) -> None:
    """Take in the entries that the caller has written behind the last, each with its places."""
    state = nest.state[0]
    for number in range(state.entries + 1, state.entries + 1 + nest.question[0].count):
        new = nest.entries[number]
        key, length, promise, squeezes, first, end = new.key, new.length, new.promise, new.squeezes, new.first, new.end
        entry = nest.entries[look_up(nest, key) or open_entry(nest, key)]
        if entry.promise < 1 and length < entry.length:
            keep(nest, entry, nest.kept_places, first, end - first, length)
            entry.promise, entry.squeezes = promise, squeezes


@routine
def _is_hoped(nest: Nest, parts: int, area: float) -> bool:
    """Of parts that were never tried: they are few enough, or the base has them all."""
    question, base = nest.question[0], nest.entries[nest.question[0].base]
    if area <= question.hope * question.length * question.width:
        return True
    if area > base.area * (1 + 1e-9):
        return False
    start_from(nest, base.first, base.end, 0.0)
    return bool(nest.state[0].placed == parts)


@inline
def _is_promising(nest: Nest, entry: Records) -> bool:
    """The promise grows each time that a move could use the layout, the slower the more work has gone into it."""
    if nest.question[0].daring < 1 and entry.promise >= 0:
        entry.promise = min(MOST_PROMISE, entry.promise + nest.squeezing[0].promise_rise * 0.5**entry.squeezes)
    return bool(entry.promise >= nest.question[0].daring)


@routine
def _answer(nest: Nest) -> int:
    state, question = nest.state[0], nest.question[0]
    if question.way == LEARN:
        _learn(nest)
        return NO
    key = state.key = state.random = _key(nest)
    number = look_up(nest, key)
    if nest.entries[number].promise == 1 and question.way != GATHER:
        return number
    if question.way == RECALL and number:
        return HOPED if _is_promising(nest, nest.entries[number]) else NO
    if question.way == RECALL and not question.hope:
        return NO
    parts, area = _read_parts(nest)
    if not 0 < parts <= MOST_PARTS or area > (state.length + TOUCH_MM) * (state.width + TOUCH_MM):
        return NO
    if question.way == RECALL:
        return HOPED if _is_hoped(nest, parts, area) else NO
    if question.way == GATHER:
        _gather(nest, parts, area)
        return NO
    if not has_room(nest, parts):  # a single part must always have a sheet, and its layout is found again at will
        return HOPED if parts == 1 and fill_afresh(nest, parts, area) == 0 else NO
    is_new, number = number == NO, number or open_entry(nest, key)
    entry = nest.entries[number]
    _fill(nest, entry, is_new, parts, area)
    if question.way != FILL and question.daring <= entry.promise < 1:
        _squeeze(nest, entry, parts)
        note(nest, number)
    if entry.promise == 1:
        return number
    return HOPED if question.way == FILL and entry.promise >= question.daring else NO


def answer(nest: Nest) -> int:
    """To the question that stands in the nest."""
    nest.state[0].work = 3 * WORK_PER_EFFORT
    found = _answer(nest)
    if found > NO and nest.state[0].notes:
        note(nest, found)
    question, effort = nest.question[0], nest.state[0].work // WORK_PER_EFFORT
    nest.effort[0] += effort
    question.filled += effort * (question.way == FILL)
    question.squeezed += effort * (question.way == SQUEEZE)
    return found
