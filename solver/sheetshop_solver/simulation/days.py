"""Draw the days of a history: what will really happen, written down as a problem.

Each draw has a generator of its own, seeded with the name of its job or machine. So nothing that a policy does can
change what befalls it, and the checker can hold whatever the floor ran against the days.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import NamedTuple

from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.instance.hours import Hours
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import may_be_divided
from sheetshop_solver.instance.routes import least_length
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import InvalidInputError, Place
from sheetshop_solver.model.problem import Closure, Job, Machine, Operation, Problem
from sheetshop_solver.schedules.metrics import completions
from sheetshop_solver.simulation.disturbances import Disturbances, lognormal

RUSH_WEIGHT = 5  # times that of the job which it repeats
RUSH_ALLOWANCE = 3  # times its own work, from its arrival to its due time
SCRAP_SHARE = 0.25  # of a lot, at most; but at least one part
BREAKDOWN_HORIZON = 2  # times the length of the undisturbed history


class Scrap(NamedTuple):
    """The job `spoiled_id` runs up to the step where the scrap is found. The order's own job is what follows."""

    spoiled_id: str
    step: int
    parts: int


class Days:
    """`orders` is the history with its rush orders, as the office knows them.

    `actual` also has the true durations, the breakdowns and the scrap. `stated` is that with the stated durations.
    """

    def __init__(self, history: Instance, disturbances: Disturbances) -> None:
        self._history, self._given = history, disturbances
        self._taken = {job.id for job in history.problem.jobs}
        self.rush_orders = [rush for job in history.jobs.values() if (rush := self._rush_order(job))]
        self.orders = Instance(replace(history.problem, jobs=[*history.problem.jobs, *self.rush_orders]))
        self.scrap = {job.id: scrap for job in self.orders.jobs.values() if (scrap := self._scrap(job))}
        self.breakdowns = self._all_breakdowns()

        shop, jobs = self.shop_at(math.inf), self.orders.problem.jobs
        self.stated = Instance(replace(shop, jobs=[lot for job in jobs for lot in self._lots(job)]))
        self.actual = Instance(replace(shop, jobs=[lot for job in jobs for lot in self._lots(self._off(job))]))

    def shop_at(self, now: float) -> Problem:
        """The history, with the breakdowns that have begun by then as closures."""

        def machine(one: Machine) -> Machine:
            begun = [closure for closure in self.breakdowns[one.id] if closure.start_time <= now]
            return replace(one, closures=[*one.closures, *begun]) if begun else one

        problem = self._history.problem
        centers = [replace(center, machines=list(map(machine, center.machines))) for center in problem.work_centers]
        return replace(problem, work_centers=centers)

    @cached_property
    def _ends(self) -> dict[str, int]:
        """Of the jobs, in an undisturbed shop that works by due date."""
        schedule = edd_schedule(self._history)
        return completions(self._history, schedule.sheets, schedule.tasks)

    def _random(self, kind: str, name: str) -> Random:
        return Random(ascii((self._given.seed, kind, name)))

    def _new_id(self, job: Job, word: str) -> str:
        stem, number = f"{job.id[: limits.NAME_LENGTH - 20]} {word}", 1
        name = stem
        while name in self._taken:
            name = f"{stem} {(number := number + 1)}"
        self._taken.add(name)
        return name

    def _off(self, job: Job) -> Job:
        random, shape = self._random("spread", job.id), lognormal(self._given.spread)

        def off(operation: Operation) -> Operation:
            factor = random.lognormvariate(*shape)
            durations = {name: round(seconds * factor) for name, seconds in operation.machine_durations.items()}
            return replace(operation, duration=round(operation.duration * factor), machine_durations=durations)

        return replace(job, operations=list(map(off, job.operations)))

    def _rush_order(self, job: Job) -> Job | None:
        """It arrives in working hours, while the order that it repeats would be in an undisturbed shop."""
        random, history = self._random("rush", job.id), self._history
        if random.random() >= self._given.rush_chance or job.operations[0].done_quantity:
            return None
        route, release = history.routes[job.id], history.release(job)
        hours = history.hours[history.centers[route[0].center_id].machines[0].id]
        arrival = hours.finish(release, int(random.random() * hours.worked(release, self._ends[job.id])))
        return replace(
            job,
            id=self._new_id(job, "rush"),
            release_time=arrival,
            due_time=hours.finish(arrival, RUSH_ALLOWANCE * least_length(route)),
            weight=min(limits.WEIGHT, RUSH_WEIGHT * job.weight),
            deadline_time=None,
            after_job_ids=(),
        )

    def _scrap(self, job: Job) -> Scrap | None:
        """It is found when the lot is together: off its sheets, or at the end of a later step."""
        random = self._random("scrap", job.id)
        if random.random() >= self._given.scrap_chance or job.operations[0].done_quantity:
            return None
        step = random.randrange(max(0, self.orders.stages(job) - 1), len(job.operations))
        return Scrap(self._new_id(job, "spoiled"), step, random.randint(1, math.ceil(SCRAP_SHARE * job.quantity)))

    def _lots(self, job: Job) -> list[Job]:
        if job.id in self.orders.families and (
            self.orders.is_divided(order := self.orders.jobs[job.id]) or may_be_divided(self.orders, order)
        ):
            job = replace(job, splittable=True)  # a re-plan may put its rest on a sheet that would hold it all
        if not (scrap := self.scrap.get(job.id)):
            return [job]
        passed, good = job.operations[: scrap.step + 1], job.quantity - scrap.parts
        route = [*(replace(one, done_quantity=good) for one in passed), *job.operations[len(passed) :]]
        return [
            replace(job, id=scrap.spoiled_id, operations=passed, due_time=None, deadline_time=None),
            replace(job, operations=route, after_job_ids=[scrap.spoiled_id]),
        ]

    def _all_breakdowns(self) -> dict[str, list[Closure]]:
        found, start = {name: list[Closure]() for name in self._history.machines}, self._history.start
        if not self._given.time_between_breakdowns:
            return found
        horizon = start + BREAKDOWN_HORIZON * (max(self._ends.values(), default=start) - start)
        room = limits.CLOSURES - sum(len(machine.closures) for machine in self._history.machines.values())
        for name, hours in self._history.hours.items():
            for closure in self._breakdowns(self._random("breakdown", name), hours, horizon):
                if (room := room - 1) < 0:
                    cause = f"gives more than {limits.CLOSURES:,} breakdowns in this history"
                    raise InvalidInputError([Place("disturbances.timeBetweenBreakdowns").fault(cause)])
                found[name].append(closure)
        return found

    def _breakdowns(self, random: Random, hours: Hours, horizon: int) -> Iterator[Closure]:
        now, between = self._history.start, self._given.time_between_breakdowns
        while between and (lasts := math.ceil(random.expovariate(1 / between))) < hours.worked(now, max(now, horizon)):
            start = hours.finish(now, lasts)
            now = hours.finish(start, math.ceil(random.expovariate(1 / self._given.repair_duration)))
            yield Closure(start_time=start, end_time=now)
