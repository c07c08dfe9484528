"""The tabs of the daily round: the floor's work to tick off, the export's differences, and a re-plan's changes."""

from functools import partial
from typing import Any

from nicegui import ui

from sheetshop_papers.outlines import outlines
from sheetshop_papers.words import counted
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.dialogs import ask_count
from sheetshop_ui.plans.entries import Tick
from sheetshop_ui.plans.job_words import known_as, matches, material_of
from sheetshop_ui.plans.open_plan import step_of, subject_of
from sheetshop_ui.plans.pictures import pictures_of
from sheetshop_ui.widgets import files
from sheetshop_ui.widgets.elements import box, button, given, link, long_table, select, text
from sheetshop_ui.widgets.reading import show_reading

SECONDS_AHEAD = 86_400
_TICK = """<td><input type="checkbox" class="tick" data-act="tick" :checked="props.row.done"
    :aria-label="'Done: ' + props.row.name" :disabled="props.row.done && !props.row.ticked" /></td>"""
_COUNT = """<td class="text-right"><button class="button link" data-act="count"
    :aria-label="'Count or scrap: ' + props.row.name">Count or scrap</button></td>"""
_PRESSED = "(event, row) => event.target.dataset.act && emit(event.target.dataset.act, row.number)"


def find_field(board: Board) -> None:
    field = ui.input("Find an order, customer or part", value=board.choice["find"])
    field.props("outlined dense clearable debounce=250")
    field.on_value_change(lambda event: board.choose(find=event.value or ""))


def floor(board: Board) -> None:
    machines = {"": "All machines"} | {name: name for name in (*board.plan.centers, *board.plan.resources)}

    def chosen() -> str:
        return board.choice["machine"] if board.choice["machine"] in machines else ""

    def update() -> None:
        grid.rows = _floor_rows(board, chosen())
        given(printing, href=_list_address(board, chosen())).text = "Print this list" if chosen() else "Print the lists"

    with box("tools"):
        select(
            "Machine or person" if board.plan.resources else "Machine",
            machines,
            chosen(),
            lambda name: board.choose(machine=name),
        )
        find_field(board)
        text("Work up to a day ahead. A tick also covers the steps before it.", "muted grow clip")
        printing = link("", "", "button", target="_blank")
    columns = {"done": "Done", "machine": "Machine", "when": "When", "what": "What", "known": "For", "count": ""}
    grid = long_table(columns, []).props('no-data-label="No work is waiting."').classes("floor")
    grid.columns = [column | {"sortable": False} for column in grid.columns]
    grid.add_slot("body-cell-done", _TICK)
    grid.add_slot("body-cell-count", _COUNT)
    acts = {"tick": tick, "count": _count}
    grid.on("rowClick", lambda event: acts[event.args[0]](board, event.args[1]), js_handler=_PRESSED)
    board.keep(grid, update, "now", "machine", "find")


def _list_address(board: Board, name: str) -> str:
    if name in board.plan.suppliers:
        return board.address("suppliers.html")
    if name in board.plan.centers:
        return board.address("lists.html", machine=name)
    return board.address("people.html", person=name) if name else board.address("lists.html")


def ticks(board: Board, number: int) -> list[str]:
    step = step_of(board.plan.tasks[number])
    return [name for name, entry in board.entries.items() if entry == Tick(step)]


async def tick(board: Board, number: int) -> None:
    """Or take the tick back."""
    await (board.undo(*ids) if (ids := ticks(board, number)) else board.enter(Tick(step_of(board.plan.tasks[number]))))


def _count(board: Board, number: int) -> None:
    plan = board.plan
    if len(names := plan.jobs_of(plan.tasks[number])) == 1:
        ask_count(board, plan.jobs[names[0]])
        return

    def choose(name: str) -> None:
        dialog.close()
        ask_count(board, plan.jobs[name])

    with ui.context.client, ui.dialog(value=True) as dialog, box("card dialog"):
        text("Of which order on the sheet?", tag="h2")
        for name in names:
            button(" · ".join(filter(None, (name, known_as(plan.jobs[name])))), partial(choose, name), "link")


