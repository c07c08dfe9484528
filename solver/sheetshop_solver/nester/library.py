"""The layouts that the nesters of a run share.

Genes say which parts share a sheet, but not where they lie, and a layout that took squeezing is not found again at
will. So every layout of a schedule that has been scored is kept here, as the proof that its parts fit.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.nester.compiled.state import ENTRY, PLACE
from sheetshop_solver.nester.nester import ENTRIES, KEPT_PLACES, PLANS, Layouts, Nester

Keys = NDArray[np.uint64]

SHARE_OF_A_BOOK = 0.3  # past this, the layouts that have been unused the longest are dropped


class Library:
    """It must not change while threads read it."""

    def __init__(self, jobs: int, parts: int) -> None:
        self._most = (SHARE_OF_A_BOOK * (ENTRIES + PLANS * jobs), SHARE_OF_A_BOOK * (KEPT_PLACES + PLANS * parts))
        self._log: list[Layouts] = []
        self._lengths: dict[int, float] = {}  # by key, with the last used last; 0 if it fits
        self._taught: WeakKeyDictionary[Nester, int] = WeakKeyDictionary()  # how much of the log each has learnt

    def add(self, layouts: Layouts) -> None:
        entries, is_news = layouts.entries, []
        lengths = np.where(entries["promise"] == 1, 0, entries["length"]).tolist()
        for key, length in zip(entries["key"].tolist(), lengths, strict=True):
            known = self._lengths.pop(key, math.inf)
            self._lengths[key] = min(known, length)
            is_news.append(length < known)
        if any(is_news):
            self._log.append(layouts.only(np.array(is_news)))

    def teach(self, nester: Nester, afresh: bool = False) -> None:
        """`afresh`, it then knows nothing else."""
        if afresh or nester.is_half_full or nester not in self._taught:
            nester.forget()
            self._taught[nester] = 0
        if news := self._log[self._taught[nester] :]:
            nester.learn(_joined(news))
        self._taught[nester] = len(self._log)

    def layouts_of(self, keys: Iterable[Keys]) -> Layouts:
        """Those that fit."""
        whole = _joined(self._log)
        wanted = np.isin(whole.entries["key"], np.concatenate([np.zeros(0, np.uint64), *keys]))
        return whole.only(wanted & (whole.entries["promise"] == 1))

    def restore(self, saved: Mapping[str, NDArray[Any]]) -> None:
        """From the fields of `Layouts`. Those of another version are left out."""
        if saved and (saved["entries"].dtype, saved["places"].dtype) == (ENTRY, PLACE):
            self.add(Layouts(**saved))

    def thin_out(self, needed: Iterable[Keys]) -> None:
        """If it has grown too large."""
        entries, places = (sum(len(layouts[field]) for layouts in self._log) for field in range(2))
        if entries <= self._most[0] and places <= self._most[1]:
            return
        kept = int(len(self._lengths) * min(self._most[0] / entries, self._most[1] / places) / 2)
        keys = np.concatenate([np.array(list(self._lengths)[len(self._lengths) - kept :], np.uint64), *needed])
        whole = _joined(self._log)
        whole = whole.only(np.isin(whole.entries["key"], keys))
        self._log, self._lengths = [], {}
        self._taught.clear()
        self.add(whole.only(np.arange(len(whole.entries))[::-1]))  # the best of each key comes first, and only it stays


def _joined(log: list[Layouts]) -> Layouts:
    entries: NDArray[Any] = np.concatenate([np.zeros(0, ENTRY), *(layouts.entries for layouts in log)], dtype=ENTRY)
    counts = entries["end"] - entries["first"]
    entries["first"], entries["end"] = counts.cumsum() - counts, counts.cumsum()
    return Layouts(entries, np.concatenate([np.zeros(0, PLACE), *(layouts.places for layouts in log)], dtype=PLACE))
