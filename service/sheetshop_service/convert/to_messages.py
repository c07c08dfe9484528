"""From the solver's model to the API's messages."""

from collections.abc import Sequence

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2
from sheetshop_service.convert.schedule_pages import schedule_pages
from sheetshop_service.convert.writers import writer
from sheetshop_solver import Metrics, Note, Options, Problem, Progress, Report, Result, Schedule, StopReason, Violation

BASELINE_ID = "baseline"
NEAREST_ID = "nearest"
KEPT_ID = "kept"

_problem = writer(problem_pb2.Problem.DESCRIPTOR, Problem)
_note = writer(run_pb2.Note.DESCRIPTOR, Note)
_options = writer(run_pb2.Options.DESCRIPTOR, Options)
_metrics = writer(schedule_pb2.Metrics.DESCRIPTOR, Metrics)
_progress = writer(run_pb2.Progress.DESCRIPTOR, Progress)
_violation = writer(schedule_pb2.Violation.DESCRIPTOR, Violation)
_summary = writer(schedule_pb2.ScheduleSummary.DESCRIPTOR, Schedule)
_summary_report = writer(schedule_pb2.ScheduleSummary.DESCRIPTOR, Report)
_schedule = writer(schedule_pb2.Schedule.DESCRIPTOR, Schedule)
_report = writer(schedule_pb2.Schedule.DESCRIPTOR, Report)  # its fields stand in the schedule's own message
_run = writer(run_pb2.Run.DESCRIPTOR, Result, but=("baseline", "kept", "nearest", "options", "progress"))


def problem_message(problem: Problem) -> problem_pb2.Problem:
    return _problem(problem_pb2.Problem(), problem)


def note_messages(notes: Sequence[Note]) -> list[run_pb2.Note]:
    return [_note(run_pb2.Note(), one) for one in notes]


def options_message(options: Options) -> run_pb2.Options:
    """Without the hint."""
    return _options(run_pb2.Options(), options)


def metrics_message(metrics: Metrics) -> schedule_pb2.Metrics:
    return _metrics(schedule_pb2.Metrics(), metrics)


def progress_message(progress: Progress) -> run_pb2.Progress:
    return _progress(run_pb2.Progress(), progress)


def violation_messages(violations: Sequence[Violation]) -> list[schedule_pb2.Violation]:
    return [_violation(schedule_pb2.Violation(), one) for one in violations]


def schedule_message(name: str, schedule: Schedule) -> schedule_pb2.Schedule:
    message = _schedule(schedule_pb2.Schedule(id=name), schedule)
    return _report(message, schedule.report) if schedule.report else message


def outcome_messages(result: Result) -> tuple[run_pb2.Run, dict[str, list[bytes]]]:
    """What a result adds to its run, its state included, and the pages of each schedule by its id."""
    run, schedules = _outcome(result)
    return run, {
        name: [page.SerializeToString() for page in schedule_pages(schedule_message(name, schedule))]
        for name, schedule in schedules.items()
    }


def result_message(result: Result) -> run_pb2.Result:
    """As a client would build it."""
    run, schedules = _outcome(result)
    run.options.CopyFrom(options_message(result.options))
    whole = {name: schedule_message(name, schedule) for name, schedule in schedules.items()}
    baseline, nearest, kept = (whole.pop(name, None) for name in (BASELINE_ID, NEAREST_ID, KEPT_ID))
    return run_pb2.Result(
        schedules=whole.values(), baseline=baseline, nearest=nearest, kept=kept, run=run, notes=run.notes
    )


def _outcome(result: Result) -> tuple[run_pb2.Run, dict[str, Schedule]]:
    def summary(name: str) -> schedule_pb2.ScheduleSummary:
        return _summary_report(_summary(schedule_pb2.ScheduleSummary(id=name), schedules[name]), schedules[name].report)

    front = {str(number): schedule for number, schedule in enumerate(result.schedules, 1)}
    others = {BASELINE_ID: result.baseline, NEAREST_ID: result.nearest, KEPT_ID: result.kept}
    schedules = front | {name: schedule for name, schedule in others.items() if schedule}
    run = run_pb2.Run(
        state=run_pb2.RUN_STATE_SUCCEEDED if front else run_pb2.RUN_STATE_INFEASIBLE,
        front=map(summary, front),
        baseline=summary(BASELINE_ID),
        nearest=summary(NEAREST_ID) if result.nearest else None,
        kept=summary(KEPT_ID) if result.kept else None,
    )
    if result.stop_reason is StopReason.CANCELLED:
        run.state = run_pb2.RUN_STATE_CANCELLED
    return _run(run, result), schedules
