"""Ask for a new due date, or for a pin."""

from collections.abc import Callable

from nicegui import ui

from sheetshop.v1.problem_pb2 import Job
from sheetshop.v1.schedule_pb2 import Task
from sheetshop_ui.edits import Edits, machines_for, moved
from sheetshop_ui.views.board import Board
from sheetshop_ui.views.elements import box, button, card, given, select, text, time_field
from sheetshop_ui.views.frame import FAILURES, cause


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


def ask_due(board: Board, job: Job) -> None:
    def fields() -> Callable[[], Edits]:
        due = board.edits.dues.get(job.id, job.due_time.seconds if job.HasField("due_time") else None)
        field = time_field(
            f"Due ({board.clock.zone.key})", board.clock.typed(board.clock.start if due is None else due)
        )
        never = ui.checkbox("No due date: it is never late", on_change=lambda event: field.set_enabled(not event.value))
        field.props("autofocus")
        return lambda: board.edits.with_due(job.id, None if never.value else board.clock.read(field.value or ""))

    _ask(board, f"Due date of {job.id}", "Change", fields)


def ask_pin(board: Board, task: Task) -> None:
    plan, as_planned = board.plan, board.clock.typed(task.start_time.seconds)

    def fields() -> Callable[[], Edits]:
        text("Every new plan keeps a pinned task where it is. Pin it as planned, or give another place.", "muted")
        machine = select("Machine", {name: name for name in machines_for(plan, task)}, task.machine_id, lambda _: None)
        start = time_field(f"Start ({board.clock.zone.key})", as_planned).props("autofocus")
        if task.sheet_id:
            text("The sheet keeps its parts and its layout too.", "muted")

        def read() -> Edits:
            if (machine.value, start.value) == (task.machine_id, as_planned):
                return board.edits.with_pin(plan, task)
            instant = task.start_time.seconds if start.value == as_planned else board.clock.read(start.value or "")
            return board.edits.with_pin(plan, moved(plan, task, machine.value, instant))

        return read

    subject = f"sheet {task.sheet_id}" if task.sheet_id else task.job_id
    _ask(board, f"Pin {subject} at {plan.centers[task.machine_id].id}", "Pin the task", fields)
