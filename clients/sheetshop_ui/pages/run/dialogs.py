"""Ask for a new due date, or for a pin."""

from collections.abc import Callable

from nicegui import ui

from sheetshop.v1.problem_pb2 import Job
from sheetshop.v1.schedule_pb2 import Task
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.plans.edits import Edits, machines_for, moved
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.widgets.elements import box, button, card, given, select, text
from sheetshop_ui.widgets.frame import FAILURES, cause


def _ask(board: Board, title: str, action: str, fields: Callable[[], Callable[[], Edits]]) -> None:
    """`fields` builds the form, and returns what reads it. A refusal shows in the dialog, which stays open."""

    async def submit() -> None:
        try:
            await board.edit_if_sound(read())
            dialog.close()
        except FAILURES as error:
            refusal.text = cause(error)

    with ui.context.client, ui.dialog(value=True) as dialog, card(title, "dialog"):
        with box("form").on("keydown.enter", submit, js_handler="(e) => e.target.type === 'datetime-local' && emit()"):
            read = fields()
        refusal = given(text("", "refusal"), role="alert")
        with box("foot"):
            button("Cancel", dialog.close)
            button(action, submit, "primary")
    given(dialog, aria_label=title).on("hide", dialog.delete, args=[])


def _time_field(board: Board, label: str, typed: str) -> ui.input:
    """The browser decides the order of day and month, so the hint spells out what was typed."""

    def spell() -> None:
        try:
            given(field, hint=board.local_time.moment(board.local_time.read(field.value or "")))
        except RefusedError:
            given(field, hint="")

    field = ui.input(f"{label} ({board.local_time.zone})", value=typed, on_change=spell)
    spell()
    return field.props("outlined dense stack-label autofocus type=datetime-local")


def ask_due(board: Board, job: Job) -> None:
    def fields() -> Callable[[], Edits]:
        due = board.edits.dues.get(job.id, job.due_time.seconds if job.HasField("due_time") else None)
        field = _time_field(
            board, "Due", shown := board.local_time.typed(board.local_time.start if due is None else due)
        )
        never = ui.checkbox("No due date: it is never late", on_change=lambda event: field.set_enabled(not event.value))

        def read() -> Edits:
            new = None if never.value else board.local_time.read(field.value or "")
            is_same = due is None if new is None else due is not None and field.value == shown
            return board.edits if is_same else board.edits.with_due(job.id, new)

        return read

    _ask(board, f"Due date of {job.id}", "Change", fields)


def ask_pin(board: Board, task: Task) -> None:
    plan, as_planned = board.plan, board.local_time.typed(task.start_time.seconds)

    def fields() -> Callable[[], Edits]:
        text("Every new plan keeps a pinned task where it is. Pin it as planned, or give another place.", "muted")
        machine = select("Machine", {name: name for name in machines_for(plan, task)}, task.machine_id, lambda _: None)
        start = _time_field(board, "Start", as_planned)
        if task.sheet_id:
            text("The sheet keeps its parts and its layout too.", "muted")

        def read() -> Edits:
            if (machine.value, start.value) == (task.machine_id, as_planned):
                return board.edits.with_pin(plan, task)
            instant = task.start_time.seconds if start.value == as_planned else board.local_time.read(start.value or "")
            return board.edits.with_pin(plan, moved(plan, task, machine.value, instant))

        return read

    subject = f"sheet {task.sheet_id}" if task.sheet_id else task.job_id
    _ask(board, f"Pin {subject} at {plan.centers[task.machine_id].id}", "Pin the task", fields)
