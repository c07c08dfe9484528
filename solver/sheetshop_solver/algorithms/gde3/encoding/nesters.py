"""A nester of true shapes for each of the search's threads. Without true shapes nothing here does anything."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.kernels.decoder import decode
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.draft import Draft, new_draft
from sheetshop_solver.kernels.state.genes import Genes
from sheetshop_solver.kernels.state.question import NO, Link
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Sheet

if TYPE_CHECKING:
    from sheetshop_solver.nester.nester import Layouts, Nester

Keys = NDArray[np.uint64]  # of layouts

NO_KEYS: Keys = np.zeros(0, np.uint64)


class NoNesters:
    def __init__(self, data: Data) -> None:
        self._data = data

    def draft_for_result(self, data: Data) -> Draft:
        """One whose layouts the schedule's sheets will get."""
        return new_draft(data)

    def draft_for_thread(self, stop: NDArray[np.int64]) -> Draft:
        """Threads are numbered in the order of these calls."""
        return new_draft(self._data)

    def catch_up(self, thread: int, afresh: bool) -> None:
        """Let a thread's nester learn what the others have shared; `afresh`, nothing else."""

    def decode(self, thread: int, draft: Draft, genes: Genes, turn: int) -> Keys:
        """Its layouts, and those that the thread has squeezed, are shared in their `turn`."""
        decode(self._data, draft, genes)
        return NO_KEYS

    def share(self) -> None:
        """While no thread is at work."""

    def thin_out(self, needed: Iterable[Keys]) -> None:
        """Forget the oldest layouts if there are too many."""

    def saved(self, needed: Iterable[Keys]) -> dict[str, Any]:
        """Arrays for a checkpoint."""
        return {}

    def restore(self, saved: Mapping[str, Any]) -> None:
        pass


class Nesters(NoNesters):
    """`sheets` are legal ones, whose layouts the search may start from."""

    def __init__(self, data: Data, instance: Instance, jobs: Sequence[Job], sheets: Iterable[Sheet]) -> None:
        from sheetshop_solver.schedules.nests import nests_of  # here, so that no other problem loads it

        super().__init__(data)
        self._nests, self._threads, self._found = nests_of(instance), list["Nester"](), dict[int, list["Layouts"]]()
        self._library, self._links = self._nests.library, list[Link]()
        self._shapes = np.array([self._nests.shape_numbers.get(job.id, 0) for job in jobs], np.int32)
        own = (sheet for sheet in sheets if sheet.id not in instance.fixed_sheets)
        self._nests.remember([(sheet, instance.lots_on(sheet), instance.types[sheet.sheet_type_id]) for sheet in own])

    def _linked(self, draft: Draft, nester: "Nester") -> Draft:
        link = Link(
            nester.nest.question, nester.trust, nester.nest.wanted, self._shapes, np.zeros(len(draft.sheets), np.int32)
        )
        _reset(link)
        return draft._replace(workspace=draft.workspace._replace(link=link))

    def draft_for_result(self, data: Data) -> Draft:
        self._library.teach(self._nests.nester)
        return self._linked(new_draft(data), self._nests.nester)

    def draft_for_thread(self, stop: NDArray[np.int64]) -> Draft:
        draft = new_draft(self._data)
        self._threads.append(self._nests.new_nester(draft.workspace.effort, stop))
        draft = self._linked(draft, self._threads[-1])
        self._links.append(draft.workspace.link)
        return draft

    def catch_up(self, thread: int, afresh: bool) -> None:
        self._library.teach(self._threads[thread], afresh)
        _reset(self._links[thread])

    def decode(self, thread: int, draft: Draft, genes: Genes, turn: int) -> Keys:
        nester = self._threads[thread]
        _reset(self._links[thread])
        squeezed = nester.take_noted()
        with nester.noting():
            decode(self._data, draft, genes)
        used = nester.take_noted()
        self._found[turn] = [squeezed, used]
        keys: Keys = used.entries["key"].copy()
        return keys

    def share(self) -> None:
        for turn in sorted(self._found):
            for layouts in self._found.pop(turn):
                self._library.add(layouts)

    def thin_out(self, needed: Iterable[Keys]) -> None:
        self._library.thin_out(needed)

    def saved(self, needed: Iterable[Keys]) -> dict[str, Records]:
        return self._library.layouts_of(needed)._asdict()

    def restore(self, saved: Mapping[str, Records]) -> None:
        self._library.restore(saved)


def _reset(link: Link) -> None:
    """Before a draft is decoded."""
    link.layouts[:], link.question[["hope", "daring", "filled", "squeezed"]] = NO, (0, 1, 0, 0)


def nesters_for(data: Data, instance: Instance, jobs: Sequence[Job], sheets: Iterable[Sheet]) -> NoNesters:
    nests = instance.problem.nesting.shapes and len(data.sheet_types)
    return Nesters(data, instance, jobs, sheets) if nests else NoNesters(data)
