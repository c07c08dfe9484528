"""The report: one HTML file with nothing to fetch and no script, laid out for A4 on its side."""

from datetime import datetime

from sheetshop_papers.contents import overview, sheet_lists, work_lists
from sheetshop_papers.contents.layout import layout_of
from sheetshop_papers.contents.table import Kind, Value
from sheetshop_papers.drawings import gantt
from sheetshop_papers.drawings.front_chart import front_chart
from sheetshop_papers.drawings.layout_svg import drawing
from sheetshop_papers.drawings.markup import render
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import clock, number, when
from sheetshop_papers.words import duration


def report(plan: Plan) -> str:
    """Summary, front, Gantt chart, dispatch lists, late jobs, material and layouts. Save it as UTF-8."""
    year = plan.local(plan.start).year

    def shown(value: Value, kind: Kind, to_the_left: Value = None) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, datetime):
            same_day = isinstance(to_the_left, datetime) and to_the_left.date() == value.date()
            return clock(value) if same_day else when(value, year=value.year != year)
        if kind is Kind.DURATION:
            return duration(value)
        if kind is Kind.AREA:
            return f"{value:z,.2f} m²"
        return f"{value:.0%}" if kind is Kind.SHARE else f"{value:,}" if kind is Kind.COUNT else number(value)

    points, timed = overview.points(plan), plan.is_timed
    layouts = [layout_of(plan, sheet_id) for sheet_id in plan.sheets]
    machines = [machine for machine in plan.machines.values() if machine.tasks and timed]
    page = render(
        "report.html",
        shown=shown,
        title=overview.title(plan),
        subtitle=overview.subtitle(plan),
        footer=_css_text(f"{overview.title(plan)} · {overview.subtitle(plan)}"),
        warning=plan.warning,
        css_warning=_css_text(plan.warning),
        violations=[violation.description for violation in plan.schedule.violations],
        figures=overview.figures(plan),
        findings=overview.findings(plan),
        chart=front_chart(points) if timed and plan.sheets and len(points) > 1 else None,
        front=overview.front(plan) if len(points) > 1 else None,
        load=overview.machine_load(plan) if timed else None,
        bands=gantt.bands(plan),
        dispatch=[work_lists.dispatch_list(plan, machine) for machine in machines],
        late=work_lists.late_jobs(plan) if timed else None,
        material=sheet_lists.material(plan) if layouts else None,
        layouts=[(layout, drawing(layout) if layout.parts else None) for layout in layouts],
        area_only=overview.AREA_ONLY,
    )
    return str(page)


def _css_text(text: str) -> str:
    """For a string in a style sheet, where HTML's escapes mean nothing."""
    return "".join(letter if letter.isalnum() or letter in " ,:" else f"\\{ord(letter):06x} " for letter in text)
