"""From the API's messages to the solver's model."""

from dataclasses import replace

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2
from sheetshop_service.convert.readers import reader
from sheetshop_solver import Options, Problem, Report, Schedule

_problem = reader(problem_pb2.Problem.DESCRIPTOR, Problem)
_schedule = reader(schedule_pb2.Schedule.DESCRIPTOR, Schedule)
_plan = reader(schedule_pb2.Schedule.DESCRIPTOR, Schedule, whole=True)
_report = reader(schedule_pb2.Schedule.DESCRIPTOR, Report, whole=True)
_options = reader(run_pb2.Options.DESCRIPTOR, Options)


def problem_from(message: problem_pb2.Problem) -> Problem:
    """Times become whole seconds: durations, the start and releases round up, and due times and deadlines down."""
    return _problem(message)


def schedule_from(message: schedule_pb2.Schedule) -> Schedule:
    """Only its sheets and tasks."""
    return _schedule(message)


def plan_from(message: schedule_pb2.Schedule) -> Schedule:
    """With its setups and its report, which tell a re-plan what the schedule was made for."""
    return replace(_plan(message), report=_report(message))


def options_from(message: run_pb2.Options) -> Options:
    return _options(message)
