"""PyJobShop on a job shop with people: one machine to a centre, at most one need, and no setups or shifts."""

from itertools import pairwise

from ortools.sat.python import cp_model
from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

from check_result import Checker, instant, seconds
from make_shop import START, stamp

from .shop import Json
from .solving import hint, solver_for


def solve(problem: Json, baseline: Json, time_limit: float) -> Json:
    """Its best schedule from the baseline on, passed by the reference checker. The clock starts once it is hinted.

    It minimises the makespan if no job has a due time.
    """
    start, model = instant(problem["startTime"]), Model()
    centers = {center["id"]: center for center in problem["workCenters"]}
    machines = {name: model.add_machine() for name in centers}
    people = [(one, model.add_renewable(one.get("count", 1))) for one in problem.get("resources", [])]
    tasks, modes = {}, []
    for job in problem["jobs"]:
        release, due = (int(instant(job.get(key, problem["startTime"])) - start) for key in ("releaseTime", "dueTime"))
        own = model.add_job(release_date=release, due_date=due)
        route = [model.add_task(own) for _ in job["operations"]]
        for before, after in pairwise(route):
            model.add_end_before_start(before, after)
        for index, (operation, task) in enumerate(zip(job["operations"], route, strict=True)):
            center, length = centers[operation["workCenterId"]], seconds(operation["duration"])
            tasks[job["id"], index] = center["machines"][0]["id"]
            skills = {need["skill"] for need in center.get("needs", [])}
            for one, person in [pair for pair in people if skills.intersection(pair[0]["skills"])] or [({}, None)]:
                crew = [person] if person else []
                model.add_mode(task, [machines[center["id"]], *crew], length, [0, *[1] * len(crew)])
                modes.append(((job["id"], index), [one["id"]] if person else []))
    has_dues = any("dueTime" in job for job in problem["jobs"])
    model.set_objective(**{"weight_total_tardiness" if has_dues else "weight_makespan": 1})
    built = CPModel(model.data())
    times, chosen = dict(zip(tasks, built.variables.task_vars, strict=True)), built.variables.mode_vars
    first = {(task["jobId"], task.get("operationIndex", 0)): task for task in baseline["tasks"]}
    decisions = [(times[key].start, int(instant(task["startTime"]) - start)) for key, task in first.items()]
    decisions += [
        (on, 1) for (key, crew), on in zip(modes, chosen, strict=True) if crew == first[key].get("resourceIds", [])
    ]
    hint(built.model, decisions)
    solver = solver_for(len(problem["jobs"]), time_limit)
    if solver.solve(built.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return baseline

    def at(variable: cp_model.IntVar) -> str:
        return stamp(start - START.timestamp() + solver.value(variable))

    found = [
        {"machineId": tasks[key], "jobId": key[0], "operationIndex": key[1], "resourceIds": crew}
        | {"startTime": at(times[key].start), "endTime": at(times[key].end)}
        for (key, crew), on in zip(modes, chosen, strict=True)
        if solver.value(on)
    ]
    checker = Checker(problem, schedule := {"tasks": found})
    if faults := [fault for fault in checker.faults() if "stated as" not in fault]:
        raise RuntimeError("\n".join(["the peer's schedule breaks the rules:", *faults]))
    makespan = max(instant(task["endTime"]) for task in found) - start
    return schedule | {"metrics": checker.metrics() | {"makespanSeconds": makespan}}
