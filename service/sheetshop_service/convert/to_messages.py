"""From the solver's model to the API's messages."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from sheetshop.v1 import run_pb2, schedule_pb2
from sheetshop_solver import Metrics, Options, Progress, Report, Result, Schedule, Sheet, StopReason, Violation

PAGE_BYTES = 2_000_000  # half of what a client accepts by default
BASELINE_ID = "baseline"
NEAREST_ID = "nearest"
NAMES_LISTED = 20  # in one violation
_PLACEMENT_BYTES = 22
_RECORD_BYTES = 64  # at most, for a sheet's, part's or task's tags and numbers
_LETTER_BYTES = 4  # at most, in UTF-8


def _values(record: Any) -> dict[str, Any]:
    """Of one of the model's classes, whose fields the messages share."""
    return {name: getattr(record, name) for name in record.__slots__}


def options_message(options: Options) -> run_pb2.Options:
    """Without the hint."""
    values = _values(options)
    del values["hint"]
    values["objectives"] = [f"OBJECTIVE_{objective.name}" for objective in options.objectives]
    values["algorithm"] = f"ALGORITHM_{options.algorithm.name}"
    if options.time_limit is not None:
        values["time_limit"] = timedelta(seconds=max(options.time_limit, 1e-6))
    return run_pb2.Options(**values)


def metrics_message(metrics: Metrics) -> schedule_pb2.Metrics:
    return schedule_pb2.Metrics(**_values(metrics))


def _proof(schedule: Schedule) -> schedule_pb2.Proof | None:
    return schedule_pb2.Proof(**_values(schedule.proof)) if schedule.proof else None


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


def violation_messages(violations: Sequence[Violation]) -> list[schedule_pb2.Violation]:
    return [
        schedule_pb2.Violation(
            description=one.description,
            job_ids=one.job_ids[:NAMES_LISTED],
            sheet_type_ids=one.sheet_type_ids[:NAMES_LISTED],
        )
        for one in violations
    ]


def _outcome(result: Result) -> tuple[run_pb2.Run, dict[str, Schedule]]:
    def summary(name: str) -> schedule_pb2.ScheduleSummary:
        schedule = schedules[name]
        return schedule_pb2.ScheduleSummary(id=name, metrics=metrics_message(schedule.metrics), proof=_proof(schedule))

    front = {str(number): schedule for number, schedule in enumerate(result.schedules, 1)}
    schedules = front | {BASELINE_ID: result.baseline} | ({NEAREST_ID: result.nearest} if result.nearest else {})
    run = run_pb2.Run(
        state=run_pb2.RUN_STATE_SUCCEEDED if front else run_pb2.RUN_STATE_INFEASIBLE,
        front=map(summary, front),
        baseline=summary(BASELINE_ID),
        stop_reason=run_pb2.StopReason.Value(f"STOP_REASON_{result.stop_reason.name}"),
        bounds=run_pb2.Bounds(**_values(result.bounds)),
    )
    if result.stop_reason is StopReason.CANCELLED:
        run.state = run_pb2.RUN_STATE_CANCELLED
    if result.infeasibility:
        run.nearest.CopyFrom(summary(NEAREST_ID))
        conflicts = violation_messages(result.infeasibility.conflicts)
        run.infeasibility.CopyFrom(run_pb2.Infeasibility(proven=result.infeasibility.proven, conflicts=conflicts))
    return run, schedules


def outcome_messages(result: Result) -> tuple[run_pb2.Run, dict[str, list[bytes]]]:
    """What a result adds to its run, its state included, and the pages of each schedule by its id."""
    run, schedules = _outcome(result)
    return run, {name: [page.SerializeToString() for page in schedule_pages(name, s)] for name, s in schedules.items()}


def result_message(result: Result) -> run_pb2.Result:
    """As a client would build it."""
    run, schedules = _outcome(result)
    run.options.CopyFrom(options_message(result.options))
    whole = {name: schedule_pages(name, schedule, page_bytes=2**62)[0] for name, schedule in schedules.items()}
    return run_pb2.Result(
        baseline=whole.pop(BASELINE_ID), nearest=whole.pop(NEAREST_ID, None), schedules=whole.values(), run=run
    )


