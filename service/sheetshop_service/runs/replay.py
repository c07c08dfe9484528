"""Replay an order history, from and to the API's messages. It runs in the caller's own process."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2, scheduler_pb2
from sheetshop_service.admission.requests import admit
from sheetshop_service.convert.to_messages import problem_message, result_message, schedule_message
from sheetshop_service.convert.to_model import options_from, problem_from
from sheetshop_service.errors import BadRequestError
from sheetshop_solver import (
    Comparison,
    Control,
    Disturbances,
    InvalidInputError,
    Policy,
    compare_policies,
    replay,
    warm_up,
)


@dataclass(frozen=True)
class Compared:
    figures: Comparison
    actual: problem_pb2.Problem
    schedules: dict[str, schedule_pb2.Schedule]  # by policy


def replay_history(
    problem: problem_pb2.Problem,
    options: run_pb2.Options,
    cores: int | None,
    on_release: Callable[[int, int], None],
    on_compile: Callable[[], None],
) -> run_pb2.Result:
    """Raises `BadRequestError`."""
    with _admitted(problem, options, on_compile):
        return result_message(replay(problem_from(problem), options_from(options), on_release, Control(cores)))


def replay_disturbed(
    problem: problem_pb2.Problem,
    options: run_pb2.Options,
    disturbances: dict[str, Any],
    policies: Sequence[str],
    cores: int | None,
    on_plan: Callable[[str, int, int], None],
    on_compile: Callable[[], None],
) -> Compared:
    """`disturbances` are fields of the solver's class of that name. Raises `BadRequestError`."""
    (searching := run_pb2.Options()).CopyFrom(options)
    searching.ClearField("max_changes")  # it needs a hint, which only the re-plans have
    with _admitted(problem, searching, on_compile):
        found = compare_policies(
            problem_from(problem),
            Disturbances(**disturbances),
            options_from(options),
            map(Policy, policies),
            lambda policy, done, most: on_plan(policy.value, done, most),
            Control(cores),
        )
    schedules = {policy.value: schedule_message(policy.value, one.schedule) for policy, one in found.outcomes.items()}
    for policy, outcome in found.outcomes.items():
        schedules[policy.value].movement.change_count = outcome.change_count
    return Compared(found, problem_message(found.problem), schedules)


@contextmanager
def _admitted(problem: problem_pb2.Problem, options: run_pb2.Options, on_compile: Callable[[], None]) -> Iterator[None]:
    admit(scheduler_pb2.SolveRequest(problem=problem, options=options), None, cores=1)
    if options.algorithm != run_pb2.ALGORITHM_EDD or problem.nesting.mode == problem_pb2.NESTING_MODE_RECTANGLES:
        warm_up(on_compile)
    try:
        yield
    except InvalidInputError as error:
        raise BadRequestError(error.faults) from None
