"""From the solver's model to the API's messages."""

from dataclasses import asdict, replace
from datetime import timedelta

from sheetshop.v1 import run_pb2, schedule_pb2
from sheetshop_solver import Metrics, Options, Progress, Result, Schedule, StopReason

PAGE_BYTES = 2_000_000  # half of what a client accepts by default
BASELINE_ID = "baseline"
_RECORD_BYTES = 64  # at most, for a sheet's, part's or task's tags and numbers
_LETTER_BYTES = 4  # at most, in UTF-8


def options_message(options: Options) -> run_pb2.Options:
    """Without the hint."""
    fields = asdict(replace(options, hint=None))
    fields["objectives"] = [f"OBJECTIVE_{objective.name}" for objective in options.objectives]
    fields["algorithm"] = f"ALGORITHM_{options.algorithm.name}"
    if options.time_limit is not None:
        fields["time_limit"] = timedelta(seconds=max(options.time_limit, 1e-6))
    return run_pb2.Options(**fields)


def metrics_message(metrics: Metrics) -> schedule_pb2.Metrics:
    return schedule_pb2.Metrics(**asdict(metrics))


def _proof(schedule: Schedule) -> schedule_pb2.Proof | None:
    return schedule_pb2.Proof(**asdict(schedule.proof)) if schedule.proof else None


def progress_message(progress: Progress) -> run_pb2.Progress:
    message = run_pb2.Progress(
        generation=progress.generation,
        evaluations=progress.evaluations,
        moves=progress.moves,
        hypervolume=progress.hypervolume,
        front=map(metrics_message, progress.front),
        feasible_fraction=progress.feasible_fraction,
        repaired_fraction=progress.repaired_fraction,
    )
    message.elapsed.FromNanoseconds(round(progress.elapsed * 1e9))
    return message


def outcome_messages(result: Result) -> tuple[run_pb2.Run, dict[str, list[bytes]]]:
    """What a result adds to its run, its state included, and the pages of each schedule by its id."""
    front = {str(number): schedule for number, schedule in enumerate(result.schedules, 1)}
    schedules = front | {BASELINE_ID: result.baseline}
    summaries = {
        name: schedule_pb2.ScheduleSummary(id=name, metrics=metrics_message(schedule.metrics), proof=_proof(schedule))
        for name, schedule in schedules.items()
    }
    run = run_pb2.Run(
        state=run_pb2.RUN_STATE_CANCELLED
        if result.stop_reason is StopReason.CANCELLED
        else run_pb2.RUN_STATE_SUCCEEDED,
        front=[summaries[name] for name in front],
        baseline=summaries[BASELINE_ID],
        stop_reason=run_pb2.StopReason.Value(f"STOP_REASON_{result.stop_reason.name}"),
    )
    pages = {name: [page.SerializeToString() for page in schedule_pages(name, s)] for name, s in schedules.items()}
    return run, pages


class _Pager:
    def __init__(self, name: str, schedule: Schedule) -> None:
        self._empty = schedule_pb2.Schedule(id=name, metrics=metrics_message(schedule.metrics), proof=_proof(schedule))
        self.pages: list[schedule_pb2.Schedule] = []
        self._room = 0

    def page_for(self, letters: int) -> schedule_pb2.Schedule:
        """The page that has room for one more record with so much text."""
        size = _RECORD_BYTES + _LETTER_BYTES * letters
        if size > self._room:
            self.pages.append(schedule_pb2.Schedule())
            self.pages[-1].CopyFrom(self._empty)
            self._room = PAGE_BYTES
        self._room -= size
        return self.pages[-1]


def schedule_pages(name: str, schedule: Schedule) -> list[schedule_pb2.Schedule]:
    pager = _Pager(name, schedule)
    for sheet in schedule.sheets:
        letters = len(sheet.id) + len(sheet.sheet_type_id)
        # A page ends between sheets, unless one sheet alone is more than a page.
        per_page = PAGE_BYTES // (_RECORD_BYTES + _LETTER_BYTES * (letters + max(len(p.job_id) for p in sheet.parts)))
        for first in range(0, len(sheet.parts), per_page):
            parts = sheet.parts[first : first + per_page]
            page = pager.page_for(letters + sum(len(part.job_id) + _RECORD_BYTES // _LETTER_BYTES for part in parts))
            message = page.sheets.add(id=sheet.id, sheet_type_id=sheet.sheet_type_id)
            for part in parts:
                message.parts.add(job_id=part.job_id, quantity=part.quantity)
    for task in schedule.tasks:
        page = pager.page_for(len(task.machine_id) + len(task.sheet_id) + len(task.job_id))
        entry = page.tasks.add(machine_id=task.machine_id, operation_index=task.operation_index)
        if task.sheet_id:
            entry.sheet_id = task.sheet_id
        else:
            entry.job_id = task.job_id
        entry.start_time.seconds = task.start_time
        entry.end_time.seconds = task.end_time
        entry.setup_duration.seconds = task.setup_duration
    return pager.pages
