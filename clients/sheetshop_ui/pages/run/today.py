"""The plan in force at now, with the planner's round beside it."""

import asyncio
from collections import Counter
from dataclasses import replace
from functools import partial

from nicegui import ui

from sheetshop_papers.words import counted
from sheetshop_ui.desk import example
from sheetshop_ui.desk.day import use_shop
from sheetshop_ui.desk.intake import is_shop
from sheetshop_ui.pages.run import actions, leftovers
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.dialogs import (
    ask_absent,
    ask_down,
    ask_late_steel,
    ask_overtime,
    deliveries,
    working_shifts,
)
from sheetshop_ui.pages.run.enquiry import ask_enquiry
from sheetshop_ui.pages.run.what_if import ask_what_if
from sheetshop_ui.plans.entries import Absent, AsPlanned, CutShort, Down, Export, Overtime
from sheetshop_ui.plans.entry_words import in_words
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.hours import exceptions
from sheetshop_ui.plans.measures import LATENESS, cost_in
from sheetshop_ui.plans.orders import KINDS
from sheetshop_ui.widgets.elements import box, button, figure, given, icon, text
from sheetshop_ui.widgets.files import DRAWINGS, SHOPS, TABLES, dropzone, earlier_files
from sheetshop_ui.widgets.frame import failures_shown


def daily_round(board: Board) -> None:
    with box("card round"):
        with _step(1, "Orders"):
            earlier_files(board.desk, partial(take_files, board))
        kinds = f"{TABLES},{SHOPS},{DRAWINGS}"
        with dropzone("Choose today's export", kinds, partial(take_files, board), True).classes("small"):
            icon("upload_file")
            text("Drop this morning's export here", tag="strong")
        board.fill(box("contents"), _orders, "entries")
        _step(2, "The floor")
        board.fill(box("contents"), _floor, "now")
        with box("buttons"):
            button("Tick off", partial(board.choose, tab="floor"), "", "checklist")
            button("Machine down", partial(ask_down, board), "", "build")
            if working_shifts(board):
                button("Overtime", partial(ask_overtime, board), "", "more_time")
        board.fill(box("buttons"), _more_buttons, "entries")
        board.fill(box("contents"), _exceptions, "entries")
        board.fill(box("contents"), leftovers.offer, "entries")
        _step(3, "Re-plan and release")
        board.fill(box("contents"), _entries, "entries")
        actions.plan_again_button(board)
    with box("questions"):
        button("When can we deliver?", partial(ask_enquiry, board), "large", "event_available")
        button("What if…", partial(_what_if, board), "large", "alt_route")


def _what_if(board: Board) -> None:
    with failures_shown():
        ask_what_if(board)


def _step(number: int, title: str) -> ui.element:
    with box("head step") as head:
        text(str(number), "count")
        text(title, "grow", "h2")
    return head


async def take_files(board: Board, keys: list[str]) -> None:
    assert board.day
    desk = board.desk
    with ui.context.client, failures_shown():
        files = {key: path for key in keys if (path := desk.folder.upload(key))}
        shops = [key for key, path in files.items() if await asyncio.to_thread(is_shop, path)]
        if len(shops) > 1 or len(files) - len(shops) > 1:
            raise RefusedError("Give one export of your orders, and a shop file only if that has changed.")
        for key in shops:
            use_shop(desk, board.day.release, files.pop(key))
        for key, path in files.items():
            if key == board.about.get("files", {}).get("jobs"):
                ui.notify(f"The plan in force was made from this same {path.name}. Is it today's export?")
            else:
                replaced = [name for name, entry in board.entries.items() if isinstance(entry, Export)]
                board.journal.add(Export(key, path.name))
                board.journal.remove(replaced)
        await board.refresh()
        if board.day and board.day.intake:
            await board.choose(tab="orders")