def _floor_rows(board: Board, machine: str) -> list[dict[str, Any]]:
    assert board.day
    plan, progress, wanted, rows = board.plan, board.day.progress, board.choice["find"], []
    ticked = {entry.step for entry in board.entries.values() if isinstance(entry, Tick)}
    ahead = min((task.start_time.seconds for task in plan.tasks if task.end_time.seconds > board.now), default=0)
    for number, task in enumerate(plan.tasks):
        step, start, end = step_of(task), task.start_time.seconds, task.end_time.seconds
        is_settled = number in progress.done and end <= progress.confirmed and step not in ticked
        is_asked = machine in ("", task.machine_id, *task.resource_ids)
        if not is_asked or (not wanted and (is_settled or start > ahead + SECONDS_AHEAD)):
            continue
        jobs = [plan.jobs[name] for name in plan.jobs_of(task)]
        if wanted and wanted.casefold() != task.sheet_id.casefold() and not any(matches(job, wanted) for job in jobs):
            continue
        size = material_of(jobs[0]) if task.sheet_id else counted(plan.lots(task)[task.job_id], "part")
        rows.append({
            "key": number,
            "number": number,
            "name": f"{subject_of(step)} on {task.machine_id}",
            "done": number in progress.done,
            "ticked": step in ticked,
            "machine": " · ".join((task.machine_id, *task.resource_ids)),
            "when": board.local_time.span(start, end),
            "what": f"{subject_of(step)} · {size}",
            "known": ", ".join(job.id for job in jobs) if task.sheet_id else known_as(jobs[0]),
        })  # fmt: skip
    return rows


def orders(board: Board) -> None:
    board.fill(box("contents"), _differences, "entries")


def _differences(board: Board) -> None:
    assert board.day
    day, moment = board.day, board.local_time.moment
    if not day.intake or not day.files:
        text("Drop in an export of your open orders, and this shows how it differs from the plan.", "waiting")
        return
    reading = partial(show_reading, day.intake.reading, day.files.shop, partial(board.refresh, at_once=True))
    if not day.intake.problem:
        reading()
        files.faults(day.intake)
        return
    text(f"{day.files.jobs.name} has {counted(len(day.intake.problem.jobs), 'order')}.", "lead", "p")
    if day.intake.reading:
        with ui.expansion("How it was read").props("dense switch-toggle-side").classes("how"):
            reading()
    files.notes(day.intake.notes)
    shapes = board.plan.ended.outlines | outlines(day.intake.problem)
    pictures = pictures_of(shapes)
    rows = [
        {
            "picture": pictures(one.job.shape_id),
            "kind": one.kind,
            "job": one.job.id,
            "known": known_as(one.job) or material_of(one.job),
            "due": moment(one.job.due_time.seconds) if one.job.HasField("due_time") else "",
            "due_order": one.job.due_time.seconds,
            "words": one.words or (counted(one.job.quantity or 1, "part") if one.kind == "new" else ""),
        }
        for one in day.differences
    ]
    columns = {"kind": "", "job": "Order", "known": "For"} | ({"picture": ""} if shapes else {})
    files.show_pictures(grid := long_table(columns | {"due": "Due", "words": "What differs"}, rows))
    grid.props('no-data-label="Its orders are those of the plan."').classes("differences")
    grid.add_slot("body-cell-kind", """<td><span :class="'chip ' + props.value">{{ props.value }}</span></td>""")


def notes_of(board: Board) -> list[str]:
    return [*board.about.get("dropped", ()), *(board.local_time.within(note.description) for note in board.run.notes)]


def changes(board: Board) -> None:
    board.fill(box("contents"), _changes, "plan")


def _changes(board: Board) -> None:
    files.notes(notes_of(board), "What the re-plan assumed")
    if not board.plan.changes:
        text("The floor need not be told of any change. Work may have slid in time, and new work is added.", "waiting")
        return
    rows = [
        {"words": one.description, "job": job_of_change(board, one.job_id, one.sheet_id)} for one in board.plan.changes
    ]
    grid = long_table({"words": "What the floor must be told"}, rows).props("wrap-cells").classes("pointing")
    grid.on("rowClick", lambda event: board.follow(event.args[1]["job"]), args=[[], ["job"]])


def job_of_change(board: Board, job_id: str, sheet_id: str) -> str:
    """A sheet that is replaced is only in the plan before."""
    sheets = (board.day.plan.sheets if board.day else {}) | board.plan.sheets
    names = [part.job_id for part in sheets[sheet_id].parts] if sheet_id in sheets else [job_id]
    return next((name for name in names if name in board.plan.jobs), "")
