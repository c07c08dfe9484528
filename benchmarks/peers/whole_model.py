"""A CP-SAT model of the whole problem: sheets, their cutting, and the later operations with their changeovers."""

from collections import defaultdict
from itertools import pairwise, permutations
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr

from check_result import seconds

from .shop import Plan, Shop, Step
from .solving import Decisions, Value


class Task(NamedTuple):
    start: IntVar
    length: IntVar
    end: IntVar
    interval: IntervalVar


class WholeModel:
    """No schedule on at most the starting plan's number of sheets is left out. A centre's machines must be alike."""

    def __init__(self, shop: Shop, start: Plan) -> None:
        records = (one for job in shop.jobs.values() for one in (job, *job["operations"]))
        if any(one.keys() & {"afterJobIds", "machineDurations"} for one in records):
            raise ValueError("the whole model has neither afterJobIds nor machineDurations")
        self.model, self._shop, self._start = CpModel(), shop, start
        self._horizon = self._latest_end()
        self._tasks: dict[Step, Task] = {}
        self._steps: dict[str, list[Step]] = defaultdict(list)  # by centre
        self._members: dict[str, dict[str, IntVar]] = {}  # by sheet and job
        self._arcs: dict[str, dict[tuple[Step | None, Step | None], IntVar]] = {}  # by centre; None is either end
        tardiness = [self._add_job(job) for job in shop.jobs]
        if start.sheets:
            self._add_sheets()
        for center, steps in self._steps.items():
            self._add_center(center, steps)
        self.model.minimize(LinearExpr.weighted_sum(tardiness, list(map(shop.weight, shop.jobs))))

    def _latest_end(self) -> int:
        """Without needless waiting, no schedule is longer than all its tasks in a row."""
        shop = self._shop
        setups = {
            name: seconds(center.get("setupDuration"))
            + max((seconds(change["duration"]) for change in center.get("changeovers", [])), default=0)
            for name, center in shop.centers.items()
        }
        operations = (one for job in shop.jobs.values() for one in job["operations"])
        return sum(setups[one["workCenterId"]] + seconds(one.get("duration")) for one in operations)

    def _add_task(self, step: Step, center: str, least: int, most: int, used: IntVar | bool = True) -> Task:
        model = self.model
        start, end = (model.new_int_var(0, self._horizon, "") for _ in range(2))
        length = model.new_int_var(least, most, "")
        self._tasks[step] = Task(start, length, end, model.new_optional_interval_var(start, length, end, used, ""))
        self._steps[center].append(step)
        return self._tasks[step]

    def _add_job(self, job: str) -> IntVar:
        """Returns its tardiness."""
        shop, tasks = self._shop, []
        for step in shop.job_steps(job):
            center, length = shop.operation(step)["workCenterId"], min(shop.lengths(step, {}).values())
            changeovers = [seconds(change["duration"]) for change in shop.centers[center].get("changeovers", [])]
            tasks.append(self._add_task(step, center, length, length + max(changeovers, default=0)))
        for before, after in pairwise(tasks):
            self.model.add(after.start >= before.end)
        tardiness = self.model.new_int_var(0, self._horizon + max(0, -shop.due(job)), "")
        self.model.add_max_equality(tardiness, [0, tasks[-1].end - shop.due(job)])
        return tardiness

    def _add_sheets(self) -> None:
        """A family gets the sheets that its area needs, and as many optional ones as the cap leaves in all."""
        shop, families = self._shop, defaultdict(list)
        (kind,) = shop.problem["sheetTypes"]
        capacity = round(kind["lengthMm"] * kind["widthMm"])
        for name, job in shop.jobs.items():
            if route := shop.sheet_route(name):
                families[job["material"], job["thicknessMm"], route].append(name)
        needs = [(jobs, -(-sum(map(shop.area, jobs)) // capacity)) for jobs in families.values()]
        spare, optional = len(self._start.sheets) - sum(needed for _, needed in needs), []
        for jobs, needed in needs:
            names = [sheet for sheet, members in self._start.sheets.items() if members[0] in jobs]
            names += [f"{jobs[0]}+{number}" for number in range(len(names), min(needed + spare, len(jobs)))]
            extra = [self.model.new_bool_var("") for _ in names[needed:]]
            for sheet, used in zip(names, [True] * needed + extra, strict=True):
                self._add_sheet(sheet, jobs, capacity, used)
            for job in jobs:
                self.model.add_exactly_one(self._members[sheet][job] for sheet in names)
            for before, after in pairwise(extra):
                self.model.add_implication(after, before)
            optional += extra
        self.model.add(LinearExpr.sum(optional) <= spare)

    def _add_sheet(self, sheet: str, jobs: list[str], capacity: int, used: IntVar | bool) -> None:
        model, shop, tasks = self.model, self._shop, []
        self._members[sheet] = {job: model.new_bool_var("") for job in jobs}
        members = list(self._members[sheet].values())
        model.add(LinearExpr.weighted_sum(members, list(map(shop.area, jobs))) <= capacity)
        model.add_max_equality(used, members)
        for step, center in zip(shop.sheet_steps(sheet, jobs[0]), shop.sheet_route(jobs[0]), strict=True):
            setup = seconds(shop.centers[center].get("setupDuration"))
            works = [seconds(shop.jobs[job]["operations"][step.index].get("duration")) for job in jobs]
            tasks.append(self._add_task(step, center, setup, setup + sum(works), used))
            model.add(tasks[-1].length == setup + LinearExpr.weighted_sum(members, works))
        for before, after in pairwise(tasks):
            model.add(after.start >= before.end)
        for job, is_on in self._members[sheet].items():
            model.add(self._tasks[shop.job_steps(job)[0]].start >= tasks[-1].end).only_enforce_if(is_on)

    def _add_center(self, center: str, steps: list[Step]) -> None:
        intervals, machines = [self._tasks[step].interval for step in steps], self._shop.centers[center]["machines"]
        if len(machines) == 1:
            self.model.add_no_overlap(intervals)
        else:
            self.model.add_cumulative(intervals, [1] * len(steps), len(machines))
        if self._shop.centers[center].get("changeovers"):
            self._add_changeovers(center, steps, len(machines))

    def _add_changeovers(self, center: str, steps: list[Step], machines: int) -> None:
        """One route through the tasks for each machine. Machines are alike, so they share one set of arcs."""
        model, shop = self.model, self._shop
        nodes = {step: number for number, step in enumerate([None, *steps])}
        arcs = self._arcs[center] = {pair: model.new_bool_var("") for pair in permutations(nodes, 2)}
        model.add_multiple_circuit([(nodes[before], nodes[after], arc) for (before, after), arc in arcs.items()])
        model.add(LinearExpr.sum([arcs[None, step] for step in steps]) <= machines)
        for after in steps:
            task, others = self._tasks[after], [step for step in steps if step != after]
            changeover = LinearExpr.sum([shop.changeover(before, after) * arcs[before, after] for before in others])
            model.add(task.length == min(shop.lengths(after, {}).values()) + changeover)
            for before in others:
                model.add(task.start >= self._tasks[before].end).only_enforce_if(arcs[before, after])

    def decisions(self) -> Decisions:
        for sheet, members in self._members.items():
            yield from ((is_on, job in self._start.sheets.get(sheet, [])) for job, is_on in members.items())
        yield from ((self._tasks[step].start, start) for step, (start, _) in self._shop.times(self._start).items())
        taken = {pair for queue in self._start.queues.values() for pair in pairwise([None, *queue, None])}
        yield from ((arc, pair in taken) for arcs in self._arcs.values() for pair, arc in arcs.items())

    def plan_of(self, value: Value) -> Plan:
        loads = {sheet: [job for job, is_on in on.items() if value(is_on)] for sheet, on in self._members.items()}
        sheets, queues = {sheet: jobs for sheet, jobs in loads.items() if jobs}, {}
        spans = {step: (value(task.start), value(task.end)) for step, task in self._tasks.items()}
        for center, steps in self._steps.items():
            own = {machine["id"]: [] for machine in self._shop.centers[center]["machines"]}
            arcs = self._arcs.get(center)
            for step in sorted((step for step in steps if step.job or step.sheet in sheets), key=spans.get):
                if arcs:
                    queue = next(one for one in own.values() if value(arcs[one[-1] if one else None, step]))
                else:
                    queue = min(own.values(), key=lambda one: spans[one[-1]][1] if one else -1)
                queue.append(step)
            queues |= own
        return Plan(sheets, queues)
