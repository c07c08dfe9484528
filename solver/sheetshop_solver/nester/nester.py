"""One thread's nester, for Python."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.question import GATHER, LEARN, NO, QUESTION, RECALL, TRUST, WANTED
from sheetshop_solver.nester import parameters
from sheetshop_solver.nester.compiled import state
from sheetshop_solver.nester.compiled.entry import pinned
from sheetshop_solver.nester.compiled.state import Forms, Nest
from sheetshop_solver.nester.geometry.forms import FormTable, Outline

OBSTACLES = 2**14  # in one window of the sweep; with more, a part finds no place
ENTRIES, KEPT_PLACES = 2**18, 2**20  # in the book, besides room for a few whole plans
PLANS = 8

Parts = Sequence[tuple[int, int]]  # shapes, and how many of each
Room = tuple[float, float]


class Layouts(NamedTuple):
    """Entries of a book, with their places one after another."""

    entries: Records
    places: Records

    def only(self, chosen: NDArray[Any]) -> "Layouts":
        """A copy of some, by number or by a mask."""
        entries = self.entries[chosen]
        counts = entries["end"] - entries["first"]
        firsts = counts.cumsum() - counts
        places = self.places[np.arange(counts.sum()) + (entries["first"] - firsts).repeat(counts)]
        entries["first"], entries["end"] = firsts, firsts + counts
        return Layouts(entries, places)


def as_record(numbers: Any) -> Records:
    """Of a named tuple."""
    return np.array([tuple(numbers)], np.dtype(list(type(numbers).__annotations__.items()), align=True))


class Nester:
    """`jobs` and `parts` are the problem's numbers of them. `effort` is a clock that it moves on."""

    def __init__(self, forms: Forms, jobs: int, parts: int, effort: NDArray[np.int64], stop: NDArray[np.int64]) -> None:
        most, crowd = state.MOST_PARTS, state.MOST_SQUEEZED
        entries = ENTRIES + PLANS * jobs
        self.nest = Nest(
            np.zeros(1, state.STATE),
            effort,
            stop,
            np.zeros(1, QUESTION),
            np.zeros(parts, WANTED),
            *forms,
            kinds=np.zeros(most + 1, state.KIND),
            places=np.zeros(most, state.PLACE),
            fronts=np.zeros(np.max(forms.shapes["end_form"] - forms.shapes["first_form"])),
            obstacles=np.zeros(OBSTACLES, state.OBSTACLE),
            active=np.zeros(OBSTACLES + 1, np.int32),
            lines=np.zeros(OBSTACLES * 2 * (parameters.PIECES.most_edges + 4), state.LINE),
            overlaps=np.zeros(crowd**2),
            weights=np.zeros(crowd**2),
            order=np.zeros(crowd, np.int32),
            near=np.zeros(crowd + 1, np.int32),
            spots=np.zeros(state.SPOTS, state.SPOT),
            least_overlapping=np.zeros(crowd, state.PLACE),
            shortest=np.zeros(most, state.PLACE),
            slots=np.zeros(2 ** (entries.bit_length() + 1), np.int32),
            entries=np.zeros(entries, state.ENTRY),
            kept_places=np.zeros(KEPT_PLACES + PLANS * parts, state.PLACE),
            noted=np.zeros(entries, np.int32),
            filling=as_record(parameters.FILLING),
            separation=as_record(parameters.SEPARATION),
            squeezing=as_record(parameters.SQUEEZING),
        )
        self._asked = self.nest.question[["way", "count", "length", "width", "base", "most_effort", "hope", "daring"]]
        self.trust = np.array([tuple(parameters.TRUST)], TRUST)
        self._answer, self._memory = pinned(self.nest)

    def ask(self, parts: Parts, room: Room, way: int, base: int = NO, most_effort: int = 0) -> int:
        """The number of a layout, or NO."""
        nest = self.nest
        nest.wanted[: len(parts)] = parts
        self._asked[0] = (way, len(parts), *room, base, most_effort, 0, 1)
        return self._answer()

    def key(self, parts: Parts, room: Room) -> int:
        self.ask(parts, room, RECALL)
        return int(self.nest.state["key"][0])

    def places(self, layout: int) -> Records:
        entry = self.nest.entries[layout]
        return self.nest.kept_places[entry["first"] : entry["end"]]

    def gathered(self, parts: Parts, room: Room, places: Records, most_effort: int) -> Records:
        """The same parts, as far towards x = 0 as the effort gets them."""
        if len(places) > len(self.nest.shortest):
            return places
        self.nest.shortest[: len(places)] = places
        self.ask(parts, room, GATHER, NO, most_effort)
        return self.nest.shortest[: len(places)].copy()

    @property
    def is_half_full(self) -> bool:
        state, nest = self.nest.state[0], self.nest
        return bool(2 * state["entries"] > len(nest.entries) or 2 * state["kept_places"] > len(nest.kept_places))

    def forget(self) -> None:
        """Empty the book."""
        self.nest.question["usual_hope"] = parameters.TRUST.first_hope
        if self.nest.state["entries"][0]:
            self.nest.slots[:] = 0
        self.nest.state[["entries", "kept_places", "noted"]] = (0, 0, 0)

    def learn(self, layouts: Layouts) -> None:
        """As many as the book has room for."""
        nest, (entries, places) = self.nest, self.nest.state[["entries", "kept_places"]][0].item()
        fitting = np.searchsorted(layouts.entries["end"], len(nest.kept_places) - places, side="right")
        new = layouts.entries[: min(int(fitting), len(nest.entries) - entries - 1)]
        if len(new):
            written = nest.entries[entries + 1 : entries + 1 + len(new)]
            written[:], nest.kept_places[places : places + new["end"][-1]] = new, layouts.places[: new["end"][-1]]
            written["first"] += places
            written["end"] += places
            self._asked[0] = (LEARN, len(new), 0, 0, NO, 0, 0, 1)
            self._answer()

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Each layout that is given as an answer meanwhile."""
        self.nest.state["notes"] = True
        try:
            yield
        finally:
            self.nest.state["notes"] = False

    def take_noted(self) -> Layouts:
        nest, numbers = self.nest, self.nest.noted[: self.nest.state["noted"][0]]
        nest.entries["is_noted"][numbers], nest.state["noted"] = False, 0
        return Layouts(nest.entries, nest.kept_places).only(numbers)


@cache
def load() -> None:
    """Load the compiled nester; the first time on a machine, compile it."""
    square = Outline([(0, 0), (1, 0), (1, 1), (0, 1)], (), 1, [0], 1)
    Nester(FormTable([square], 0).arrays, 1, 1, np.zeros(1, np.int64), np.zeros(1, np.int64))
