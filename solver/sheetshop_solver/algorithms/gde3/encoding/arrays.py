"""The work still to plan, as the kernels' `Data`. Facts drop out: they only set releases and free times."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sheetshop_solver.algorithms.gde3.encoding import steel
from sheetshop_solver.algorithms.gde3.encoding.lots import lot_families
from sheetshop_solver.algorithms.gde3.encoding.machines import Machines, Rows
from sheetshop_solver.algorithms.gde3.encoding.outlays import Outlays
from sheetshop_solver.algorithms.gde3.encoding.rules import rules_in_play
from sheetshop_solver.algorithms.gde3.encoding.works import Works
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.routes import least_length
from sheetshop_solver.instance.targets import targets
from sheetshop_solver.kernels.state import data as layout
from sheetshop_solver.kernels.state.data import NEVER, NONE
from sheetshop_solver.kernels.state.steel import HINTED_SHEET
from sheetshop_solver.model.options import Objective, Options
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.schedules.metrics import completions


class Origin(NamedTuple):
    """What one of the kernels' operations stands for."""

    lot: int | None
    job: Job
    position: int  # in the job's route


class Arrays:
    """`starts` are the schedules that the search will start from; the first is the baseline."""

    def __init__(self, instance: Instance, options: Options, starts: Sequence[Schedule]) -> None:
        self._instance, self._options, self._targets = instance, options, targets(instance)
        self.machines, self.works = Machines(instance), Works(instance)
        self._outlays = Outlays(instance, options.objectives)
        self.families = lot_families(instance, [*starts, *filter(None, [options.hint])], self._outlays)
        self.lots = [lot for family in self.families for lot in family.lots]
        self._lots_of: dict[str, list[int]] = defaultdict(list)
        for number, lot in enumerate(self.lots):
            self._lots_of[lot.job.id].append(number)
        self.jobs = [job for job in instance.jobs_in_order if job.id in self._lots_of or self._job_positions(job)]
        self._numbers = {job.id: number for number, job in enumerate(self.jobs)}
        self.done = self._completions_by_facts(starts[0])
        self._assemblies = any(job.after_job_ids for job in self.jobs)
        self.origins: list[Origin] = []
        self._operations: Rows = []
        self._times: Rows = []
        self._machine_options: Rows = []
        self._predecessors: list[int] = []
        self._dependents: dict[int, list[int]] = defaultdict(list)
        self.data = self._build(starts[0])

    def _job_positions(self, job: Job) -> Sequence[int]:
        positions = self._instance.job_steps(job)
        return (
            [n for n in positions if not self._instance.fact(("", job.id, n))]
            if self._instance.fixed_tasks
            else positions
        )

    def _completions_by_facts(self, baseline: Schedule) -> dict[str, int]:
        """Of the jobs whose last operation has started."""
        instance, found = self._instance, {}
        ends = completions(instance, baseline.sheets, baseline.tasks) if instance.fixed_tasks else {}
        for job in instance.jobs.values() if ends else ():
            last, lots = len(job.operations) - 1, (self.lots[number] for number in self._lots_of.get(job.id, ()))
            if last not in self._job_positions(job) and not any(last in lot.stages for lot in lots):
                found[job.id] = ends[job.id]
        return found

    def _build(self, baseline: Schedule) -> layout.Data:
        lot_ranges = [
            self._add_route(lot.job, lot.stages, number, lot.fixed_sheet_id) for number, lot in enumerate(self.lots)
        ]
        job_ranges = [self._add_route(job, self._job_positions(job), None, "") for job in self.jobs]
        stock = steel.StockRows(self._instance, self.families, self._outlays)
        parts = steel.part_rows(self._instance, self.jobs)
        operations = np.array(self._operations, layout.OPERATION)
        lengths = operations["duration"].astype(np.int64) + operations["setup"]
        if self.works.has_any and not (outside := self.works.is_outside()).all():
            lengths[outside] = lengths[~outside].mean()  # a lead time says nothing of how long machines are busy
        settings = rules_in_play(
            self._instance, self._options, baseline, self.lots, parts, lengths, self._assemblies, self.works
        )
        machines, shifts = self.machines.machines_and_shifts(int(settings["horizon"][0]))
        works = self.works.tables(self.machines)
        return layout.Data(
            rules=settings,
            sheet_rules=stock.sheet_rules(int(settings["typical_duration"][0])),
            jobs=np.array(self._job_rows(job_ranges), layout.JOB),
            parts=parts,
            lots=steel.lot_rows(self.families, self._numbers, lot_ranges, job_ranges),
            operations=operations,
            times=np.array(self._times, layout.TIMES),
            options=np.array(self._machine_options, layout.OPTION),
            centers=self.machines.centers,
            changeovers=self.machines.changeovers,
            machines=machines,
            shifts=shifts,
            steps=works.steps,
            needs=works.needs,
            able=works.able,
            units=works.units,
            unit_free_times=works.unit_free_times,
            families=stock.families,
            sheet_types=stock.sheet_types,
            deliveries=stock.deliveries,
            queued_sheets=stock.queued_sheets,
            rates=self._outlays.rates(self.machines.machine_numbers),
            predecessors=np.array(self._predecessors, np.int32),
            dependents=np.array([op for job in sorted(self._dependents) for op in self._dependents[job]], np.int32),
            hinted_sheets=np.zeros(0, HINTED_SHEET),
        )

    def _add_route(self, job: Job, positions: Sequence[int], lot: int | None, sheet_id: str) -> tuple[int, int]:
        """Add a lot's or a job's operations, and return their range."""
        instance, machines, first = self._instance, self.machines, len(self._operations)
        lots, target = self._lots_of.get(job.id, ()), self._targets[job.id].time
        route = instance.routes[job.id]
        for position in positions:
            step, number, starts = route[position], len(self._operations), position == positions[0]
            pin = instance.fixed_tasks.get((sheet_id, "" if lot is not None else job.id, position))
            durations = {pin.machine_id: step.duration_on(pin.machine_id)} if pin else step.durations
            first_option = len(self._machine_options)
            self._machine_options += sorted((machines.machine_numbers[name], s) for name, s in durations.items())
            hands_to = layout.CUSTOMER if lot is None else layout.JOBS_ON_SHEET
            leads = starts and (lot is not None or not lots)
            self._operations.append(
                (
                    min(durations.values(), default=step.shortest),
                    step.setup,
                    self._numbers[job.id] if lot is None else lot,
                    machines.center_numbers[step.center_id],
                    machines.class_number(step.center_id, step.setup_class),
                    first_option,
                    len(self._machine_options),
                    hands_to if position == positions[-1] else layout.NEXT_OPERATION,
                    lot is not None,
                    leads,
                    self._assemblies if leads else starts and len(lots) > 1,
                )
            )
            first_predecessor = len(self._predecessors)
            release, transfer = self._arrival(job, position, sheet_id, number, leads)
            tail = step.transfer + least_length(route[position + 1 :])
            self._times.append(
                (
                    (pin.start_time if pin else release) - instance.start,
                    transfer,
                    tail,
                    NEVER if target == math.inf else target - tail - instance.start,
                    pin.end_time - instance.start if pin else NONE,
                    *(0, NONE, NONE),  # for the hint
                    first_predecessor,
                    len(self._predecessors),
                )
            )
            if self.works.has_any:
                self.works.add(job, position, pin)
            self.origins.append(Origin(lot, job, position))
        return first, len(self._operations)

    def _arrival(self, job: Job, position: int, sheet_id: str, number: int, leads: bool) -> tuple[int, int]:
        """An operation's release and the transfer from its source. The jobs that it waits for are noted on the way."""
        instance = self._instance
        if position == instance.first_step(job):
            for name in dict.fromkeys(job.after_job_ids):
                if name not in self.done:
                    self._predecessors.append(self._numbers[name])
                    self._dependents[self._numbers[name]].append(number)
            facts = (
                self.done.get(name, instance.start + self.last_fact(instance.jobs[name])) for name in job.after_job_ids
            )
            return max([instance.release(job), *facts]), 0
        transfer, ends = instance.routes[job.id][position - 1].transfer, []
        if instance.fixed_tasks:
            if position == instance.stages(job):
                keys = [(name, "", position - 1) for name in instance.fixed_lots.get(job.id, ())]
            else:
                keys = [(sheet_id, "" if position < instance.stages(job) else job.id, position - 1)]
            sends_ahead = instance.routes[job.id][position].batch_before
            facts_before = filter(None, map(instance.fact, keys))
            ends = [(instance.first_batch_of(one) if sends_ahead else one.end_time) + transfer for one in facts_before]
        return max([instance.start, *ends]), 0 if leads else transfer

    def _job_rows(self, ranges: list[tuple[int, int]]) -> Rows:
        instance, rows, dependents = self._instance, list[tuple[Any, ...]](), 0
        counts_earliness = Objective.EARLINESS in self._options.objectives
        for number, job in enumerate(self.jobs):
            due, deadline = (
                NEVER if time is None or job.id in self.done else time - instance.start
                for time in (job.due_time, job.deadline_time)
            )
            early_weight = job.weight if counts_earliness and due != NEVER else 0.0
            floor = max(self.last_fact(job), 0 if early_weight else min(due, deadline))
            lot = next(iter(self._lots_of.get(job.id, ())), NONE)
            first, dependents = dependents, dependents + len(self._dependents.get(number, ()))
            weights = (job.weight, early_weight, self._targets[job.id].urgency)
            rows.append((due, deadline, floor, NEVER, *weights, *ranges[number], lot, first, dependents, False))
        return rows

    def last_fact(self, job: Job) -> int:
        """When those of a job's sheets end on which its last operation has started; at least 0."""
        instance, last = self._instance, len(job.operations) - 1
        facts = (instance.fact((name, "", last)) for name in instance.fixed_lots.get(job.id, ()))
        return max([0, *(fact.end_time - instance.start for fact in facts if fact)])
