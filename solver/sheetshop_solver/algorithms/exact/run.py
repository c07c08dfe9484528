"""Find the whole front: the least tardiness under one cap on sheet area after another."""

import math
from dataclasses import replace

from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.algorithms.core.archive import Archive
from sheetshop_solver.algorithms.exact.attempt import attempt
from sheetshop_solver.algorithms.exact.formulation import Formulation
from sheetshop_solver.algorithms.exact.relaxation import least_tardiness
from sheetshop_solver.model.result import Progress, StopReason
from sheetshop_solver.model.schedule import Proof, Schedule

FIRST_SWEEP_SHARE = 0.04  # of the time, for each cap: a rough front first, and proofs with what is left
SHORTEST_ATTEMPT = 0.2  # seconds
TOLERANCE = 1e-9


class _StoppedError(Exception):
    pass


def run(context: Context) -> Found:
    return _Sweeps(context).run()


class _Sweeps:
    def __init__(self, context: Context) -> None:
        self._context, self._timer = context, context.timer
        self._archive = Archive(context)
        self._archive.offer(context.baseline)
        self._least_tardiness = least_tardiness(context.problem)
        self._bounds: dict[int, float] = {}  # by cap; each holds for every lower cap too
        self._finished: set[int] = set()  # caps
        self._formulation: Formulation | None = None
        self._progress: Progress | None = None
        self._solutions = 0

    def run(self) -> Found:
        self._report()
        try:
            formulation = self._formulation = Formulation(self._context.problem, self._poll)
            self._sweep(formulation, FIRST_SWEEP_SHARE * self._timer.remaining)
            while self._open_caps(formulation):
                self._sweep(formulation, math.inf)
            is_proven = all(self._proof(schedule).proven for schedule in self._archive.schedules)
            reason = StopReason.OPTIMAL if is_proven else StopReason.COMPLETED
        except _StoppedError:
            reason = self._timer.reason_to_stop() or StopReason.TIME_LIMIT
        schedules = [replace(schedule, proof=self._proof(schedule)) for schedule in self._archive.schedules]
        return Found(schedules, reason, self._progress)

    def _poll(self) -> None:
        if self._timer.reason_to_stop():
            raise _StoppedError

    def _sweep(self, formulation: Formulation, most_seconds: float) -> None:
        """From the highest open cap down. A schedule found on the way may open a new one just below its area."""
        cap: float = math.inf
        while below := [area for area in self._open_caps(formulation) if area < cap]:
            self._poll()
            cap = max(below)
            seconds = max(SHORTEST_ATTEMPT, min(most_seconds, self._timer.remaining / len(below)))
            start = self._best_within(formulation, cap) if self._context.options.warm_start else None
            bound, is_finished = attempt(formulation, self._context, cap, start, seconds, self._offer)
            self._bounds[cap] = max(bound, self._bounds.get(cap, 0.0))
            if is_finished:
                self._finished.add(cap)
            self._report()

    def _open_caps(self, formulation: Formulation) -> list[int]:
        """The front is complete once nothing is better without a cap, nor just below the area of any of its points."""
        batching = formulation.batching
        caps = [*(batching.area_of(schedule) - 1 for schedule in self._archive.schedules), batching.largest_area]
        return [cap for cap in caps if cap >= 0 and not self._is_settled(formulation, cap)]

    def _is_settled(self, formulation: Formulation, cap: int) -> bool:
        best = self._best_within(formulation, cap)
        tardiness = best.metrics.weighted_tardiness_seconds if best else math.inf
        return cap in self._finished or self._bound(cap) >= tardiness * (1 - TOLERANCE)

    def _best_within(self, formulation: Formulation, cap: int) -> Schedule | None:
        return next((one for one in self._archive.schedules[::-1] if formulation.batching.area_of(one) <= cap), None)

    def _bound(self, area: int) -> float:
        return max([self._least_tardiness, *(bound for cap, bound in self._bounds.items() if cap >= area)])

    def _proof(self, schedule: Schedule) -> Proof:
        bound = self._bound(self._formulation.batching.area_of(schedule) if self._formulation else 0)
        tardiness = schedule.metrics.weighted_tardiness_seconds
        return Proof(True, tardiness) if bound >= tardiness * (1 - TOLERANCE) else Proof(False, bound)

    def _offer(self, schedule: Schedule) -> None:
        before = self._archive.front
        self._solutions += 1
        self._archive.offer(schedule)
        if self._archive.front != before:
            self._report()

    def _report(self) -> None:
        """There are no generations here: the count is of reports, one for each better schedule and each cap."""
        self._progress = Progress(
            generation=self._progress.generation + 1 if self._progress else 1,
            elapsed=self._timer.elapsed,
            evaluations=self._solutions,
            moves=0,
            hypervolume=self._archive.hypervolume,
            front=self._archive.front,
            feasible_fraction=1.0,
            repaired_fraction=0.0,
            generations_to_feasible=None,
        )
        self._context.on_progress(self._progress)
