"""When can we deliver? Dates for an enquiry, which leave the plan as it is."""

import math
from collections.abc import Container, Sequence

from google.protobuf.duration_pb2 import Duration
from nicegui import ui

from sheetshop.v1.problem_pb2 import Job, Shape
from sheetshop.v1.run_pb2 import Result
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_papers.words import counted, duration
from sheetshop_ui.desk import planning
from sheetshop_ui.desk.intake import read
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.job_words import known_as, material_of, part_of, route_of
from sheetshop_ui.plans.orders import without_progress
from sheetshop_ui.widgets.elements import box, icon, table, text
from sheetshop_ui.widgets.files import DRAWINGS, TABLES, dropzone
from sheetshop_ui.widgets.forms import ask, count_field, count_in
from sheetshop_ui.widgets.frame import FAILURES, cause

PAYERS_NAMED = 3


def ask_enquiry(board: Board) -> None:
    ask("When can we deliver?", "Find the dates", lambda: _Enquiry(board).submit, stays_open=True, classes="wide")


def repeat_of(job: Job, quantity: int, outside: Container[str] = ()) -> Job:
    """A new order for the same part, whose work grows with its quantity, but for lead times at `outside` centres."""

    def scale(work: Duration) -> None:
        work.FromSeconds(math.ceil(work.ToNanoseconds() / 1e9 * quantity / (job.quantity or 1)))

    repeat = Job()
    repeat.CopyFrom(job)
    for field in ("due_time", "deadline_time", "release_time", "after_job_ids", "weight"):
        repeat.ClearField(field)
    repeat.id, repeat.quantity = "Enquiry", quantity
    for operation in repeat.operations:
        operation.ClearField("done_quantity")
        if operation.work_center_id not in outside:
            for work in (operation.duration, *operation.machine_durations.values()):
                scale(work)
    return repeat


class _Enquiry:
    def __init__(self, board: Board) -> None:
        self._board, jobs = board, board.plan.jobs
        text("Give an order for the same part, or a table of the enquiry. The plan stays as it is.", "muted")
        with box("enquiry"):
            options = {name: " · ".join(filter(None, (name, known_as(job)))) for name, job in jobs.items()}
            self._like = ui.select(options, label="The same part as", with_input=True, on_change=self._describe)
            self._like.props("outlined dense options-dense autofocus")
            self._quantity = count_field("Quantity", 1)
            with dropzone("Choose the enquiry's table", f"{TABLES},{DRAWINGS}", self._take, True).classes(
                "button large"
            ):
                icon("upload_file")
                text("A table")
        self._part = text("", "muted")
        self._dates = box("dates")

    def _describe(self) -> None:
        self._dates.clear()
        if job := self._board.plan.jobs.get(self._like.value):
            self._quantity.value = str(job.quantity or 1)
            self._part.text = " · ".join(filter(None, (material_of(job), part_of(job), route_of(job))))

    async def submit(self) -> None:
        if not (job := self._board.plan.jobs.get(self._like.value)):
            raise RefusedError("Choose an order for the same part, or give a table.")
        outside = {self._board.plan.centers[name].id for name in self._board.plan.suppliers}
        shapes = [shape for shape in self._board.problem.shapes if shape.id == job.shape_id]
        await self._quote([repeat_of(job, count_in(self._quantity, least=1), outside)], shapes)

    async def _take(self, keys: list[str]) -> None:
        board, desk = self._board, self._board.desk
        assert board.day
        try:
            if len(tables := list(filter(None, map(desk.folder.upload, keys)))) != 1:
                raise RefusedError("Give one table of the enquiry, with any drawings that it names.")
            (path,) = tables
            self._like.value, self._part.text = None, path.name
            intake = await read(desk, path, *board.day.shop_and_parts(desk), board.now, board.day.basis)
            if not intake.problem:
                raise RefusedError(" ".join(f"{fault}." for fault in intake.errors[:PAYERS_NAMED]))
            await self._quote(list(without_progress(intake.problem).jobs), intake.problem.shapes)
        except FAILURES as error:
            with self._dates.clear():
                text(cause(error), "refusal")

    async def _quote(self, jobs: list[Job], shapes: Sequence[Shape]) -> None:
        with self._dates.clear(), box("waiting"):
            ui.spinner(size="24px")
        try:
            await self._board.refresh()
            assert self._board.day
            result = await planning.quote(self._board.desk, self._board.day, jobs, shapes)
        finally:
            self._dates.clear()
        with self._dates:
            self._show(result)

    def _show(self, result: Result) -> None:
        if not result.schedules:
            reasons = (*result.run.infeasibility.conflicts, *result.nearest.violations)
            text(f"No date keeps the hard rules. {reasons[0].description if reasons else ''}", "refusal")
            return
        moment, (first, *sooner) = self._board.local_time.moment, result.schedules
        with box("promise"):
            text(moment(first.quote.completion_time.seconds), "value")
            text(_payers(first) if first.harms else "No other order suffers.")
        if sooner:
            rows = [[moment(one.quote.completion_time.seconds), _payers(one)] for one in sooner]
            with box("scroll"):
                table(["Sooner", "Who pays for it"], rows)
        else:
            text("No sooner date was found, even at the cost of other orders.", "muted")


def _payers(schedule: Schedule) -> str:
    named = [f"{harm.job_id} by {duration(harm.delay_seconds)}" for harm in schedule.harms[:PAYERS_NAMED]]
    if more := len(schedule.harms) - len(named):
        named.append(f"and {counted(more, 'other order')}")
    return f"Delays {', '.join(named)}." if named else "Nobody."
