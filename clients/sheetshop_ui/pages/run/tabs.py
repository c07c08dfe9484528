"""The picked plan's other tabs: jobs, sheets, load and material, and the comparison."""

from collections import Counter
from functools import partial

from nicegui import ui

from sheetshop.v1.problem_pb2 import NESTING_MODE_RECTANGLES, NESTING_MODE_SHAPES, Job, SheetType
from sheetshop.v1.schedule_pb2 import MachineReport, MaterialNeed, ResourceReport, Sheet
from sheetshop_papers.text import size
from sheetshop_papers.weights import densities, kilograms
from sheetshop_papers.words import causes, counted, duration, label_names, trade
from sheetshop_ui.desk.remnants import leftover
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.day_tabs import find_field
from sheetshop_ui.plans.job_words import LABELS_NAMED, matches, material_of
from sheetshop_ui.plans.measures import EARLINESS, ENERGY, HEADLINE, priced
from sheetshop_ui.plans.open_plan import OpenPlan
from sheetshop_ui.widgets.elements import Cell, box, button, given, link, long_table, table, text

SHEETS_ON_A_PAGE = 12
JOBS_NAMED = 40


def jobs(board: Board) -> None:
    with box("tools"):
        find_field(board)
        only_late = ui.checkbox("Only late jobs", value=bool(board.choice["late"]))
        only_late.on_value_change(lambda event: board.choose(late="yes" if event.value else ""))
    board.fill(box("contents"), _job_list, "plan", "find", "late")


def _job_list(board: Board) -> None:
    plan, wanted = board.plan, board.choice["find"]
    names = plan.late_jobs() if board.choice["late"] else sorted(plan.reports, key=plan.lateness, reverse=True)
    labels, rows = label_names({name for job in plan.jobs.values() for name in job.labels})[:LABELS_NAMED], []
    for job, report in ((plan.jobs[name], plan.reports[name]) for name in names):
        if matches(job, wanted):
            rows.append({
                "job": job.id,
                **{f"label{place}": job.labels.get(name, "") for place, name in enumerate(labels)},
                "material": material_of(job),
                "due": board.local_time.moment(job.due_time.seconds) if job.HasField("due_time") else "",
                "due_order": job.due_time.seconds,
                "done": board.local_time.moment(report.completion_time.seconds) if job.id in plan.routes else "",
                "done_order": report.completion_time.seconds,
                "fate": plan.fate(job.id),
                "fate_order": report.lateness_seconds,
                "cause": next((f"{duration(seconds)} {words}" for words, seconds in causes(report.delay)), ""),
            })  # fmt: skip
    columns = {
        "job": "Job",
        **{f"label{place}": name for place, name in enumerate(labels)},
        "material": "Material",
        "due": "Due",
        "done": "Complete",
        "fate": "Result",
        "cause": "Main cause",
    }
    grid = long_table(columns, rows).props('no-data-label="No job matches."')
    grid.add_slot("body-cell-job", '<td><button class="button link">{{ props.value }}</button></td>')
    grid.on("rowClick", lambda event: board.follow(event.args[1]["job"]), args=[[], ["job"]])


def sheets(board: Board) -> None:
    board.fill(box("contents"), _sheet_page, "plan", "sheets")


