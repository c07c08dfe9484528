"""The solver's `freeze`, from and to the API's messages."""

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2
from sheetshop_service.convert.to_messages import note_messages, problem_message
from sheetshop_service.convert.to_model import plan_from, problem_from
from sheetshop_service.errors import BadRequestError
from sheetshop_solver import InvalidInputError, freeze


def frozen_message(
    problem: problem_pb2.Problem, plan: schedule_pb2.Schedule, now: int, window: int
) -> tuple[problem_pb2.Problem, list[run_pb2.Note]]:
    """Raises `BadRequestError`."""
    try:
        frozen = freeze(problem_from(problem), plan_from(plan), now, window)
    except InvalidInputError as error:
        raise BadRequestError(error.faults) from None
    return problem_message(frozen.problem), note_messages(frozen.notes)
