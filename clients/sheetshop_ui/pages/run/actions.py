"""What a planner does with a plan: review the entries, plan again, release it and take its papers."""

from functools import partial
from urllib.parse import urlencode

from nicegui import ui

from sheetshop_papers.words import counted
from sheetshop_ui.desk import planning
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.plans import entries
from sheetshop_ui.plans.entry_words import in_words
from sheetshop_ui.widgets.elements import box, button, card, given, icon, link, text
from sheetshop_ui.widgets.frame import failures_shown

TASKS_WRITTEN_AT_ONCE = 1_000
ENTRIES_SHOWN = 100
SYMBOLS = {
    entries.Due: "event",
    entries.Pin: "push_pin",
    entries.Unpin: "push_pin",
    entries.Move: "open_with",
    entries.Tick: "check",
    entries.Count: "pin",
    entries.AsPlanned: "done_all",
    entries.Down: "build",
    entries.Absent: "person_off",
    entries.LateSteel: "local_shipping",
    entries.Overtime: "more_time",
    entries.CutShort: "alarm_off",
    entries.Export: "upload_file",
}
PRINTS = {
    "Today's lists, by machine": "lists.html",
    "Today's lists, by person": "people.html",
    "Out to suppliers": "suppliers.html",
    "Changes since the last revision": "changes.html",
    "Steel for the next shift": "steel.html",
    "Steel to order": "orders.html",
    "Travellers": "travellers.html",
    "Report": "report.html",
}
DOWNLOADS = {"Workbook": "workbook.xlsx", "CSV for the ERP": "tasks.csv", "Layouts, as SVG and DXF": "layouts.zip"}


def entry_list(board: Board) -> None:
    """The latest first."""
    with box("scroll entries", "ul"):
        for name, entry in list(reversed(board.entries.items()))[:ENTRIES_SHOWN]:
            words, lapsed = in_words(entry, board.local_time), board.edited.lapsed.get(name)
            with box(tag="li"):
                icon(SYMBOLS[type(entry)])
                text(f"{words}. No longer: {lapsed}" if lapsed else words, "grow muted" if lapsed else "grow")
                button(f"Undo: {words}", partial(board.undo, name), "bare", "undo")
        if len(board.entries) > ENTRIES_SHOWN:
            text(f"and {len(board.entries) - ENTRIES_SHOWN:,} earlier ones", "muted", "li")


async def plan_again(board: Board, pressed: ui.element) -> None:
    if "busy" in pressed.classes:  # the second click of two
        return
    pressed.classes("busy")
    with ui.context.client, failures_shown():
        try:
            run_id = await (_replan(board) if board.is_current else planning.plan_again(board.desk, board.plan))
        except BaseException:
            pressed.classes(remove="busy")
            raise
        if run_id:
            ui.navigate.to(f"/runs/{run_id}?{urlencode({'job': board.choice['job']})}".removesuffix("?job="))
        else:
            pressed.classes(remove="busy")


async def _replan(board: Board) -> str:
    """Empty if the planner thinks better of it."""
    await board.check_in_force()
    await board.refresh(at_once=True)
    assert board.day
    is_behind: bool | None = bool(not board.is_in_force and board.about.get("is_behind"))
    if board.day.progress.is_in_doubt and not is_behind:
        if (is_behind := await _is_behind(len(board.day.progress.open))) is None:
            return ""
        if not is_behind:
            await board.enter(entries.AsPlanned(board.now))
    return await planning.replan(board.desk, board.day, board.plan, bool(is_behind))


async def _is_behind(count: int) -> bool | None:
    with ui.dialog() as dialog, card("Is this work done?", "dialog wide"):
        text(f"The plan has {counted(count, 'task')} as done by now, which nobody has ticked off.")
        with box("foot"):
            button("Cancel", dialog.close)
            button("No, plan it again", lambda: dialog.submit(True))
            button("Yes, as planned", lambda: dialog.submit(False), "primary")
    answer: bool | None = await dialog
    dialog.delete()
    return answer


def plan_again_button(board: Board) -> None:
    pressed = button("Re-plan" if board.is_current else "Plan again", None, "primary large", "replay")
    pressed.on("click", lambda: plan_again(board, pressed), args=[])


def release_button(board: Board) -> None:
    async def release() -> None:
        with ui.context.client, failures_shown():
            if await _is_meant(board):
                await planning.release(board.desk, board.plan, revision)
                ui.navigate.to("/today")

    revision = board.release.revision if board.release else 0
    if board.is_in_force:
        link("Go to Today", "/today", "button primary")
    elif not board.is_outdated:
        offer = button(f"Release as revision {revision + 1}", release, "primary", "task_alt")
        given(offer, title="Make this the plan in force, which the floor works to")
        if board.plan_edits:
            given(offer, disabled=True, title="Your changes are not in this plan yet. Plan with them, or undo them.")


async def _is_meant(board: Board) -> bool:
    """An ordinary release asks nothing."""
    warnings = []
    if violations := board.plan.schedule.violations:
        warnings.append(f"It breaks {counted(len(violations), 'hard rule')}.")
    if board.release and not board.run.basis_revision:
        warnings.append(
            f"It was not made from revision {board.release.revision}, so it knows nothing of the work done since, and "
            "its sheets may have the names of others that the floor knows. To go on from that revision, use Today."
        )
    elif board.release and board.release.run_id == board.run.id:
        warnings.append(f"It takes the place of another plan of the same search, revision {board.release.revision}.")
    if not warnings:
        return True
    with ui.dialog() as dialog, card("Release this plan?", "dialog"):
        text(" ".join(warnings))
        with box("foot"):
            button("Cancel", dialog.close)
            button("Release it", lambda: dialog.submit(True), "primary")
    return bool(await dialog)


def papers_menu(board: Board) -> None:
    def offer(words: str, file: str, symbol: str, **props: str) -> None:
        with given(ui.menu_item(), href=board.address(file), **props) as item:
            icon(symbol, "muted")
            text(words)
        if len(board.plan.tasks) > TASKS_WRITTEN_AT_ONCE:  # a browser shows nothing until the file is made
            item.on("click", lambda: ui.notify("Writing the file. A plan of this size takes a while."), args=[])

    plan = board.plan
    lacking = {"changes.html": not board.run.kept.id, "people.html": not plan.resources}
    lacking |= {"suppliers.html": not plan.suppliers}
    lacking |= dict.fromkeys(["steel.html", "orders.html", "layouts.zip"], not plan.sheets)
    with button("Papers", None, "", "description"), ui.menu().classes("menu"):
        for words, file in PRINTS.items():
            if not lacking.get(file):
                offer(words, file, "print", target="_blank")
        ui.separator()
        for words, file in DOWNLOADS.items():
            if not lacking.get(file):
                offer(words, file, "download", download="")
