"""Run a peer's model on CP-SAT from a complete hint, and record its solutions over time."""

import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np
from ortools.sat.python import cp_model

from check_result import check

from .shop import Json, Plan, Shop

WORKERS = 2
# Far beyond the reach of a proof, CP-SAT does better with both workers on small neighbourhoods of its best solution.
# By default, probing alone takes a good part of its minute at 262 jobs.
MOST_JOBS_ON_DEFAULTS = 40
FOR_MANY_JOBS = {
    "use_lns_only": True,
    "lns_initial_difficulty": 0.1,
    "cp_model_probing_level": 0,
    "linearization_level": 0,
    "symmetry_level": 0,
}

Value = Callable[[cp_model.IntVar], int]
Decisions = Iterable[tuple[cp_model.IntVar, int]]


class Peer(Protocol):
    model: cp_model.CpModel

    def __init__(self, shop: Shop, start: Plan) -> None: ...

    def decisions(self) -> Decisions:
        """The starting plan, in enough variables to imply the rest."""

    def plan_of(self, value: Value) -> Plan: ...


class Outcome(NamedTuple):
    schedule: Json  # the best one, passed by the reference checker
    trace: list[tuple[float, int]]  # the seconds and the tardiness of the hint, and then of each gain
    seconds: float
    objective: int  # as the model counts it
    proven: bool  # optimal in the model


class _Recorder(cp_model.CpSolverSolutionCallback):
    """Only copies, because the solver waits for it."""

    def __init__(self) -> None:
        super().__init__()
        self.began, self.solutions = time.monotonic(), list[tuple[float, np.ndarray]]()

    def on_solution_callback(self) -> None:
        self.solutions.append((time.monotonic() - self.began, np.fromiter(self.response_proto.solution, np.int64)))


def solve(kind: type[Peer], problem: Json, baseline: Json, time_limit: float) -> Outcome:
    """The clock starts once the model is built and hinted."""
    shop = Shop(problem)
    best = shop.plan_of(baseline)
    peer = kind(shop, best)
    hinted = hint(peer.model, peer.decisions())
    solver, recorder = solver_for(len(shop.jobs), time_limit), _Recorder()
    status = solver.solve(peer.model, recorder)
    seconds, trace = time.monotonic() - recorder.began, [(0.0, shop.tardiness(best))]
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"the peer's model is {solver.status_name(status)}")
    for moment, values in recorder.solutions:
        plan = peer.plan_of(lambda variable, values=values: int(values[variable.index]))
        if (tardiness := shop.tardiness(plan)) < trace[-1][1]:
            best = plan
            trace.append((moment, tardiness))
    schedule = shop.schedule_of(best)
    if faults := check(problem, {"schedules": [schedule]})[0]:
        raise RuntimeError("\n".join(["the peer's schedule breaks the rules:", *faults]))
    objective = round(solver.objective_value) if recorder.solutions else hinted
    return Outcome(schedule, trace, seconds, objective, status == cp_model.OPTIMAL)


def solver_for(jobs: int, time_limit: float) -> cp_model.CpSolver:
    tuning = FOR_MANY_JOBS if jobs > MOST_JOBS_ON_DEFAULTS else {}
    return _solver(max_time_in_seconds=time_limit, num_workers=WORKERS, **tuning)


def hint(model: cp_model.CpModel, decisions: Decisions) -> int:
    """Hint every variable, which CP-SAT needs to take a hint as its first solution. Returns the hint's objective."""
    fixed, solver = model.clone(), _solver(num_workers=1)
    for variable, value in decisions:
        fixed.add(fixed.get_int_var_from_proto_index(variable.index) == value)
    if solver.solve(fixed) != cp_model.OPTIMAL:
        raise RuntimeError("the peer's model does not admit the EDD schedule")
    for index, value in enumerate(solver.response_proto.solution):
        model.add_hint(model.get_int_var_from_proto_index(index), value)
    return round(solver.objective_value)


def _solver(**parameters: Any) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    return solver
