"""Dialogs that ask for something, and their fields."""

from collections.abc import Awaitable, Callable

from nicegui import ui

from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.local_time import LocalTime
from sheetshop_ui.widgets.elements import box, button, card, given, text
from sheetshop_ui.widgets.frame import FAILURES, cause

Submit = Callable[[], Awaitable[object]]
LARGEST_COUNT = 2**31 - 1


def ask(title: str, action: str, fields: Callable[[], Submit], *, stays_open: bool = False, classes: str = "") -> None:
    """`fields` builds the form, and returns what acts on it. A refusal shows in the dialog, which stays open."""

    async def submit() -> None:
        if "busy" in go.classes:  # the second click of two
            return
        refusal.text = ""
        go.classes("busy")
        try:
            await act()
            if not stays_open:
                dialog.close()
                return
        except FAILURES as error:
            refusal.text = cause(error)
        go.classes(remove="busy")

    with ui.context.client, ui.dialog(value=True) as dialog, card(title, f"dialog {classes}"):
        is_typed = "(e) => ['datetime-local', 'number'].includes(e.target.type) && emit()"
        with box("form").on("keydown.enter", submit, js_handler=is_typed):
            act = fields()
        refusal = given(text("", "refusal"), role="alert")
        with box("foot"):
            button("Close" if stays_open else "Cancel", dialog.close)
            go = button(action, submit, "primary")
    given(dialog, aria_label=title).on("hide", dialog.delete, args=[])


def time_field(label: str, local_time: LocalTime, instant: int) -> ui.input:
    """The browser decides the order of day and month, so the hint spells out what was typed."""

    def spell() -> None:
        try:
            given(field, hint=local_time.moment(local_time.read(field.value or "")))
        except RefusedError:
            given(field, hint="")

    field = ui.input(f"{label} ({local_time.zone})", value=local_time.typed(instant), on_change=spell)
    spell()
    return field.props("outlined dense stack-label type=datetime-local")


def count_field(label: str, value: int) -> ui.input:
    return ui.input(label, value=str(value)).props("outlined dense stack-label type=number min=0")


def count_in(field: ui.input, least: int = 0, most: int = LARGEST_COUNT) -> int:
    typed = str(field.value or "").strip()
    if not (typed.isdecimal() and len(typed) < 11 and least <= int(typed) <= most):
        limits = f"of {least:,} or more" if most == LARGEST_COUNT else f"from {least:,} to {most:,}"
        raise RefusedError(f"{field.label}: give a whole number {limits}.")
    return int(typed)
