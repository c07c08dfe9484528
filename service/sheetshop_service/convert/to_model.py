"""From the API's messages to the solver's model."""

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2
from sheetshop_service.convert.readers import reader
from sheetshop_solver import Options, Problem, Schedule

_problem = reader(problem_pb2.Problem.DESCRIPTOR, Problem)
_schedule = reader(schedule_pb2.Schedule.DESCRIPTOR, Schedule)
_options = reader(run_pb2.Options.DESCRIPTOR, Options)


def problem_from(message: problem_pb2.Problem) -> Problem:
    """Times become whole seconds: durations, the start and releases round up, and due times and deadlines down."""
    return _problem(message)


def schedule_from(message: schedule_pb2.Schedule) -> Schedule:
    """Only its sheets and tasks."""
    return _schedule(message)


def options_from(message: run_pb2.Options) -> Options:
    return _options(message)
