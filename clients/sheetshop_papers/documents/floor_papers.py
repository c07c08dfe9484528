"""The papers that go to the floor. Each is an HTML file to print; save it as UTF-8."""

from collections.abc import Collection, Iterable
from datetime import datetime

from sheetshop_papers.contents import floor_lists, people_lists, steel_orders, supplier_lists
from sheetshop_papers.contents.table import Table
from sheetshop_papers.contents.traveller import travellers_of
from sheetshop_papers.documents.html_page import html_page
from sheetshop_papers.drawings.barcodes import barcode_svg
from sheetshop_papers.drawings.part_svg import part_svg
from sheetshop_papers.plan.plan import Plan


def machine_lists(plan: Plan, machine_ids: Iterable[str] | None = None, now: datetime | None = None) -> str:
    """Today's work, on pages of its own for each machine. By default, for those that have any.

    `now` is an aware time, by default the plan's start. Raises `KeyError` for a machine that the shop lacks.
    """
    today, names = (
        floor_lists.working_day(plan, _seconds(plan, now)),
        [machine.id for machine in plan.own_machines] if machine_ids is None else machine_ids,
    )
    lists = [floor_lists.day_list(plan, plan.machines[name], today) for name in names]
    return _a_page_each(
        plan, "Today's work", [one for one in lists if one.rows or machine_ids], "No machine has any work left."
    )


def person_lists(plan: Plan, resource_ids: Iterable[str] | None = None, now: datetime | None = None) -> str:
    """Today's work, on pages of its own for each person or crew, and then the tools. By default, for all with any.

    `now` is as for `machine_lists`. Raises `KeyError` for a resource that the shop lacks.
    """
    today = floor_lists.working_day(plan, _seconds(plan, now))
    resources = people_lists.at_work(plan) if resource_ids is None else [plan.resources[name] for name in resource_ids]
    lists = [one for one in (people_lists.day_list(plan, one, today) for one in resources) if one.rows or resource_ids]
    nothing = "Nobody has any work today." if plan.resources else "This plan has no people or tools."
    return _a_page_each(
        plan, "Today's work by person", lists, nothing, {one.id for one in resources if one.is_like_a_tool}
    )


def supplier_list(plan: Plan, now: datetime | None = None) -> str:
    """For each supplier, the jobs that are out at `now` or are yet to go. By default `now` is the plan's start."""
    lists = supplier_lists.lists(plan, _seconds(plan, now))
    return _a_page_each(plan, "Out to suppliers", lists, "Nothing is out, and nothing is to go out.")


def _a_page_each(plan: Plan, title: str, lists: list[Table], nothing: str, run_on: Collection[str] = ()) -> str:
    return html_page("machines.html", plan, title, lists=lists, nothing=nothing, run_on=run_on)


def travellers(plan: Plan, job_ids: Iterable[str] | None = None) -> str:
    """A page for each job, with its barcode and its route. By default, for those that have work to come.

    Raises `KeyError` for a job that the problem lacks.
    """
    if job_ids is None:
        busy = {job.job.id for task in plan.tasks if task.status != "done" for job, _ in task.lots}
        job_ids = [name for name in plan.jobs if name in busy]
    pages = [
        (one, barcode_svg(one.job_id), part_svg(one.outline) if one.outline else "")
        for one in travellers_of(plan, [plan.jobs[name] for name in job_ids])
    ]
    return html_page("travellers.html", plan, "Travellers", upright=True, pages=pages)


def change_list(plan: Plan) -> str:
    """What the floor must be told, if a re-plan replaces the plan that it was made from."""
    note = "New work, and work that only starts sooner or later, is not listed here. The machines' lists have it."
    note = note if plan.schedule.HasField("movement") else ""
    return html_page("lists.html", plan, "Changes", upright=True, lists=floor_lists.changes(plan), note=note)


def steel_list(plan: Plan, now: datetime | None = None) -> str:
    """The sheets to fetch for the next shift that starts at `now` or later. By default `now` is the plan's start."""
    lists = floor_lists.steel_to_fetch(plan, _seconds(plan, now))
    return html_page("lists.html", plan, "Steel to fetch", lists=lists, note=plan.density_note)


def order_list(plan: Plan) -> str:
    """The steel to order and by when, and the deliveries that the plan counts on."""
    deliveries = steel_orders.deliveries(plan)
    lists = [steel_orders.to_order(plan), *[deliveries] * bool(deliveries.rows)]
    return html_page("lists.html", plan, "Steel to buy", lists=lists, note=plan.density_note)


def _seconds(plan: Plan, now: datetime | None) -> int:
    return max(plan.start, int(now.timestamp())) if now else plan.start
