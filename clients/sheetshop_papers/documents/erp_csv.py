"""The tasks as CSV, for an ERP to read."""

import csv
import io
import re
from collections.abc import Iterator

from sheetshop_papers.plan.costs import shares
from sheetshop_papers.plan.entries import PlannedTask
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import visible

COLUMNS = (
    *("job_id", "operation_index", "work_center_id", "machine_id", "sheet_id", "quantity", "start_time", "end_time"),
    *("setup_seconds", "work_seconds", "status", "due_time", "completion_time", "late_seconds"),
    *("schedule_id", "broken_rules"),
)
_FORMULA = re.compile(r"['\s]*[=+\-@]")  # with the apostrophes, so that adding one can always be undone


def tasks_csv(plan: Plan) -> bytes:
    """A row for each operation of each job, and for each sheet of a divided one, by start time. In UTF-8."""

    def stamp(seconds: int | None) -> str:
        return plan.local(seconds).isoformat() if seconds is not None and plan.is_timed else ""

    def extras(planned: PlannedTask) -> Iterator[list[str | float]]:
        """For each of its lots."""
        cells: list[str | float] = []
        if plan.resources:
            cells += [
                ";".join(hold.resource_id.replace(";", r"\x3b") for hold in planned.holds),
                stamp(planned.setup_end),
            ]
        if plan.suppliers:
            cells.append(int(plan.machines[planned.task.machine_id].is_outside))
        if not plan.has_prices:
            return (cells for _ in planned.lots)
        return ([*cells, *(round(cost, 4) for cost in share), plan.problem.currency] for share in shares(plan, planned))

    # A problem without these rules keeps the columns that it always had.
    more = ["resource_ids", "setup_end_time"] * bool(plan.resources) + ["outside"] * bool(plan.suppliers)
    more += ["steel_cost", "machine_cost", "currency"] * plan.has_prices
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([*COLUMNS, *more, *(f"label:{visible(name)}" for name in plan.label_names)])
    for planned in plan.tasks:
        task = planned.task
        place = (plan.machines[task.machine_id].center_id, task.machine_id, task.sheet_id)
        times = (stamp(planned.start), stamp(planned.end), planned.setup_seconds, planned.work_seconds)
        for (job, quantity), cells in zip(planned.lots, extras(planned), strict=True):
            row = (
                *(job.job.id, task.operation_index, *place, quantity, *times, planned.status),
                *(stamp(job.due), stamp(job.completion), max(0, job.lateness)),
                *(plan.schedule.id, len(plan.schedule.violations), *cells),
                *(job.job.labels.get(name, "") for name in plan.label_names),
            )
            writer.writerow(_inert(cell) if isinstance(cell, str) else cell for cell in row)
    return file.getvalue().encode()


def _inert(text: str) -> str:
    """Quotes do not keep a spreadsheet from running a formula. An apostrophe does."""
    text = visible(text)
    return f"'{text}" if _FORMULA.match(text) else text
