"""How far the floor has come with the plan in force, by what the planner and the export say."""

from collections.abc import Collection, Mapping
from itertools import accumulate

from sheetshop_ui.plans.entries import Absent, AsPlanned, Count, Down, Entry, Export, Tick
from sheetshop_ui.plans.open_plan import OpenPlan
from sheetshop_ui.plans.steel import without_steel

SECONDS_TRUSTED = 900  # after "all as planned", for which the page does not ask again

Counts = dict[str, list[int]]  # by job: the good parts that are through each operation


class Progress:
    """Tasks are known by their number in the plan. Of two counts for one job, the later holds.

    `done` are the tasks that are known to be done. `open` are those that should be, and of which nobody has said so.
    """

    def __init__(self, plan: OpenPlan, entries: Collection[Entry], exported: Mapping[str, list[int]], now: int) -> None:
        self._plan, self._now, self._ends = plan, now, [task.end_time.seconds for task in plan.tasks]
        self.confirmed, self._ticked = plan.local_time.start, set[int]()
        self._counts: Counts = {}
        stops: list[Down | Absent] = []
        for entry in entries:
            match entry:
                case AsPlanned():
                    self.confirmed = max(self.confirmed, min(entry.until, now))
                case Tick() if entry.step in plan.numbers:
                    self._tick(plan.numbers[entry.step])
                case Count():
                    self._counts[entry.job] = list(entry.done)
                case Export():
                    self._counts |= {name: list(done) for name, done in exported.items()}
                case Down() | Absent():
                    stops.append(entry)
        lacking = without_steel(plan, entries)
        held = self._held_up(lacking | self._stopped(stops))
        # A re-plan sees for itself what a stop has held up, but takes a sheet that was to be started to be there.
        self._not_begun = {number for number in lacking if plan.tasks[number].start_time.seconds < now} - self._ticked
        self._passed = {number for number, end in enumerate(self._ends) if end <= now} - held
        self._told = {number for number in self._passed if self._ends[number] <= self.confirmed} | self._ticked
        self.done = {number for number in range(len(self._ends)) if self._is_done(number)}
        self.open = {
            number
            for number in self._passed - self.done
            if not self._counts.keys() >= set(plan.jobs_of(plan.tasks[number]))
        }

    def _tick(self, number: int) -> None:
        """The steps before it are done too."""
        plan, task = self._plan, self._plan.tasks[number]
        route = (plan.tasks[other] for other in plan.routes[plan.jobs_of(task)[0]])
        for one in route:
            is_before = one.operation_index < task.operation_index and task.sheet_id in ("", one.sheet_id)
            if one is task or is_before:
                self._ticked.add(other := plan.number_of(one))
                for name in self._counts.keys() & plan.jobs_of(one):
                    shown = self._through(name, {other})
                    self._counts[name] = [max(pair) for pair in zip(self._counts[name], shown, strict=False)]

    def _stopped(self, stops: list[Down | Absent]) -> set[int]:
        """What a machine was to do after it went down, or a person or tool after it went away."""
        return {
            number
            for stop in stops
            for number, task in enumerate(self._plan.tasks)
            if stop.start < self._ends[number]
            and (stop.machine == task.machine_id if isinstance(stop, Down) else stop.resource in task.resource_ids)
        }

    def _held_up(self, stopped: set[int]) -> set[int]:
        """With the later steps of that work."""
        plan, held, jobs = self._plan, set(), dict[str, int]()
        for number, task in enumerate(plan.tasks if stopped else ()):
            names = plan.jobs_of(task)
            if self._ends[number] > plan.local_time.start and (
                number in stopped or any(jobs.get(name, task.operation_index) < task.operation_index for name in names)
            ):
                held.add(number)
                jobs = dict.fromkeys(names, task.operation_index) | jobs
        return held

    def _is_done(self, number: int) -> bool:
        task = self._plan.tasks[number]
        names, index = self._plan.jobs_of(task), task.operation_index
        counts = {name: sum(self._counts[name][index : index + 1]) for name in names if name in self._counts}
        if not counts or self._ends[number] <= self._plan.local_time.start:
            return number in self._told
        if task.sheet_id and number in self._told:  # scrap does not make a sheet uncut
            return len(counts) < len(names) or any(counts.values())
        for name, count in counts.items():
            so_far = {other for other in self._plan.routes[name] if other <= number}
            if count >= self._through(name, so_far)[index]:
                return True
        return False

    def _through(self, job_id: str, done: set[int]) -> list[int]:
        """The job's counts if these tasks are done."""
        plan, job = self._plan, self._plan.jobs[job_id]
        counts = plan.done_before(job_id)
        for task in (plan.tasks[number] for number in plan.routes.get(job_id, ()) if number in done):
            counts[task.operation_index] += plan.lots(task)[job_id]
        return list(accumulate((min(count, job.quantity or 1) for count in reversed(counts)), max))[::-1]

    def expected(self, job_id: str) -> list[int]:
        """The job's count, or else what it would be if all had gone as planned."""
        return self._counts.get(job_id) or self._through(job_id, self._passed | self._ticked)

    def begun(self, is_behind: bool) -> set[int]:
        """The tasks that a re-plan takes to be done or under way."""
        started = {number for number, task in enumerate(self._plan.tasks) if task.start_time.seconds < self._now}
        return self.done | (started - self._not_begun - (self.open if is_behind else set()))

    def is_finished(self, job_id: str) -> bool:
        return self.expected(job_id)[-1] >= (self._plan.jobs[job_id].quantity or 1)

    @property
    def is_in_doubt(self) -> bool:
        return bool(self.open) and self._now > self.confirmed + SECONDS_TRUSTED

    def reported(self, is_behind: bool) -> Counts:
        """What a re-plan must be told. It takes the other jobs to have gone as planned, and keeps their past."""
        plan, known = self._plan, self.done | self._told if is_behind else self._passed | self._ticked
        differing = (self._ticked - self._passed) | (self.open if is_behind else set()) | self._not_begun
        names = {name for number in differing for name in plan.jobs_of(plan.tasks[number])}
        return {name: self._through(name, known) for name in names} | self._counts


def after_scrap(done: list[int], index: int, count: int) -> list[int]:
    """Parts that were through operation `index` are lost, so each operation up to it has them to do again."""
    return [parts - count * (place <= index) for place, parts in enumerate(done)]
