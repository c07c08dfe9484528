"""When an enquiry can be complete: first without harm to any other job, then sooner at their cost.

It is the usual search on other due times. The enquiry is due at once, and any other job when it would be harmed.
"""

import math
import time
from itertools import pairwise

import numpy as np

from sheetshop_solver.algorithms.context import Found
from sheetshop_solver.algorithms.gde3.briefs import Briefs, briefs_for, joined
from sheetshop_solver.algorithms.gde3.calm.kept import as_planned, focused, keep
from sheetshop_solver.algorithms.gde3.cooling import Cooling, Pace, Range
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.move_shares import MoveShares
from sheetshop_solver.algorithms.gde3.search import Search
from sheetshop_solver.kernels.state.data import NEVER, Data
from sheetshop_solver.kernels.state.draft import AREA, CHANGES, TARDINESS, VIOLATION
from sheetshop_solver.model.faults import listed
from sheetshop_solver.model.result import Note, StopReason
from sheetshop_solver.parameters import PARAMETERS

QUOTES = PARAMETERS.quotes


class Quoter:
    def __init__(self, search: Search) -> None:
        self._search, jobs, context = search, search.encoding.jobs, search.context
        starts = as_planned(search)
        self._goals = Goals(search.encoding.data, context, starts[0])
        self._kept = keep(search, self._goals, starts) if starts[0].violation else starts[0]
        self._asked = np.array([job.id in set(context.options.quote_job_ids) for job in jobs])
        self._dues, ends = (search.encoding.data.jobs[field] for field in ("due", "hinted_end"))
        without = starts[0].completions  # the enquiry comes last there, so it holds nothing up
        ends = np.where(ends < NEVER, ends, without)
        self._slipped = ~self._asked & (without > np.maximum(self._dues, ends))
        self._promised = np.where(self._asked, 0, np.maximum.reduce([self._dues, ends, without]))
        most = context.options.max_changes
        self._most_changes = math.inf if most is None else self._kept.changes + most
        self._harmless = focused(self._data(0, 1.0, QUOTES.no_harm))
        self._unit = int(self._harmless.rules["typical_duration"][0])
        self._soonest = (
            max(context.earliest.get(name, 0) for name in context.options.quote_job_ids) - context.instance.start
        )
        self._found = [self._kept, starts[1]]

    def _data(self, date: int, weight: float, harm_cost: float) -> Data:
        data = self._search.encoding.data
        data = data._replace(jobs=(jobs := data.jobs.copy()), times=(times := data.times.copy()))
        jobs["due"], jobs["is_new"] = np.where(self._asked, date, self._promised), self._asked
        jobs["floor"] = np.minimum(jobs["due"], jobs["deadline"])
        jobs["weight"] = jobs["urgency"] = np.where(self._asked, weight, harm_cost)
        owners, on_sheet = data.operations["owner"].copy(), data.operations["on_sheet"]
        owners[on_sheet] = data.lots["job"][owners[on_sheet]]
        times["latest_end"] = jobs["floor"][owners] - times["tail"]
        return data

    def _harm(self, one: Individual) -> int:
        return int(np.maximum(one.completions - self._promised, 0)[~self._asked].sum())

    def _date(self, one: Individual) -> int:
        return int(one.completions[self._asked].max(initial=0))

    def run(self) -> Found:
        search, history, context = self._search, self._search.history, self._search.context
        size, hot = context.options.population_size or 0, QUOTES.temperature
        cooling = Cooling(len(self._harmless.operations), context, Range(hot, hot), 1.0)
        shares, harmless = MoveShares(self._harmless), size // QUOTES.trials_per_harmless
        history.kept = self._kept
        search.offer(*self._found)
        while not (reason := search.reason_to_stop()) or not history.progress:
            started, offers = time.monotonic(), self._offers()
            aims = [(offers[0], self._harmless)] * (harmless if not history.generation % 2 or len(offers) < 2 else 0)
            aims += [self._chase(offers)] if len(offers) > 1 else []
            aims += [self._aim(offers) for _ in range(size - len(aims))]
            pace = cooling.pace(history.generation + 1, size, False, False)
            briefs = joined([self._brief(pace, shares, data) for _, data in aims])
            trials = search.improved(np.array([parent.genes for parent, _ in aims]), briefs)
            self._found = [*offers, *trials]
            shares.record(briefs.moves)
            cooling.record_speed(int(briefs.paces["effort"].sum()), time.monotonic() - started)
            first = self._offers()[0]
            promise = None if first.violation or self._harm(first) else context.instance.start + self._date(first)
            history.report(trials, search.front, sum(not one.violation for one in trials) / len(trials), promise)
        return self._result(reason)

    def _chase(self, offers: list[Individual]) -> tuple[Individual, Data]:
        """A sooner date is often harmful by only a few seconds to each of many jobs, and more changes can undo that."""
        sooner, later = self._date(offers[1]), self._date(offers[0])
        date = sooner + int(QUOTES.chase_slack * (later - sooner) * self._search.random.random())
        return offers[1], self._data(date, QUOTES.date_weight, QUOTES.chase_harm_cost)

    def _aim(self, offers: list[Individual]) -> tuple[Individual, Data]:
        """The least harm by some date before the first. It starts from the next offer that keeps that date, if any."""
        random, place = self._search.random, int(self._search.random.integers(len(offers)))
        parent = offers[min(place + 1, len(offers) - 1)]
        sooner, later = self._date(parent) if place + 1 < len(offers) else self._soonest, self._date(offers[place])
        share = 0 if random.random() < QUOTES.polish_chance else random.random() ** 2
        return parent, self._data(sooner + int(share * max(0, later - 1 - sooner)), QUOTES.date_weight, 1.0)

    def _brief(self, pace: Pace, shares: MoveShares, data: Data) -> Briefs:
        aims, unit, weight = self._goals.plain(1), self._unit, float(data.jobs["weight"].max())
        aims["weight"] = 0
        weights = 1, QUOTES.change_cost * unit, QUOTES.sheet_cost * unit / self._goals.sheet
        aims["weight"][:, [TARDINESS, CHANGES, AREA]], aims["bound"][:, TARDINESS] = weights, 0
        aims["cap"][:, CHANGES], aims["price"][:, CHANGES] = self._most_changes, unit * weight
        aims["most_price"][:, CHANGES] *= weight
        for price in ("price", "least_price", "most_price"):
            aims[price][:, VIOLATION] *= weight
        typical = min(QUOTES.most_push_weight, float(data.jobs["weight"][~self._asked].max(initial=1)))
        return briefs_for(pace, unit, typical, aims, shares.for_trials(1, data), data, self._search.random)

    def _offers(self) -> list[Individual]:
        """The one with the least harm, and then each that is sooner."""
        found, offers = (
            [one for one in (self._kept, *self._found) if one.changes <= self._most_changes],
            list[Individual](),
        )
        least = min(one.violation for one in found)
        for one in sorted(found, key=lambda one: (self._harm(one), self._date(one), one.changes, one.area)):
            if one.violation == least and (not offers or self._date(one) < self._date(offers[-1])):
                offers.append(one)
        return offers

    def _result(self, reason: StopReason) -> Found:
        encoding, context, offers = self._search.encoding, self._search.context, self._offers()
        progress, start = self._search.history.progress, context.instance.start
        kept = encoding.schedule_of(self._kept.genes)
        if offers[0].violation:
            return Found([], reason, progress, nearest=encoding.schedule_of(offers[0].genes), kept=kept)
        while gains := [self._date(a) - self._date(b) for a, b in pairwise(offers)]:
            if len(offers) <= QUOTES.most_schedules and min(gains) >= QUOTES.least_gain * self._unit:
                break
            del offers[1 + gains.index(min(gains))]
        jobs = zip(encoding.jobs, self._promised.tolist(), self._asked, strict=True)
        promised = {job.id: start + time for job, time, asked in jobs if not asked and time < NEVER}
        slipped = [job.id for job, slips in zip(encoding.jobs, self._slipped, strict=True) if slips]
        cause = "will be late even without the enquiry, and later than in the plan in force; only more delay is harm"
        notes = [Note(f"{listed(slipped)} {cause}", slipped)] if slipped else []
        schedules = (encoding.schedule_of(one.genes, self._harmless) for one in offers)
        return Found(schedules, reason, progress, kept=kept, promised=promised, notes=notes)
