"""Plan each idea beside the plan in force, and say what it gains or costs. No run is kept, and nothing is released.

Any new search may better the plan in force. So the unchanged shop is re-planned first, and every search that is
compared starts from that plan with the same effort: one for each idea, and two for the unchanged shop. An idea is held
against the better of those two. How far they are apart shows how much of a difference is chance.
"""

import asyncio
import contextlib
import math
import uuid
from collections.abc import AsyncIterator
from dataclasses import dataclass, replace

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import OBJECTIVE_COST, OBJECTIVE_TARDINESS, OBJECTIVE_WASTE, Basis, Options, Run
from sheetshop.v1.schedule_pb2 import Schedule, ScheduleSummary
from sheetshop_client import AsyncClient, InvalidInputError, SheetshopError
from sheetshop_client.common import schedule_ids
from sheetshop_papers.words import counted, duration, trade
from sheetshop_what_if.ideas import Idea

REQUEST = "what-if-"
REPLANNED = "Re-planned, with the shop as it is"
LEAST_DIFFERENCE = 60  # seconds of tardiness


@dataclass(frozen=True)
class Outcome:
    words: str
    plan: Schedule | None
    obstacle: str = ""  # why there is no plan
    can_harm: bool = True


@dataclass(frozen=True)
class Reference:
    """The unchanged shop."""

    kept: Schedule  # the plan in force, made legal if it can be, and with the new jobs fitted in
    replanned: Outcome
    chance: float  # the seconds of tardiness by which two searches differ
    currency: str
    start: Basis  # of the searches that are compared

    @property
    def unchanged(self) -> tuple[Outcome, Outcome]:
        broken = "".join(f"It breaks a hard rule: {one.description}" for one in self.kept.violations[:1])
        return Outcome("The plan in force", None if broken else self.kept, broken), self.replanned

    def gain(self, outcome: Outcome) -> float:
        """In seconds of tardiness, and 0 for what may be chance."""
        if not (outcome.plan and self.replanned.plan):
            return 0
        gain = _tardiness(self.replanned.plan) - _tardiness(outcome.plan)
        beyond_both = gain if gain > 0 else -gain - self.chance if outcome.can_harm else 0
        return gain if beyond_both > max(self.chance, LEAST_DIFFERENCE) else 0

    def verdict(self, outcome: Outcome) -> str:
        if not outcome.plan:
            return outcome.obstacle
        if not (unchanged := self.replanned.plan):
            return "It makes a plan possible."
        if self.gain(outcome):
            return f"{trade(outcome.plan.metrics, unchanged.metrics, currency=self.currency)}."
        more = outcome.plan.metrics.sheet_count - unchanged.metrics.sheet_count
        sheets = f", on {counted(abs(more), 'more sheet' if more > 0 else 'fewer sheet')}" if more else ""
        return f"No clear difference in lateness{sheets}."

    def turned(self, outcome: Outcome) -> tuple[list[str], list[str]]:
        """The jobs that the idea puts on time, and those that it makes late."""
        if not (outcome.plan and self.replanned.plan and self.gain(outcome)):
            return [], []
        before, after = _late_jobs(self.replanned.plan), _late_jobs(outcome.plan)
        return sorted(before - after), sorted(after - before)

    @property
    def caution(self) -> str:
        if not self.replanned.plan:
            return ""
        if self.chance <= LEAST_DIFFERENCE:
            return "Two searches of the unchanged shop agree."
        return f"Two searches of the unchanged shop differ by {duration(self.chance)}, which is chance."


@dataclass(frozen=True)
class Trials:
    """`problem` has today's orders, and `basis` the plan in force. Each search gets the effort of `options`.

    Lateness is traded against cost if that is among its objectives, and otherwise against waste.
    """

    client: AsyncClient
    problem: Problem
    basis: Basis
    options: Options

    @property
    def _is_in_money(self) -> bool:
        return OBJECTIVE_COST in self.options.objectives

    async def reference(self) -> Reference:
        async with self._searched(self.problem, self.basis) as run:
            kept = await self.client.get_schedule(run.id, run.kept.id or run.baseline.id)
            first = await self._outcome(REPLANNED, run, kept)
        basis = self.basis
        if first.plan:
            basis = Basis(schedule=first.plan, now_time=run.basis.now_time, freeze_duration=basis.freeze_duration)
        outcomes = []
        for other_seed in (False, True):
            async with self._searched(self.problem, basis, other_seed) as run:
                outcomes.append(await self._outcome(REPLANNED, run, kept))
        better, worse = sorted(outcomes, key=lambda one: _tardiness(one.plan) if one.plan else math.inf)
        chance = _tardiness(worse.plan) - _tardiness(better.plan) if better.plan and worse.plan else 0
        return Reference(kept, better, chance, self.problem.currency, basis)

    async def outcome(self, idea: Idea, reference: Reference) -> Outcome:
        """Ask for one at a time, since searches that share the cores would not get the same effort."""
        try:
            async with self._searched(await asyncio.to_thread(idea.tried_on, self.problem), reference.start) as run:
                return replace(await self._outcome(idea.words, run, reference.kept), can_harm=idea.can_harm)
        except InvalidInputError as error:  # such as a pinned sheet whose steel would not be there
            return Outcome(idea.words, None, f"It cannot be planned: {error.faults[0].description}")

    @contextlib.asynccontextmanager
    async def _searched(self, problem: Problem, basis: Basis, other_seed: bool = False) -> AsyncIterator[Run]:
        options = Options()
        options.CopyFrom(self.options)
        options.seed = ((options.seed if options.HasField("seed") else 1) + other_seed) % 2**32
        options.objectives[:] = [OBJECTIVE_COST if self._is_in_money else OBJECTIVE_WASTE, OBJECTIVE_TARDINESS]
        run = await self.client.create_run(problem, options, basis=basis, request_id=f"{REQUEST}{uuid.uuid4()}")
        try:
            run = await self.client.watch_run(run.id)
            schedule_ids(run)  # raises if it failed
            yield run
        finally:
            with contextlib.suppress(SheetshopError):  # it expires in any case
                if not run.HasField("end_time"):
                    await self.client.cancel_run(run.id)
                    await self.client.wait_run(run.id)
                await self.client.delete_run(run.id)

    async def _outcome(self, words: str, run: Run, kept: Schedule) -> Outcome:
        """The least late plan that spends no more than the one in force, so that no idea buys its time with steel."""
        if not run.front:
            lack = "No plan can keep the hard rules" if run.infeasibility.proven else "No legal plan was found"
            why = "".join(f": {one.description}" for one in run.infeasibility.conflicts[:1])
            return Outcome(words, None, f"{lack}{why.rstrip('.')}.")

        def spent(plan: Schedule | ScheduleSummary) -> float:
            return plan.metrics.cost if self._is_in_money else plan.metrics.waste_area_m2

        best = min(run.front, key=lambda one: (max(spent(one), spent(kept) + 1e-6), _tardiness(one)))
        return Outcome(words, await self.client.get_schedule(run.id, best.id))


def _tardiness(plan: Schedule | ScheduleSummary) -> float:
    return plan.metrics.weighted_tardiness_seconds


def _late_jobs(plan: Schedule) -> set[str]:
    return {job.job_id for job in plan.jobs if job.lateness_seconds > 0}
