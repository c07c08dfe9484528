"""One call of the solver, which can be watched and stopped."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.exact.formulation import Formulation
from sheetshop_solver.model.schedule import Schedule

POLL_SECONDS = 0.02
SECONDS_TO_STOP = 0.25


class _Latest(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.solutions: list[Sequence[int]] = []

    def on_solution_callback(self) -> None:
        self.solutions.append(list(self.response_proto.solution))


def attempt(
    formulation: Formulation,
    context: Context,
    area: int,
    start: Schedule | None,
    seconds: float,
    on_schedule: Callable[[Schedule], None],
) -> tuple[float, bool]:
    """A bound on tardiness under a cap on sheet area, infinite if nothing fits, and whether the solver finished."""
    model, solver, latest = formulation.capped(area, start), cp_model.CpSolver(), _Latest()
    solver.parameters.max_time_in_seconds = max(0.0, min(seconds, context.timer.remaining))
    solver.parameters.num_workers = max(1, context.timer.control.cores)
    solver.parameters.random_seed = context.options.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.absolute_gap_limit = 0
    # The linear relaxation says almost nothing about tardiness, and probing costs more than it saves.
    solver.parameters.linearization_level = solver.parameters.cp_model_probing_level = 0
    if solver.parameters.num_workers > 1:  # these search the whole problem; other cores improve known solutions
        solver.parameters.subsolvers.extend(["no_lp", "quick_restart_no_lp"][: solver.parameters.num_workers // 2])

    def pass_on() -> None:
        if count := len(latest.solutions):
            values = latest.solutions[count - 1]
            del latest.solutions[:count]
            on_schedule(formulation.schedule_of(lambda variable: values[variable.index]))

    def stop() -> None:
        while not solving.done():  # a request that comes before the solver has started is lost, so repeat it
            solver.stop_search()
            wait([solving], POLL_SECONDS)

    threads = ThreadPoolExecutor(2, "exact")
    solving = threads.submit(solver.solve, model, latest)
    try:
        while wait([solving], POLL_SECONDS).not_done and not context.timer.reason_to_stop():
            pass_on()
    finally:
        threads.submit(stop)
        threads.shutdown(wait=False)
    has_ended = wait([solving], SECONDS_TO_STOP).done
    pass_on()
    if not has_ended:  # the presolve of a large model is slow to notice; it ends by itself
        return 0.0, False
    status = solving.result()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    if status == cp_model.INFEASIBLE:
        return math.inf, True
    return formulation.tardiness.seconds(solver.best_objective_bound), status == cp_model.OPTIMAL
