"""The papers that go to the floor. Each is an HTML file to print; save it as UTF-8."""

from collections.abc import Iterable
from datetime import datetime

from sheetshop_papers.contents import floor_lists
from sheetshop_papers.contents.traveller import travellers_of
from sheetshop_papers.documents.html_page import html_page
from sheetshop_papers.drawings.barcodes import barcode_svg
from sheetshop_papers.plan.plan import Plan


def machine_lists(plan: Plan, machine_ids: Iterable[str] | None = None, now: datetime | None = None) -> str:
    """Today's work, on pages of its own for each machine. By default, for those that have any.

    `now` is an aware time, by default the plan's start. Raises `KeyError` for a machine that the shop lacks.
    """
    today, names = (
        floor_lists.working_day(plan, _seconds(plan, now)),
        plan.machines if machine_ids is None else machine_ids,
    )
    lists = [floor_lists.day_list(plan, plan.machines[name], today) for name in names]
    return html_page("machines.html", plan, "Today's work", lists=[one for one in lists if one.rows or machine_ids])


def travellers(plan: Plan, job_ids: Iterable[str] | None = None) -> str:
    """A page for each job, with its barcode and its route. By default, for those that have work to come.

    Raises `KeyError` for a job that the problem lacks.
    """
    if job_ids is None:
        busy = {job.job.id for task in plan.tasks if task.status != "done" for job, _ in task.lots}
        job_ids = [name for name in plan.jobs if name in busy]
    pages = [(one, barcode_svg(one.job_id)) for one in travellers_of(plan, [plan.jobs[name] for name in job_ids])]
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


def _seconds(plan: Plan, now: datetime | None) -> int:
    return max(plan.start, int(now.timestamp())) if now else plan.start
