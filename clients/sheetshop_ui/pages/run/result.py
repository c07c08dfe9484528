"""An ended run: its plans to pick from on the left, or the day's round, and the picked plan on the right."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from sheetshop.v1.run_pb2 import STOP_REASON_CANCELLED, STOP_REASON_TIME_LIMIT
from sheetshop_papers.words import counted, trade
from sheetshop_ui.pages.run import actions, day_tabs, tabs, today
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.charts import EDD, FRONT, Curves, front_model
from sheetshop_ui.pages.run.dialogs import ask_time
from sheetshop_ui.pages.run.schedule import schedule
from sheetshop_ui.plans.measures import HEADLINE, SHEETS, WASTE, change_count, priced, spending, worth_changing
from sheetshop_ui.plans.open_plan import USUAL_RULE
from sheetshop_ui.widgets.elements import Front, box, button, card, figure, given, link, notice, select, text

BREACHES_SHOWN = 50
SECONDS_BETWEEN_LOOKS = 1

Tabs = dict[str, tuple[str, Callable[[Board], object]]]


def result(board: Board, bar: ui.element) -> None:
    with bar:
        if board.is_today:
            board.fill(box("contents"), _clock, "now")
        board.fill(box("papers"), _bar, "plan", "entries")
    with box("result"):
        with box("side"):
            today.daily_round(board) if board.is_today else _picker(board)
        with box("main"):
            board.fill(box("contents"), _notices, "plan", "release")
            if board.is_today:
                board.fill(box("card figures"), today.figures, "now")
            else:
                board.fill(box("card figures"), _figures, "plan", "versus")
            with box("card tabbed", "section"):
                _tabs(board)
    ui.timer(SECONDS_BETWEEN_LOOKS, board.look)


def _clock(board: Board) -> None:
    is_set = board.desk.set_time is not None
    clock = button(board.local_time.moment(board.desk.now()), partial(ask_time, board), "clock", "schedule")
    given(clock.classes("set" * is_set), title="The clock is stopped at this time" if is_set else "Set the clock")


def _bar(board: Board) -> None:
    actions.papers_menu(board)
    if board.is_today:
        link("Print today's lists", board.address("lists.html"), "button primary", target="_blank")
    else:
        actions.release_button(board)


def _picker(board: Board) -> None:
    with card("Pick a plan", "picker") as head:
        with head:
            given(text(f"{counted(len(board.run.front), 'plan')} to choose from", "muted"), title=FRONT)
        if board.run.basis.shop_id and board.run.kept.id:
            board.fill(given(box("steps-up"), role="group", aria_label="What more changes buy"), _steps_up, "plan")
        _front(board)
        _choosers(board)
        board.fill(given(box("trade"), aria_live="polite"), _trade, "plan", "versus")
    board.fill(box("contents"), _entries, "entries", "plan")


def _steps_up(board: Board) -> None:
    kept = board.run.kept
    for one in (kept, *worth_changing(board.run)):
        is_picked = one.id == board.plan.id
        with given(box("offer", "button"), type="button", aria_pressed=str(is_picked).lower()) as offer:
            text(counted(change_count(one.movement), "change"), tag="strong")
            text(
                "Calm plan: only what must change"
                if one is kept
                else trade(one.metrics, kept.metrics, currency=board.problem.currency),
                "grow",
            )
        offer.on("click", partial(board.choose, plan=one.id), args=[])


def _front(board: Board) -> None:
    front = given(Front(), model=front_model(board.run, board.run.baseline.metrics, board.problem.currency))
    front.on("pick", lambda event: board.choose(plan=event.args))
    front.on("compare", lambda event: board.choose(versus=event.args))
    board.keep(front, lambda: given(front, picked=board.plan.id, compared=board.versus.id), "plan", "versus")


def _choosers(board: Board) -> None:
    def chooser(label: str, topic: str) -> None:
        field = select(label, board.names, board.choice[topic], lambda value: choose(topic, value))
        board.keep(field, lambda: field.set_value(board.choice[topic]), topic)

    def choose(topic: str, value: str) -> object:
        return board.choose(**{topic: value}) if value != board.choice[topic] else None  # or it is our own update

    with box("choosers"):
        chooser("Picked", "plan")
        chooser("Compared with", "versus")


def _trade(board: Board) -> None:
    plan, front = board.plan, board.run.front
    if board.run.basis.shop_id and board.day:
        before = board.day.plan
        is_late = [name for name in plan.late_jobs() if name in before.jobs and before.lateness(name) <= 0]
        if not board.is_in_force:
            late = counted(len(is_late), "order") if is_late else "No order"
            text(f"{late} on time in revision {board.day.release.revision} would now be late.", "muted")
        return
    others, least = {}, "the leanest plan" if spending(board.run) is WASTE else "the cheapest plan"
    if front:
        leanest = min(front, key=lambda one: spending(board.run).of(one.metrics))
        others[leanest.id] = (leanest.metrics, least)
    others.setdefault(board.versus.id, (board.versus.metrics, tabs.in_a_sentence(board.versus)))
    for other_id, (metrics, name) in others.items():
        if other_id != plan.id:
            words = trade(plan.metrics, metrics, name, board.problem.currency)
            text(f"{words[0].upper()}{words[1:]}.", tag="p")
        elif name == least:
            text(f"This is {least} found." if len(front) > 1 else "No plan found beats this one.", tag="p")
    is_only_edd = [one.metrics for one in front] == [board.run.baseline.metrics]
    if is_only_edd and board.run.stop_reason in (STOP_REASON_TIME_LIMIT, STOP_REASON_CANCELLED):
        text("A longer search may find a better one.", "muted")
    if (movement := plan.schedule.movement).compared_operation_count:
        text(f"{counted(change_count(movement), 'change')} since the plan before.", "muted")
    if any(job.HasField("weight") and job.weight != 1 for job in board.problem.jobs):
        text("Lateness counts each job's hours times its weight.", "muted small")
    words = f"{USUAL_RULE} is the usual rule: what is due first goes first. Shift-click a point to compare with it."
    given(text(words, "muted small"), title=EDD)


def _entries(board: Board) -> None:
    if board.entries:
        with card("Changes to plan", "changes"):
            actions.entry_list(board)
            actions.plan_again_button(board)


def _notices(board: Board) -> None:
    if board.is_outdated or board.newer_revision:
        with notice("Another plan has been released since this one was made.", "warning"):
            link("Show the plan in force", "/today")
    run, violations = board.run, board.plan.schedule.violations
    if not violations:
        return
    title = f"{board.plan.name} breaks {counted(len(violations), 'hard rule')}"
    if not run.front:
        title = (
            f"No plan can keep the hard rules. {title}"
            if run.infeasibility.proven
            else f"No legal plan was found. {title}"
        )
    words = dict.fromkeys(one.description for one in (*run.infeasibility.conflicts, *violations))
    with notice(f"{title}.", "error"), box("scroll", "ul"):
        for description in list(words)[:BREACHES_SHOWN]:
            text(board.local_time.within(description), tag="li")


def _figures(board: Board) -> None:
    metrics, other = board.plan.metrics, board.versus
    measures = (*priced(metrics, board.problem.currency), *HEADLINE)
    for measure in measures:
        change, name = measure.difference(metrics, other.metrics), tabs.in_a_sentence(other).removeprefix("the ")
        remark = f"{change} vs {name}" if change else f"same as {name}"
        if len(measures) > len(HEADLINE) and measure is not measures[0]:  # there is room to name the other plan once
            remark = change or "same"
        mood = "" if not change else "bad" if change.startswith("+") else "good"
        with figure(
            measure.name, measure.shown(metrics), remark if other.id != board.plan.id else "–", mood, measure.term
        ):
            if measure in (SHEETS, WASTE) and board.plan.sheets:
                kilograms = board.plan.weights.steel_kg if measure is SHEETS else board.plan.weights.waste_kg
                given(text(f"{kilograms:,.0f} kg", "aside"), title=board.plan.weights.density_note)


def _tabs_of(board: Board) -> Tabs:
    found: Tabs = {"": ("Schedule", schedule)}
    if board.is_today:
        found |= {"floor": ("Tick off", day_tabs.floor), "orders": ("Export", day_tabs.orders)}
    if board.run.kept.id:
        found["changes"] = ("Changes", day_tabs.changes)
    found |= {"jobs": ("Jobs", tabs.jobs), "sheets": ("Sheets", tabs.sheets), "load": ("Load and material", tabs.load)}
    if not board.is_today:
        found |= {"compare": ("Compare", tabs.compare), "search": ("The search", lambda _: Curves(board.watch))}
    return found


def _tabs(board: Board) -> None:
    offered = _tabs_of(board)

    def current() -> str:
        return board.choice["tab"] if board.choice["tab"] in offered else ""

    def choose(name: str) -> object:
        return board.choose(tab=name.removeprefix("tab-")) if name != f"tab-{current()}" else None

    with ui.tabs(on_change=lambda event: choose(str(event.value))) as bar:
        for name, (title, _) in offered.items():
            ui.tab(f"tab-{name}", title)
    bar.props("dense no-caps align=left active-color=primary")
    board.keep(bar, lambda: bar.set_value(f"tab-{current()}"), "tab")
    board.fill(given(box("panel"), role="tabpanel"), lambda _: offered[current()][1](board), "tab")
