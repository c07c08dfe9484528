"""An ended run: the front and the trade on the left, and the picked plan on the right."""

from functools import partial

from nicegui import ui

from sheetshop.v1.run_pb2 import STOP_REASON_CANCELLED, STOP_REASON_TIME_LIMIT
from sheetshop_papers.words import counted, trade
from sheetshop_ui.pages.run import tabs
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.charts import Curves, front_model
from sheetshop_ui.pages.run.schedule import schedule
from sheetshop_ui.plans.measures import HEADLINE, WASTE
from sheetshop_ui.widgets.elements import Front, box, button, card, figure, given, icon, link, notice, select, text

BREACHES_SHOWN = 50
TASKS_WRITTEN_AT_ONCE = 1_000
TABS = {
    "": ("Schedule", schedule),
    "jobs": ("Jobs", tabs.jobs),
    "sheets": ("Sheets", tabs.sheets),
    "load": ("Load and material", tabs.load),
    "compare": ("Compare", tabs.compare),
    "search": ("Convergence", lambda board: Curves(board.watch)),
}


def result(board: Board, bar: ui.element) -> None:
    with bar:
        board.fill(box("papers"), _papers, "plan")
    with box("result"):
        with box("side"):
            with card("Pick a plan", "picker") as head:
                with head:
                    text(f"{counted(len(board.run.front), 'plan')} on the front", "muted")
                _front(board)
                _choosers(board)
                board.fill(given(box("trade"), aria_live="polite"), _trade, "plan", "versus")
            board.fill(box("contents"), _changes, "edits")
        with box("main"):
            board.fill(box("contents"), _breaches, "plan")
            board.fill(box("card figures"), _figures, "plan", "versus")
            with box("card tabbed", "section"):
                _tabs(board)


def _papers(board: Board) -> None:
    def download(words: str, file: str, classes: str = "", **props: str) -> None:
        offer = link(words, board.address(file), f"button {classes}", download="", **props)
        if len(board.plan.schedule.tasks) > TASKS_WRITTEN_AT_ONCE:  # a browser shows nothing until the file is made
            offer.on("click", lambda: ui.notify("Writing the file. A plan of this size takes a while."), args=[])

    link("Report", board.address("report.html"), "button", target="_blank", title="Opens in a new tab, ready to print")
    download("CSV for the ERP", "tasks.csv")
    if board.plan.sheets:
        download("Layouts", "layouts.zip", title="Every sheet as SVG and DXF")
    download("Download workbook", "workbook.xlsx", "primary")


def _front(board: Board) -> None:
    front = given(Front(), model=front_model(board.run, board.run.baseline.metrics))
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
    others = {}
    if front:
        leanest = min(front, key=lambda one: WASTE.of(one.metrics))
        others[leanest.id] = (leanest.metrics, "the leanest plan")
    others.setdefault(board.versus.id, (board.versus.metrics, board.versus.name))
    for other_id, (metrics, name) in others.items():
        if other_id != plan.id:
            words = trade(plan.metrics, metrics, name)
            text(f"{words[0].upper()}{words[1:]}.", tag="p")
        elif name != plan.name:
            text("This is the leanest plan found." if len(front) > 1 else "No plan found beats this one.", tag="p")
    is_only_edd = [one.metrics for one in front] == [board.run.baseline.metrics]
    if is_only_edd and board.run.stop_reason in (STOP_REASON_TIME_LIMIT, STOP_REASON_CANCELLED):
        text("A longer search may find a better one.", "muted")
    if (movement := plan.schedule.movement).compared_operation_count:
        moved = f"{movement.moved_operation_count:,} of {counted(movement.compared_operation_count, 'operation')}"
        text(f"{moved} moved since the plan before.", "muted")
    if any(job.HasField("weight") and job.weight != 1 for job in board.problem.jobs):
        text("Lateness counts each job's hours times its weight.", "muted small")
    text("EDD is the usual rule: earliest due date first. Shift-click a point to compare with it.", "muted small")


def _changes(board: Board) -> None:
    if not board.edits:
        return
    with card("Changes to plan", "changes"):
        with box("scroll", "ul"):
            for change, words in board.changes().items():
                with box(tag="li"):
                    icon("event" if isinstance(change, str) else "push_pin")
                    text(words, "grow")
                    button(f"Undo: {words}", partial(board.edit, board.edits.undone(change)), "bare", "undo")
        button("Plan again", board.plan_again, "primary large", "replay")


def _breaches(board: Board) -> None:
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
            text(description, tag="li")


def _figures(board: Board) -> None:
    metrics, other = board.plan.metrics, board.versus
    for measure in HEADLINE:
        change = measure.difference(metrics, other.metrics)
        remark = f"{change} vs {other.name}" if change else f"same as {other.name}"
        mood = "" if not change else "bad" if change.startswith("+") else "good"
        figure(measure.name, measure.shown(metrics), remark if other is not board.plan else "–", mood)


def _tabs(board: Board) -> None:
    def current() -> str:
        return board.choice["tab"] if board.choice["tab"] in TABS else ""

    def choose(name: str) -> object:
        return board.choose(tab=name.removeprefix("tab-")) if name != f"tab-{current()}" else None

    with ui.tabs(on_change=lambda event: choose(str(event.value))) as bar:
        for name, (title, _) in TABS.items():
            ui.tab(f"tab-{name}", title)
    bar.props("dense no-caps align=left active-color=primary")
    board.keep(bar, lambda: bar.set_value(f"tab-{current()}"), "tab")
    board.fill(given(box("panel"), role="tabpanel"), lambda _: TABS[current()][1](board), "tab")
