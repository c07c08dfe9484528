"""A problem as the peers see it, and the way between their plans and the API's schedules."""

from collections import defaultdict
from datetime import UTC, datetime
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any, NamedTuple

from check_result import Checker, instant, part_area, quantity, seconds

Json = dict[str, Any]
Sheets = dict[str, list[str]]  # the jobs on each

# The peers model what the benchmark's problems use. Any other field would be silently ignored, so it is refused.
MODELLED = {
    *("startTime", "sheetTypes", "workCenters", "jobs", "id", "lengthMm", "widthMm"),
    *("mode", "setupDuration", "changeovers", "machines"),
    *("material", "thicknessMm", "quantity", "partAreaMm2", "partLengthMm", "partWidthMm"),
    *("dueTime", "weight", "afterJobIds", "operations", "workCenterId", "duration", "machineDurations", "setupClass"),
}


class Step(NamedTuple):
    """An operation of a sheet or of a job."""

    sheet: str
    job: str
    index: int


class Plan(NamedTuple):
    sheets: Sheets
    queues: dict[str, list[Step]]  # by machine, in order


class Shop:
    """Times are seconds from the problem's start."""

    def __init__(self, problem: Json) -> None:
        self.problem, self.start = problem, int(instant(problem["startTime"]))
        self.jobs = {job["id"]: job for job in problem["jobs"]}
        self.centers = {center["id"]: center for center in problem["workCenters"]}
        self._changeovers = {
            (name, change["fromClass"], change["toClass"]): seconds(change["duration"])
            for name, center in self.centers.items()
            for change in center.get("changeovers", [])
        }
        self._refuse_the_rest()

    def _refuse_the_rest(self) -> None:
        types, changing = self.problem.get("sheetTypes", []), {name for name, _, _ in self._changeovers}
        operations = [operation for job in self.jobs.values() for operation in job["operations"]]
        machines = [machine for center in self.centers.values() for machine in center["machines"]]
        records = [self.problem, *types, *self.centers.values(), *machines, *self.jobs.values(), *operations]
        unknown = {field for record in records for field in record} - MODELLED
        if len(types) > 1:
            unknown.add("a second sheet type")
        if any(one["workCenterId"] in changing and not one.get("setupClass") for one in operations):
            unknown.add("an operation without a class where there are changeovers")
        if any(len(self.sheet_route(name)) == len(job["operations"]) for name, job in self.jobs.items()):
            unknown.add("a job that ends on its sheet")
        if unknown:
            raise ValueError(f"the peers do not model: {', '.join(sorted(unknown))}")

    def sheet_route(self, job: str) -> tuple[str, ...]:
        route = (operation["workCenterId"] for operation in self.jobs[job]["operations"])
        return tuple(name for name in route if self.centers[name].get("mode") == "WORK_CENTER_MODE_SHEET")

    def area(self, job: str) -> int:
        return round(part_area(self.jobs[job]) * quantity(self.jobs[job]))

    def due(self, job: str) -> int:
        return int(instant(self.jobs[job].get("dueTime", self.problem["startTime"]))) - self.start

    def weight(self, job: str) -> int:
        return self.jobs[job].get("weight", 1) if "dueTime" in self.jobs[job] else 0

    def job_steps(self, job: str) -> list[Step]:
        return [Step("", job, index) for index in range(len(self.sheet_route(job)), len(self.jobs[job]["operations"]))]

    def sheet_steps(self, sheet: str, job: str) -> list[Step]:
        return [Step(sheet, "", index) for index in range(len(self.sheet_route(job)))]

    def operation(self, step: Step) -> Json:
        return self.jobs[step.job]["operations"][step.index]

    def lengths(self, step: Step, sheets: Sheets) -> dict[str, int]:
        """On each machine that may do the step: its work and the setup that every task pays, without a changeover."""
        operations = [self.jobs[job]["operations"][step.index] for job in sheets.get(step.sheet, [step.job])]
        center = self.centers[operations[0]["workCenterId"]]
        works = [
            one.get("machineDurations") or {machine["id"]: one.get("duration") for machine in center["machines"]}
            for one in operations
        ]
        setup = seconds(center.get("setupDuration"))
        return {machine: setup + sum(seconds(work[machine]) for work in works) for machine in works[0]}

    def changeover(self, before: Step, after: Step) -> int:
        if after.sheet:
            return 0
        first, second = self.operation(before), self.operation(after)
        return self._changeovers.get((second["workCenterId"], first.get("setupClass"), second.get("setupClass")), 0)

    def precedences(self, sheets: Sheets) -> list[tuple[Step, Step]]:
        sheet_of = {job: sheet for sheet, jobs in sheets.items() for job in jobs}
        routes = {job: self.sheet_steps(sheet_of.get(job, ""), job) + self.job_steps(job) for job in self.jobs}
        pairs = [pair for route in routes.values() for pair in pairwise(route)]
        for name, job in self.jobs.items():
            pairs += [(routes[other][-1], routes[name][0]) for other in job.get("afterJobIds", [])]
        return list(dict.fromkeys(pairs))

    def times(self, plan: Plan) -> dict[Step, tuple[int, int]]:
        """Each step's start and end, as early as the plan's orders and the shop's rules allow."""
        lengths, waits_for = {}, defaultdict(list)
        for machine, queue in plan.queues.items():
            lengths |= {step: self.lengths(step, plan.sheets)[machine] for step in queue}
            for before, after in pairwise(queue):
                lengths[after] += self.changeover(before, after)
                waits_for[after].append(before)
        for before, after in self.precedences(plan.sheets):
            waits_for[after].append(before)
        times = {}
        for step in TopologicalSorter({step: waits_for[step] for step in lengths}).static_order():
            start = max((times[other][1] for other in waits_for[step]), default=0)
            times[step] = start, start + lengths[step]
        return times

    def tardiness(self, plan: Plan) -> int:
        times = self.times(plan)
        return sum(self.weight(job) * max(0, times[self.job_steps(job)[-1]][1] - self.due(job)) for job in self.jobs)

    def plan_of(self, schedule: Json) -> Plan:
        queues = defaultdict(list)
        for task in sorted(schedule["tasks"], key=lambda task: (instant(task["startTime"]), instant(task["endTime"]))):
            step = Step(task.get("sheetId", ""), task.get("jobId", ""), task.get("operationIndex", 0))
            queues[task["machineId"]].append(step)
        sheets = {sheet["id"]: [part["jobId"] for part in sheet["parts"]] for sheet in schedule.get("sheets", [])}
        return Plan(sheets, dict(queues))

    def schedule_of(self, plan: Plan) -> Json:
        """It states the peer's tardiness, for the checker to confirm."""
        times = self.times(plan)
        sheets = [
            {
                "id": sheet,
                "sheetTypeId": self.problem["sheetTypes"][0]["id"],
                "parts": [{"jobId": job, "quantity": quantity(self.jobs[job])} for job in jobs],
            }
            for sheet, jobs in plan.sheets.items()
        ]
        tasks = [
            {"machineId": machine, "sheetId": step.sheet, "jobId": step.job, "operationIndex": step.index}
            | dict(zip(("startTime", "endTime"), map(self._stamp, times[step]), strict=True))
            for machine, queue in plan.queues.items()
            for step in queue
        ]
        schedule = {"sheets": sheets, "tasks": tasks}
        metrics = Checker(self.problem, schedule).metrics() | {"weightedTardinessSeconds": self.tardiness(plan)}
        return schedule | {"metrics": metrics}

    def _stamp(self, time: int) -> str:
        return datetime.fromtimestamp(self.start + time, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
