"""What the first page says about the planner's files."""

from collections.abc import Callable

from sheetshop.v1.problem_pb2 import NESTING_MODE_RECTANGLES, NESTING_MODE_SHAPES, WORK_CENTER_MODE_OUTSIDE
from sheetshop_papers.outlines import outlines
from sheetshop_papers.words import counted
from sheetshop_ui.desk.intake import Intake
from sheetshop_ui.plans.job_words import known_as, material_of, route_of, sized
from sheetshop_ui.plans.local_time import LocalTime, zone_from
from sheetshop_ui.plans.pictures import pictures_of
from sheetshop_ui.widgets.elements import box, figure, icon, link, long_table, text
from sheetshop_ui.widgets.files import ROWS_SHOWN, notes, show_pictures

NESTED = {NESTING_MODE_RECTANGLES: "nested as rectangles", NESTING_MODE_SHAPES: "nested by their shapes"}
STEPS = (
    ("table_view", "Bring your job list", "As your ERP or Excel saves it. Every row is checked, and none is dropped."),
    (
        "scatter_plot",
        "Pick your trade",
        "Each point is a whole plan: fewer sheets at one end, less lateness at the other.",
    ),
    ("print", "Release it, and keep it true", "Lists for the floor today. Tomorrow, a re-plan with few changes."),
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
            link("Describe your shop", "/shop", "button primary large")
            text("Or drop a shop file in on the left. It is remembered for your next job list.", "muted")


def contents(name: str, intake: Intake, show_reading: Callable[[], None]) -> None:
    assert intake.problem
    problem, jobs = intake.problem, intake.problem.jobs
    local_time = LocalTime(zone_from(intake.zone), problem.start_time.seconds)
    with box("head"):
        icon("check_circle", "good")
        text(f"{name} is ready to plan", "clip", "h2")
    with box("figures"):
        operations, machines = (
            sum(len(job.operations) for job in jobs),
            sum(len(c.machines) for c in problem.work_centers if c.mode != WORK_CENTER_MODE_OUTSIDE),
        )
        nested = NESTED.get(problem.nesting.mode, "fitted by area")
        figure("Jobs", f"{len(jobs):,}", counted(operations, "operation"))
        figure("Parts", f"{sum(job.quantity or 1 for job in jobs):,}", nested if problem.sheet_types else "no sheets")
        figure("Machines", f"{machines:,}", counted(len(problem.work_centers), "work centre"))
        if problem.resources:
            skills = {skill for one in problem.resources for skill in one.skills}
            heads = sum(one.count or 1 for one in problem.resources)
            figure("People and tools", f"{heads:,}", counted(len(skills), "skill"))
        figure("Plan starts", local_time.moment(local_time.start), intake.zone)
    show_reading()
    notes(intake.notes)
    shapes = outlines(problem)
    pictures = pictures_of(shapes)
    rows = [
        {
            "job": job.id,
            "known": known_as(job),
            "material": material_of(job),
            "quantity": job.quantity or 1,
            "picture": pictures(job.shape_id),
            "part": sized(job, shapes),
            "due": local_time.moment(job.due_time.seconds) if job.HasField("due_time") else "",
            "due_order": job.due_time.seconds,
            "route": route_of(job),
        }
        for job in jobs[:ROWS_SHOWN]
    ]
    columns = {"job": "Job"} | ({"known": "For"} if any(row["known"] for row in rows) else {})
    columns |= {"material": "Material", "quantity": "Qty"} | ({"picture": ""} if shapes else {})
    columns |= {"part": "Part", "due": "Due", "route": "Route"}
    show_pictures(long_table(columns, rows, ["quantity"]))
    if len(jobs) > len(rows):
        text(f"These are the first {len(rows):,} jobs.", "muted")
