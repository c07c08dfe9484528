"""When an enquiry can be complete: first without harm to any other job, then sooner at their cost.

It is the usual search on other due times. The enquiry is due at once, and any other job when it would be harmed.
"""

import time
from itertools import pairwise

import numpy as np

from sheetshop_solver.algorithms.context import Found
from sheetshop_solver.algorithms.gde3.briefs import Briefs, briefs_for
from sheetshop_solver.algorithms.gde3.calm.kept import as_planned, focused, keep
from sheetshop_solver.algorithms.gde3.cooling import Cooling, Pace, Stage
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
        ends = np.where(ends < NEVER, ends, self._kept.completions)
        self._slipped = ~self._asked & (self._kept.completions > np.maximum(self._dues, ends))
        self._promised = np.where(self._asked, 0, np.maximum.reduce([self._dues, ends, self._kept.completions]))
        self._harmless = self._data(QUOTES.no_harm)
        self._found = [self._kept, starts[1]]

    def _data(self, harm_cost: float) -> Data:
        data = focused(self._search.encoding.data)
        data = data._replace(jobs=(jobs := data.jobs.copy()), times=(times := data.times.copy()))
        jobs["due"], jobs["is_new"] = self._promised, self._asked
        jobs["floor"] = np.minimum(self._promised, jobs["deadline"])
        jobs["weight"] = jobs["urgency"] = np.where(self._asked, 1.0, harm_cost)
        on_sheet, owners = data.operations["on_sheet"], data.operations["owner"]
        owners = np.where(on_sheet, data.lots["job"][owners * on_sheet] if on_sheet.any() else 0, owners)
        times["latest_end"] = jobs["floor"][owners] - times["tail"]
        return data

    def _harm(self, one: Individual) -> int:
        return int(np.maximum(one.completions - self._promised, 0)[~self._asked].sum())

    def _best(self, harm_cost: float) -> Individual:
        def cost(one: Individual) -> float:
            untimed = QUOTES.change_cost * one.changes + QUOTES.sheet_cost * one.area / self._goals.sheet
            return float(one.completions[self._asked].sum() + harm_cost * self._harm(one) + self._unit * untimed)

        return min(self._found, key=lambda one: (one.violation, cost(one)))

    @property
    def _unit(self) -> int:
        return int(self._harmless.rules["typical_duration"][0])

    def _date(self, one: Individual) -> int:
        return int(one.completions[self._asked].max(initial=0))

    def run(self) -> Found:
        search, history, context = self._search, self._search.history, self._search.context
        size, hot = context.options.population_size or 0, QUOTES.temperature
        cooling = Cooling(len(self._harmless.operations), context, Stage(hot, hot), 1.0)
        shares, turn = MoveShares(self._harmless), 0
        variants = {cost: self._data(cost) for cost in QUOTES.harm_costs} | {QUOTES.no_harm: self._harmless}
        history.kept = self._kept
        search.offer(*self._found)
        while not (reason := search.reason_to_stop()) or not history.progress:
            started, others = time.monotonic(), size - size // QUOTES.trials_per_harmless
            costs = [QUOTES.harm_costs[(turn + number) % len(QUOTES.harm_costs)] for number in range(others)]
            costs, turn = [QUOTES.no_harm] * (size - others) + costs, turn + others
            briefs = self._briefs(cooling.pace(history.generation + 1, size, False, False), shares, costs)
            briefs = briefs._replace(data=[variants[cost] for cost in costs])
            trials = search.improved(np.array([self._best(cost).genes for cost in costs]), briefs)
            self._found += trials
            self._found = list(dict.fromkeys([*self._offers(), *map(self._best, variants)]))
            shares.record(briefs.moves)
            cooling.record_speed(int(briefs.paces["effort"].sum()), time.monotonic() - started)
            first = self._offers()[0]
            promise = None if first.violation or self._harm(first) else context.instance.start + self._date(first)
            history.report(trials, search.front, sum(not one.violation for one in trials) / len(trials), promise)
        return self._result(reason)

    def _briefs(self, pace: Pace, shares: MoveShares, costs: list[float]) -> Briefs:
        aims, unit, data = self._goals.plain(len(costs)), self._unit, self._harmless
        aims["weight"] = 0
        weights = 1, QUOTES.change_cost * unit, QUOTES.sheet_cost * unit / self._goals.sheet
        aims["weight"][:, [TARDINESS, CHANGES, AREA]], aims["bound"][:, TARDINESS] = weights, 0
        for price in ("price", "least_price", "most_price"):
            aims[price][:, VIOLATION] *= np.maximum(1, costs)
        briefs = briefs_for(pace, unit, 1.0, aims, shares.for_trials(len(costs), data), data, self._search.random)
        briefs.paces["typical_weight"] = np.minimum(costs, QUOTES.most_push_weight)
        return briefs

    def _offers(self) -> list[Individual]:
        """The one with the least harm, and then each that is sooner."""
        found, offers = self._found, list[Individual]()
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
        while len(offers) > QUOTES.most_schedules:  # drop the one that gains least on the one before
            gains = [self._date(a) - self._date(b) for a, b in pairwise(offers[:-1])]
            del offers[1 + gains.index(min(gains))]
        jobs = zip(encoding.jobs, self._promised.tolist(), self._asked, strict=True)
        promised = {job.id: start + time for job, time, asked in jobs if not asked and time < NEVER}
        slipped = [job.id for job, slips in zip(encoding.jobs, self._slipped, strict=True) if slips]
        cause = "will be late even without the enquiry, and later than in the plan in force; only more delay is harm"
        notes = [Note(f"{listed(slipped)} {cause}", slipped)] if slipped else []
        schedules = (encoding.schedule_of(one.genes, self._harmless) for one in offers)
        return Found(schedules, reason, progress, kept=kept, promised=promised, notes=notes)