class _Pager:
    def __init__(self, name: str, schedule: Schedule, page_bytes: int) -> None:
        self._empty = schedule_pb2.Schedule(id=name, metrics=metrics_message(schedule.metrics), proof=_proof(schedule))
        self.pages: list[schedule_pb2.Schedule] = []
        self.page_bytes, self._room = page_bytes, -1

    def page_for(self, size: int) -> schedule_pb2.Schedule:
        """The page that has room for so many more bytes."""
        if size > self._room:
            self.pages.append(schedule_pb2.Schedule())
            self.pages[-1].CopyFrom(self._empty)
            self._room = self.page_bytes
        self._room -= size
        return self.pages[-1]


def _size(*texts: str) -> int:
    """At most, of a record with these texts."""
    return _RECORD_BYTES + _LETTER_BYTES * len("".join(texts))


def schedule_pages(name: str, schedule: Schedule, page_bytes: int = PAGE_BYTES) -> list[schedule_pb2.Schedule]:
    pager = _Pager(name, schedule, page_bytes)
    for sheet in schedule.sheets:
        _add_sheet(pager, sheet)
    for task in schedule.tasks:
        page = pager.page_for(_size(task.machine_id, task.sheet_id, task.job_id, task.setup_class))
        entry = page.tasks.add(
            machine_id=task.machine_id, operation_index=task.operation_index, setup_class=task.setup_class
        )
        if task.sheet_id:
            entry.sheet_id = task.sheet_id
        else:
            entry.job_id = task.job_id
        entry.start_time.seconds = task.start_time
        entry.end_time.seconds = task.end_time
        entry.setup_duration.seconds = task.setup_duration
    for violation in violation_messages(schedule.violations):
        pager.page_for(violation.ByteSize() + _RECORD_BYTES).violations.append(violation)
    if schedule.report:
        _add_report(pager, schedule.report)
    return pager.pages


def _add_sheet(pager: _Pager, sheet: Sheet) -> None:
    """A page ends between sheets, unless one sheet alone is more than a page."""
    own = _size(sheet.id, sheet.sheet_type_id)
    sizes = [_size(part.job_id) + _PLACEMENT_BYTES * len(part.placements) for part in sheet.parts]
    whole = pager.page_for(own + sum(sizes)) if own + sum(sizes) <= pager.page_bytes else None
    last_page = None
    for part, size in zip(sheet.parts, sizes, strict=True):
        if (page := whole or pager.page_for(own + size)) is not last_page:
            reusable = sheet.reusable and schedule_pb2.Rectangle(**_values(sheet.reusable))
            last_page, parts = (
                page,
                page.sheets.add(id=sheet.id, sheet_type_id=sheet.sheet_type_id, reusable=reusable).parts,
            )
        entry = parts.add(job_id=part.job_id, quantity=part.quantity)
        for at in part.placements:
            entry.placements.add(x_mm=at.x_mm, y_mm=at.y_mm, rotated=at.rotated)


def _add_report(pager: _Pager, report: Report) -> None:
    for job in report.jobs:
        delay = job.delay
        size = _size(job.job_id) + (sum(map(_size, delay.queue_seconds)) + _RECORD_BYTES if delay else 0)
        entry = pager.page_for(size).jobs.add(job_id=job.job_id, lateness_seconds=job.lateness_seconds)
        entry.completion_time.seconds = job.completion_time
        if delay:
            causes = _values(delay)
            queues = causes.pop("queue_seconds")
            entry.delay.CopyFrom(schedule_pb2.Delay(**causes))
            add_queue = entry.delay.queues.add
            for name, seconds in queues.items():
                add_queue(work_center_id=name, seconds=seconds)
    for machine in report.machines:
        pager.page_for(_size(machine.machine_id)).machines.add(**_values(machine))
    for need in report.materials:
        pager.page_for(_size(need.material, need.sheet_type_id)).materials.add(**_values(need))
    pager.pages[0].bottleneck_work_center_id = report.bottleneck_work_center_id
    if report.movement:
        pager.pages[0].movement.CopyFrom(schedule_pb2.Movement(**_values(report.movement)))
