"""What the first page says about the planner's files."""

from pathlib import Path

from sheetshop.v1.problem_pb2 import NESTING_MODE_RECTANGLES
from sheetshop_papers.words import counted
from sheetshop_ui.desk.intake import Intake
from sheetshop_ui.plans.local_time import LocalTime, zone_from
from sheetshop_ui.widgets.elements import box, figure, icon, link, long_table, notice, text
from sheetshop_ui.widgets.labels import material_of, part_of

ROWS_SHOWN = 1_000
NOTES_SHOWN = 200
STEPS = (
    ("table_view", "Bring your job list", "As your ERP or Excel saves it. Every row is checked, and none is dropped."),
    (
        "scatter_plot",
        "Pick your trade",
        "Each point is a whole plan: fewer sheets at one end, less lateness at the other.",
    ),
    ("print", "Hand it to the shop", "A dispatch list for each machine, sheet layouts, and a CSV file for the ERP."),
)


def welcome() -> None:
    with box("welcome"):
        text("Full sheets or orders on time? See the price of each.", tag="h1")
        text("sheetshop plans sheets and machines together, and shows the best plans between the two.", "lead")
        with box("steps"):
            for symbol, title, words in STEPS:
                with box():
                    icon(symbol)
                    text(title, tag="strong")
                    text(words, "muted")


def shop_wanted(name: str) -> None:
    with box("welcome"):
        text("Now add your shop file", tag="h1")
        text(f"{name} has the jobs. The shop file has the machines, sheet sizes and shifts.", "lead")
        with box("foot"):
            link("Download one to fill in", "/templates/shop.yaml", "button primary large", download="shop.yaml")
            text("Then drop it in on the left. It is remembered for your next job list.", "muted")


def errors(intake: Intake) -> None:
    shown = intake.errors[:ROWS_SHOWN]
    with notice(f"{counted(intake.error_count, 'error')} to mend before planning", "error"):
        text("Mend the file and drop it in again.")
        if intake.error_count > len(shown):
            text(f"These are the first {len(shown):,}.")
    rows = [
        {
            "file": " · ".join(filter(None, (Path(fault.file).name, fault.sheet))),
            "row": fault.row or "",
            "column": fault.column or "",
            "message": fault.message,
        }
        for fault in shown
    ]
    columns = {"file": "File and sheet", "row": "Row", "column": "Column", "message": "What is wrong"}
    long_table(columns, rows, ["row"]).props("wrap-cells").classes("faults")
    _notes(intake)


def contents(name: str, intake: Intake) -> None:
    assert intake.problem
    problem, jobs = intake.problem, intake.problem.jobs
    local_time = LocalTime(zone_from(intake.zone), problem.start_time.seconds)
    with box("head"):
        icon("check_circle", "good")
        text(f"{name} is ready to plan", "clip", "h2")
    with box("figures"):
        operations, machines = (
            sum(len(job.operations) for job in jobs),
            sum(len(c.machines) for c in problem.work_centers),
        )
        nested = "nested as rectangles" if problem.nesting.mode == NESTING_MODE_RECTANGLES else "fitted by area"
        figure("Jobs", f"{len(jobs):,}", counted(operations, "operation"))
        figure("Parts", f"{sum(job.quantity or 1 for job in jobs):,}", nested if problem.sheet_types else "no sheets")
        figure("Machines", f"{machines:,}", counted(len(problem.work_centers), "work centre"))
        figure("Plan starts", local_time.moment(local_time.start), intake.zone)
    _notes(intake)
    rows = [
        {
            "job": job.id,
            "material": material_of(job),
            "quantity": job.quantity or 1,
            "part": part_of(job),
            "due": local_time.moment(job.due_time.seconds) if job.HasField("due_time") else "",
            "due_order": job.due_time.seconds,
            "route": " → ".join(operation.work_center_id for operation in job.operations),
        }
        for job in jobs[:ROWS_SHOWN]
    ]
    columns = {"job": "Job", "material": "Material", "quantity": "Qty", "part": "Part", "due": "Due", "route": "Route"}
    long_table(columns, rows, ["quantity"])
    if len(jobs) > len(rows):
        text(f"These are the first {len(rows):,} jobs.", "muted")


def _notes(intake: Intake) -> None:
    if intake.notes:
        with notice("Good to know"), box("scroll", "ul"):
            for note in intake.notes[:NOTES_SHOWN]:
                text(note, tag="li")
            if len(intake.notes) > NOTES_SHOWN:
                text(f"… and {len(intake.notes) - NOTES_SHOWN:,} more; `sheetshop validate` lists them", tag="li")
