"""The report: the whole plan, for A4 or Letter on its side."""

from sheetshop_papers.contents import (
    cost_list,
    overview,
    people_lists,
    sheet_lists,
    steel_orders,
    supplier_lists,
    work_lists,
)
from sheetshop_papers.contents.layout import layout_of
from sheetshop_papers.documents.html_page import html_page
from sheetshop_papers.drawings import gantt
from sheetshop_papers.drawings.front_chart import front_chart
from sheetshop_papers.drawings.layout_svg import drawing
from sheetshop_papers.plan.plan import Plan


def report(plan: Plan) -> str:
    """Summary, alternatives, Gantt chart, dispatch lists, late jobs, material and layouts. Save it as UTF-8."""
    points, timed = overview.points(plan), plan.is_timed
    layouts = [layout_of(plan, sheet_id) for sheet_id in plan.sheets]
    machines = [machine for machine in plan.own_machines if machine.tasks and timed]
    return html_page(
        "report.html",
        plan,
        overview.title(plan),
        subtitle=overview.subtitle(plan),
        violations=[violation.description for violation in plan.schedule.violations],
        figures=overview.figures(plan),
        findings=overview.findings(plan),
        chart=front_chart(points) if timed and plan.sheets and len(points) > 1 else None,
        front=overview.front(plan) if len(points) > 1 else None,
        load=overview.machine_load(plan) if timed else None,
        people=people_lists.load(plan) if timed and plan.resources else None,
        costs=cost_list.costs(plan) if plan.has_prices else None,
        deliveries=steel_orders.deliveries(plan),
        suppliers=supplier_lists.lists(plan),
        bands=gantt.bands(plan),
        dispatch=[work_lists.dispatch_list(plan, machine) for machine in machines],
        late=work_lists.late_jobs(plan) if timed else None,
        material=sheet_lists.material(plan) if layouts else None,
        layouts=[(layout, drawing(layout) if layout.parts else None) for layout in layouts],
        area_only=overview.AREA_ONLY,
    )
