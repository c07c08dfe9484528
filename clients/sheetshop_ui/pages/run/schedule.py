"""The Gantt chart, and under it the job that is followed."""

from functools import partial

from sheetshop.v1.schedule_pb2 import Task
from sheetshop_papers.words import causes, counted, duration, why_late
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.dialogs import ask_due, ask_pin
from sheetshop_ui.plans.edits import step_of
from sheetshop_ui.widgets.elements import Cell, Gantt, box, button, given, table, text
from sheetshop_ui.widgets.labels import material_of, part_of

LATEST_SHOWN = 20
STEPS_SHOWN = 200
CAUSES_SHOWN = 5
LEGEND = {"work": "On time", "late": "Late job", "setup": "Setup", "closed": "Closed", "pin": "Pinned"}


def schedule(board: Board) -> None:
    with box("tools"):
        for kind, words in LEGEND.items():
            text(words, f"key {kind}", "span")
        text(f"Times in {board.local_time.zone}", "muted grow right clip")
        to_job = button("Zoom to the job", lambda: gantt.run_method("fitJob"), "bare", "center_focus_strong")
        button("Zoom out", lambda: gantt.run_method("zoom", 0.5), "bare", "zoom_out")
        button("Zoom in", lambda: gantt.run_method("zoom", 2), "bare", "zoom_in")
        button("Show all", lambda: gantt.run_method("fit"), "bare", "fit_screen")
    gantt = Gantt().on("follow", lambda event: board.follow(event.args))
    rows = {name: row for row, name in enumerate(board.plan.centers)}

    def update() -> None:
        fixed = board.edits.fixed_tasks(board.problem).values()
        pins = [[rows[task.machine_id], task.start_time.seconds, task.end_time.seconds] for task in fixed]
        memory = f"zoom of {board.run.id}"
        given(gantt, source=board.address("gantt.json"), job=board.choice["job"], pins=pins, memory=memory)
        to_job.visible = board.choice["job"] in board.plan.jobs

    board.keep(gantt, update, "plan", "job", "edits")
    board.fill(box("job"), _job_or_latest, "plan", "job", "edits")


def _job_or_latest(board: Board) -> None:
    (_job if board.choice["job"] in board.plan.jobs else _latest)(board)


def _latest(board: Board) -> None:
    plan, late = board.plan, board.plan.late_jobs()
    with box("head"):
        text(counted(len(late), "late job") if late else "Every job is on time", tag="h2")
        text("Click a bar to follow its job through the shop. Scroll to zoom, and drag to move.", "muted grow clip")
        if len(late) > LATEST_SHOWN:
            button("See them all", partial(board.choose, tab="jobs", late="yes", find=""), "link")
    rows: list[list[Cell]] = [
        [
            partial(button, name, partial(board.follow, name), "link"),
            board.local_time.moment(plan.jobs[name].due_time.seconds),
            duration(plan.lateness(name)),
            partial(_in_full_on_hover, why_late(plan.reports[name])),
        ]
        for name in late[:LATEST_SHOWN]
    ]
    if rows:
        with box("scroll latest"):
            table(["Job", "Due", "Late by", "Where its time goes"], rows, numbers=[2])


def _in_full_on_hover(words: str) -> None:
    given(text(words, tag="span"), title=words)


def _job(board: Board) -> None:
    plan, job = board.plan, board.plan.jobs[board.choice["job"]]
    with box("head"):
        text(job.id, "clip", "h2")
        text(plan.fate(job.id), f"chip {'bad' if plan.lateness(job.id) > 0 else 'good'}")
        facts = [
            f"Due {board.local_time.moment(job.due_time.seconds)}" if job.HasField("due_time") else "",
            f"deadline {board.local_time.moment(job.deadline_time.seconds)}" if job.HasField("deadline_time") else "",
            f"weight {job.weight:g}" if job.HasField("weight") and job.weight != 1 else "",
            material_of(job),
            f"{job.quantity or 1:,} of {part_of(job)}" if part_of(job) else "",
        ]
        line = " · ".join(filter(None, facts))
        given(text(line, "muted grow clip"), title=line)
        button("Change due date", partial(ask_due, board, job), "quiet", "event")
        button("Stop following", partial(board.follow, ""), "bare", "close")
    with box("halves"):
        with box("scroll route"):
            route = plan.routes[job.id]
            table(["Machine", "Sheet", "When", ""], [_step(board, task) for task in route[:STEPS_SHOWN]], numbers=[3])
            if len(route) > STEPS_SHOWN:
                text(f"… and {len(route) - STEPS_SHOWN:,} more; the workbook has them all", "muted")
        with box("scroll why"):
            _why(board, job.id)


def _step(board: Board, task: Task) -> list[Cell]:
    step, edits = step_of(task), board.edits
    is_other_sheet = task.sheet_id in edits.sheets and edits.plan_id != board.plan.id
    if task.start_time.seconds < board.local_time.start:
        action: Cell = "Started"
    elif step in edits.fixed_tasks(board.problem) and not is_other_sheet:
        action = partial(button, "Unpin", partial(board.edit, edits.without_pin(board.problem, step)), "link")
    else:
        action = partial(button, "Pin", partial(ask_pin, board, task), "link")
    show_sheet = (
        partial(board.choose, tab="sheets", sheets=str(list(board.plan.sheets).index(task.sheet_id)))
        if task.sheet_id
        else None
    )
    sheet: Cell = partial(button, task.sheet_id, show_sheet, "link") if show_sheet else ""
    return [task.machine_id, sheet, board.local_time.span(task.start_time.seconds, task.end_time.seconds), action]


def _why(board: Board, job_id: str) -> None:
    report = board.plan.reports.get(job_id)
    if not report:
        return
    if not report.HasField("delay"):
        spare = f", with {duration(report.lateness_seconds)} to spare" if report.lateness_seconds < 0 else ""
        text(f"Complete on {board.local_time.moment(report.completion_time.seconds)}{spare}.", tag="p")
        return
    parts = causes(report.delay)
    with box():
        text("Why it is late", tag="strong")
        text(f" · where its {duration(sum(seconds for _, seconds in parts))} in the plan go", "muted", "span")
    if report.delay.never_on_time:
        text("It would be late even with the shop to itself.", "bad")
    if len(parts) > CAUSES_SHOWN:
        parts[CAUSES_SHOWN - 1 :] = [("otherwise", sum(seconds for _, seconds in parts[CAUSES_SHOWN - 1 :]))]
    longest = max((seconds for _, seconds in parts), default=1)
    for words, seconds in parts:
        with box("cause"):
            with box("meter"):
                box("late").style(f"width: {seconds / longest:.1%}")
            text(duration(seconds), "number", "strong")
            given(text(words, "clip"), title=words)