def _sheet_page(board: Board) -> None:
    """The choice "sheets" is the place of a sheet in the plan. The page that holds it is shown."""
    cut, asked = board.plan.schedule.sheets, board.choice["sheets"]
    if not cut:
        text("No job in this plan needs a sheet.", "waiting")
        return
    wanted = min(int(asked) if asked.isdecimal() and len(asked) < 9 else 0, len(cut) - 1)
    first = wanted - wanted % SHEETS_ON_A_PAGE
    shown = cut[first : first + SHEETS_ON_A_PAGE]
    with box("tools"):
        text(f"Sheets {first + 1:,}–{first + len(shown):,} of {len(cut):,}, in the order of cutting", "muted")
        is_nested = board.problem.nesting.mode in (NESTING_MODE_RECTANGLES, NESTING_MODE_SHAPES)
        text(
            "" if is_nested else "Fitted by area. For layouts, choose how parts are fitted under Shop.",
            "muted grow clip",
        )
        pages = ui.pagination(
            1, -(-len(cut) // SHEETS_ON_A_PAGE), direction_links=True, value=first // SHEETS_ON_A_PAGE + 1
        )
        pages.props("max-pages=7 boundary-numbers size=12px")
        pages.on_value_change(lambda event: board.choose(sheets=str((event.value - 1) * SHEETS_ON_A_PAGE)))
    with box("scroll sheets"):
        for place, sheet in enumerate(shown, first):
            with box("sheet", "figure") as tile:
                _sheet(board, sheet)
            if place == wanted != first:
                given(tile.classes("wanted"), tabindex=-1).run_method("focus")


def _sheet(board: Board, sheet: Sheet) -> None:
    picture, used = board.address("sheet.svg", sheet=sheet.id), board.plan.share_used(sheet)
    with box("head", "figcaption"):
        text(sheet.id, "clip", "strong")
        text(f"{material_of(board.plan.jobs[sheet.parts[0].job_id])} · {sheet.sheet_type_id}", "muted grow clip")
        text(f"{used:.0%} used")
        if sides := leftover(sheet):
            given(text(f"{size(*sides)} left", "muted"), title="Once the sheet is cut, Today offers this as a remnant")
        link("SVG", picture, download="")
        link("DXF", board.address("sheet.dxf", sheet=sheet.id), download="")
    if is_nested := bool(sheet.parts[0].placements):
        with link("", picture, target="_blank"):
            given(box(tag="img"), src=board.address("sheet.bare.svg", sheet=sheet.id), alt=f"Layout of {sheet.id}")
    else:
        with box("meter"):
            box("work").style(f"width: {used:.1%}")
    with box("names"):
        for key, part in enumerate(sheet.parts[:JOBS_NAMED], 1):
            name = button(f"{part.job_id} × {part.quantity:,}", partial(board.follow, part.job_id), "link")
            if is_nested:  # the layout has this number on parts too small for their name
                given(name, data_key=key)
        if len(sheet.parts) > JOBS_NAMED:
            text(f"and {len(sheet.parts) - JOBS_NAMED:,} more", "muted")


def load(board: Board) -> None:
    board.fill(box("halves"), _load, "plan")


def _load(board: Board) -> None:
    plan = board.plan
    with box("scroll"):
        with box("head"):
            text("Load", tag="h2")
            text(plan.bottleneck, "grow clip")
            for kind, words in (("work", "Work"), ("setup", "Setup"), ("idle", "Idle")):
                text(words, f"key {kind}", "span")
        rows = [_machine(report) for report in plan.schedule.machines if report.machine_id not in plan.suppliers]
        rows += [_resource(report) for report in plan.schedule.resources]
        first = "Machine, person or tool" if plan.resources else "Machine"
        table([first, "Share of open hours", "Busy", "Work", "Setup"], rows, numbers=[2, 3, 4])
        if sent := Counter(task.machine_id for task in plan.tasks if task.machine_id in plan.suppliers):
            text(" ".join(f"{counted(count, 'lot')} to {name}." for name, count in sent.items()), tag="p")
    areas = {kind.id: kind.length_mm * kind.width_mm / 1e6 for kind in board.problem.sheet_types}
    stated = densities(board.problem)
    stocks = {kind.id: _stock(kind) for kind in board.problem.sheet_types if kind.HasField("stock") or kind.deliveries}
    with box("scroll"):
        with box("head"):
            text("Material to fetch", tag="h2")
        needs: list[list[Cell]] = [
            [
                need.material,
                f"{need.thickness_mm:g} mm",
                need.sheet_type_id,
                f"{need.sheet_count:,}",
                f"{kilograms(areas[need.sheet_type_id] * need.sheet_count, _of_material(need), stated):,.0f} kg",
                stocks.get(need.sheet_type_id, ""),
            ]
            for need in plan.schedule.materials
        ]
        heads = ["Material", "Thickness", "Sheet type", "Sheets", "Weight", "Stock" if stocks else ""]
        table(heads, needs, numbers=[1, 3, 4, 5])
        text(plan.weights.density_note, "muted small", "p")


def _stock(kind: SheetType) -> str:
    coming = sum(one.count for one in kind.deliveries)
    return f"{kind.stock:,} + {coming:,} to come" if coming else f"{kind.stock:,}"


def _resource(report: ResourceReport) -> list[Cell]:
    busy = MachineReport(
        machine_id=report.resource_id, working_seconds=report.busy_seconds, idle_seconds=report.idle_seconds
    )
    return [*_machine(busy)[:-1], ""]


def _of_material(need: MaterialNeed) -> Job:
    return Job(material=need.material, thickness_mm=need.thickness_mm)


def _machine(report: MachineReport) -> list[Cell]:
    work, setup = report.working_seconds, report.setup_seconds
    hours = work + setup + report.idle_seconds or 1

    def meter() -> None:
        with box("meter"):
            box("work").style(f"width: {work / hours:.1%}")
            box("setup").style(f"width: {setup / hours:.1%}")

    times = (duration(seconds) if seconds else "–" for seconds in (work, setup))
    return [report.machine_id, meter, f"{(work + setup) / hours:.0%}", *times]


def in_a_sentence(plan: OpenPlan) -> str:
    if plan.id == plan.ended.run.baseline.id:
        return plan.name.lower()
    return plan.name if plan.id.isdecimal() else f"the {plan.name.lower()}"


def compare(board: Board) -> None:
    board.fill(box("contents"), _comparison, "plan", "versus")


def _comparison(board: Board) -> None:
    plan, other = board.plan, board.versus
    if plan.id == other.id:
        text("Choose another plan under “Compared with”, or shift-click its point.", "waiting")
        return
    text(
        f"{plan.name} has {trade(plan.metrics, other.metrics, in_a_sentence(other), board.problem.currency)}.",
        "lead",
        "p",
    )
    measures = [
        *priced(plan.metrics, board.problem.currency),
        *HEADLINE,
        EARLINESS,
        *([ENERGY] if plan.metrics.energy_kwh or other.metrics.energy_kwh else []),
    ]
    rows: list[list[Cell]] = [
        [
            one.name,
            one.shown(plan.metrics),
            one.shown(other.metrics),
            one.difference(plan.metrics, other.metrics) or "–",
        ]
        for one in measures
    ]
    ours, theirs = _materials(plan), _materials(other)
    for name in sorted(name for name in ours | theirs if ours[name] != theirs[name]):
        change = f"{ours[name] - theirs[name]:+,}".replace("-", "−")
        rows.append([f"Sheets of {name}", f"{ours[name]:,}", f"{theirs[name]:,}", change])
    with box("halves"):
        with box("scroll"):
            table(["", plan.name, other.name, "Difference"], rows, numbers=[1, 2, 3])
        with box("scroll"):
            for one, another in ((plan, other), (other, plan)):
                only = [name for name in one.late_jobs() if another.lateness(name) <= 0]
                text(f"Late only in {one.name}: {counted(len(only), 'job')}", tag="h3")
                with box("names"):
                    for name in only[:JOBS_NAMED]:
                        given(button(name, partial(board.follow, name), "link"), title=one.fate(name))
                    if len(only) > JOBS_NAMED:
                        text(f"and {len(only) - JOBS_NAMED:,} more", "muted")


def _materials(plan: OpenPlan) -> Counter[str]:
    sheets = Counter[str]()
    for need in plan.schedule.materials:
        sheets[f"{need.material} {need.thickness_mm:g} mm"] += need.sheet_count
    return sheets