def _orders(board: Board) -> None:
    assert board.day
    day, show = board.day, partial(board.choose, tab="orders")
    if not day.intake:
        name = board.desk.name_of(board.run.id)
        given(text(f"The plan has the orders of {name}.", "muted clip"), title=name)
        if name == example.JOBS.name:
            button("Try the example's next morning", partial(_next_morning, board), "link")
    elif not day.intake.problem:
        button(f"{counted(day.intake.error_count, 'error')} in the new files", show, "link bad")
    else:
        counts = Counter(difference.kind for difference in day.differences)
        with given(box("tally", "button"), type="button").on("click", show, args=[]):
            for kind in KINDS:
                text(f"{counts[kind]:,} {kind}", f"chip {kind if counts[kind] else ''}", "span")
        if day.files and day.files.keys().get("shop") != day.about.get("files", {}).get("shop"):
            text("The shop file has changed too." if day.export else "The shop file has changed.", "muted")


async def _next_morning(board: Board) -> None:
    board.desk.set_time = example.NEXT_MORNING
    await take_files(board, [board.desk.folder.keep_upload(example.NEXT_JOBS.name, example.NEXT_JOBS.read_bytes())])


def _floor(board: Board) -> None:
    assert board.day
    progress = board.day.progress
    if not progress.open:
        with box("settled"):
            icon("check_circle", "good")
            text("Nothing is waiting to be ticked off.", "muted")
        return
    text(f"{counted(len(progress.open), 'task')} should be done by now.", "muted")
    button("All as planned until now", lambda: board.enter(AsPlanned(board.now)), "accent", "done_all")


def _more_buttons(board: Board) -> None:
    if board.plan.resources:
        button("Absent", partial(ask_absent, board), "", "person_off")
    if deliveries(board):
        button("Late steel", partial(ask_late_steel, board), "", "local_shipping")


def _exceptions(board: Board) -> None:
    """Those that are in the plan. The others are among the entries."""
    ended = {replace(one, at=0) for one in board.entries.values() if isinstance(one, CutShort)}
    with box("scroll entries standing", "ul"):
        for one in exceptions(board.problem, board.now):
            ending, words = _ending(one, board.now)
            if replace(ending, at=0) not in ended:
                with box(tag="li"):
                    icon(actions.SYMBOLS[type(one)])
                    text(in_words(one, board.local_time), "grow")
                    button(words, partial(board.enter, ending), "link")


def _ending(one: Down | Absent | Overtime, now: int) -> tuple[CutShort, str]:
    """With the words for its button."""
    if isinstance(one, Overtime):
        return CutShort("", one.calendar, one.start, one.end, now), "Call it off" if one.start >= now else "End it"
    if isinstance(one, Down):
        return CutShort(one.machine, "", one.start, one.end, now), "Call it off" if one.start > now else "It is back"
    return CutShort("", "", one.start, one.end, now, one.resource), "Call it off" if one.start > now else "Back now"


def _entries(board: Board) -> None:
    if board.entries:
        actions.entry_list(board)
    else:
        text("What you enter is listed here until a plan that has it is released.", "muted")


def figures(board: Board) -> None:
    assert board.day
    plan, progress, moment = board.plan, board.day.progress, board.local_time.moment
    tasks = [n for n, task in enumerate(plan.tasks) if task.end_time.seconds > plan.local_time.start]
    figure("Tasks done", f"{len(progress.done.intersection(tasks)):,} of {len(tasks):,}", "since this plan began")
    late = [name for name in plan.late_jobs() if not progress.done.issuperset(plan.routes.get(name, ()))]
    lateness = sum(plan.lateness(name) for name in late)
    figure("Late jobs", f"{len(late):,}", f"{LATENESS.words(lateness)} in all" if late else "none ahead")
    if plan.sheets:
        cut = {task.sheet_id for task in (plan.tasks[number] for number in progress.done) if not task.operation_index}
        figure("Sheets to cut", f"{len(plan.sheets.keys() - cut):,}", f"of {len(plan.sheets):,}")
        steel = board.plan.weights
        figure("Steel", f"{steel.steel_kg:,.0f} kg", f"{steel.waste_kg:,.0f} kg of it waste", term=steel.density_note)
    if plan.metrics.cost:
        cost = cost_in(plan.problem.currency)
        figure(cost.name, cost.shown(plan.metrics), "of this plan", term=cost.term)
    end = max((task.end_time.seconds for task in plan.tasks), default=board.now)
    figure("All done", moment(end), f"{counted(len(plan.jobs), 'order')}")
