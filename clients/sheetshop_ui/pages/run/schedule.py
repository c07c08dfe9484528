"""The Gantt chart, and under it the job that is followed, or else the changes or the late jobs."""

from functools import partial

from sheetshop_papers.words import causes, counted, duration, why_late
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.chart import Chart
from sheetshop_ui.pages.run.day_tabs import job_of_change, notes_of, tick, ticks
from sheetshop_ui.pages.run.dialogs import ask_count, ask_due, ask_pin
from sheetshop_ui.plans.entries import Move, Pin, Unpin
from sheetshop_ui.plans.job_words import known_as, labels_of, material_of, part_of, sized
from sheetshop_ui.plans.open_plan import fate, step_of
from sheetshop_ui.plans.pictures import picture
from sheetshop_ui.widgets.elements import Cell, box, button, given, link, table, text

LATEST_SHOWN = 20
STEPS_SHOWN = 200
CAUSES_SHOWN = 5


def schedule(board: Board) -> None:
    Chart(board)
    board.fill(box("job"), _below, "plan", "job", "entries")


def _below(board: Board) -> None:
    if board.choice["job"] in board.plan.jobs:
        _job(board)
    elif board.run.basis.shop_id and not board.is_today:
        _changes(board)
    else:
        _latest(board)


def _headline(board: Board) -> str:
    schedule = board.plan.schedule
    changes = f"{counted(len(schedule.changes), 'change')} for the floor" if schedule.changes else ""
    crews = f"{counted(len(schedule.crew_changes), 'task')} with other people or tools" if schedule.crew_changes else ""
    return ", ".join(filter(None, (changes, crews))) or "No change for the floor"


def _changes(board: Board) -> None:
    changes, notes = board.plan.changes, notes_of(board)
    with box("halves"):
        with box("listing"):
            with box("head"):
                text(_headline(board), "grow clip", "h2")
                if len(changes) > LATEST_SHOWN:
                    button("See them all", partial(board.choose, tab="changes"), "link")
            with box("scroll lines"):
                for one in changes[:LATEST_SHOWN]:
                    button(
                        one.description, partial(board.follow, job_of_change(board, one.job_id, one.sheet_id)), "link"
                    )
                if not changes:
                    text("Every sheet and every machine's order stays. New work is fitted in between.", "muted")
        with box("listing"):
            with box("head"):
                text("What the re-plan assumed", "grow", "h2")
                if len(notes) > LATEST_SHOWN:
                    button("See all of it", partial(board.choose, tab="changes"), "link")
            with box("scroll lines"):
                for words in notes[:LATEST_SHOWN] or ["Nothing: your data agrees with the plan."]:
                    text(words, "muted")


def _latest(board: Board) -> None:
    plan, done = board.plan, board.done
    late = [name for name in plan.late_jobs() if not done.issuperset(plan.routes.get(name, ()))]
    with box("head"):
        text(counted(len(late), "late job") if late else "No job is going to be late", "grow", "h2")
        if board.entries:
            text("As planned, without what you have entered since.", "muted")
        if len(late) > LATEST_SHOWN:
            button("See them all", partial(board.choose, tab="jobs", late="yes", find=""), "link")
    rows: list[list[Cell]] = [
        [
            partial(button, name, partial(board.follow, name), "link"),
            partial(_in_full_on_hover, known_as(plan.jobs[name])),
            board.local_time.moment(plan.jobs[name].due_time.seconds),
            duration(plan.lateness(name)),
            partial(_in_full_on_hover, why_late(plan.reports[name])),
        ]
        for name in late[:LATEST_SHOWN]
    ]
    if rows:
        with box("scroll latest"):
            table(["Job", "", "Due", "Late by", "Where its time goes"], rows, numbers=[3])


def _in_full_on_hover(words: str) -> None:
    given(text(words, tag="span"), title=words)


def _job(board: Board) -> None:
    plan, job, moment = board.plan, board.plan.jobs[board.choice["job"]], board.local_time.moment
    due, edited_lateness = board.edited.due(job.id), board.edited.lateness.get(job.id)
    lateness = plan.lateness(job.id) if edited_lateness is None else edited_lateness
    with box("head"):
        text(job.id, "clip", "h2")
        words = plan.fate(job.id) if edited_lateness is None else fate(lateness, due is not None)
        text(words, f"chip {'bad' if lateness > 0 else 'good'}")
        given(text(known_as(job), "grow clip"), title=known_as(job))
        if board.is_today:
            button("Count or scrap", partial(ask_count, board, job), "quiet", "pin")
        button("Change due date", partial(ask_due, board, job), "quiet", "event")
        link("Traveller", board.address("travellers.html", job=job.id), "button quiet", target="_blank")
        button("Stop following", partial(board.follow, ""), "bare", "close")
    facts = [
        f"Due {moment(due)}" if due is not None else "",
        f"deadline {moment(job.deadline_time.seconds)}" if job.HasField("deadline_time") else "",
        f"weight {job.weight:g}" if job.HasField("weight") and job.weight != 1 else "",
        material_of(job),
        f"{job.quantity or 1:,} of {sized(job, plan.ended.outlines)}" if part_of(job) else "",
    ]
    with box("halves"):
        with box("scroll route"):
            route, done = plan.routes.get(job.id, []), board.done
            rows = [_step(board, number, number in done) for number in route[:STEPS_SHOWN]]
            table(["Machine", "Sheet", "When", ""], rows, numbers=[3])
            if len(route) > STEPS_SHOWN:
                text(f"… and {len(route) - STEPS_SHOWN:,} more; the workbook has them all", "muted")
        with box("scroll why"):
            if outline := plan.ended.outlines.get(job.shape_id):
                given(box(tag="img"), src=picture(outline), alt=f"Outline of {job.shape_id}")
            text(" · ".join(filter(None, facts)), "muted")
            if edited_lateness is None:
                _why(board, job.id)
            for name, value in labels_of(job).items():
                text(f"{name}: {value}", "muted small")


def _step(board: Board, number: int, is_done: bool) -> list[Cell]:
    task = board.edited.task(number)

    def actions() -> None:
        if is_done and not ticks(board, number):
            text("Done", "muted", "span")
        elif board.is_today:
            button("Not done" if is_done else "Tick off", partial(tick, board, number), "link")
        if is_done:
            return
        if task.start_time.seconds < board.now:
            text("" if board.is_today else "Started", "muted", "span")
        elif number in board.edited.pins:
            button("Unpin", partial(_unpin, board, number), "link")
        else:
            button("Pin", partial(ask_pin, board, number), "link")

    sheet: Cell = ""
    if task.sheet_id:
        place = str(list(board.plan.sheets).index(task.sheet_id))
        sheet = partial(button, task.sheet_id, partial(board.choose, tab="sheets", sheets=place), "link")
    where = " · ".join((task.machine_id, *task.resource_ids))
    return [
        partial(_in_full_on_hover, where),
        sheet,
        board.local_time.span(task.start_time.seconds, task.end_time.seconds),
        actions,
    ]


async def _unpin(board: Board, number: int) -> None:
    step = step_of(board.plan.tasks[number])
    await board.undo(*(name for name, one in board.entries.items() if isinstance(one, Pin | Move) and one.step == step))
    if number in board.edited.pins:  # by the run's own problem
        await board.enter(Unpin(step))


def _why(board: Board, job_id: str) -> None:
    report = board.plan.reports.get(job_id)
    if not report or job_id not in board.plan.routes:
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
