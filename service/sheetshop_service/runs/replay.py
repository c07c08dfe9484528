"""Replay an order history, from and to the API's messages. It runs in the caller's own process."""

from collections.abc import Callable

from sheetshop.v1 import problem_pb2, run_pb2, scheduler_pb2
from sheetshop_service.admission.requests import admit
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.convert.to_model import options_from, problem_from
from sheetshop_service.errors import BadRequestError
from sheetshop_solver import Control, InvalidInputError, replay, warm_up


def replay_history(
    problem: problem_pb2.Problem,
    options: run_pb2.Options,
    cores: int | None,
    on_release: Callable[[int, int], None],
    on_compile: Callable[[], None],
) -> run_pb2.Result:
    """Raises `BadRequestError`."""
    admit(scheduler_pb2.SolveRequest(problem=problem, options=options), None, cores=1)
    if options.algorithm != run_pb2.ALGORITHM_EDD or problem.nesting.mode == problem_pb2.NESTING_MODE_RECTANGLES:
        warm_up(on_compile)
    try:
        return result_message(replay(problem_from(problem), options_from(options), on_release, Control(cores)))
    except InvalidInputError as error:
        raise BadRequestError(error.faults) from None
