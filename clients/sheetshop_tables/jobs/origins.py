"""Find the cell behind a fault that the server reports by its field path."""

import re

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_tables.jobs.job_list import JobList
from sheetshop_tables.jobs.orders import Order, row_with
from sheetshop_tables.outcome.faults import TableFault
from sheetshop_tables.outcome.wording import quoted, shown

_JOB_PATH = re.compile(r"jobs\[([0-9]+)\](?:\.operations\[([0-9]+)\])?(?:\.(\w+))?")
_SHAPE_PATH = re.compile(r"shapes\[([0-9]+)\]")
_SHOP_FIELDS = {field.json_name for field in Problem.DESCRIPTOR.fields} - {"jobs"}
_STEP_FIELDS = {"machineDurations": "duration", "": "workCenterId"}


class JobOrigins:
    def __init__(self, jobs: JobList) -> None:
        self._jobs = jobs

    def locate(self, fault: Fault) -> TableFault:
        table, path = self._jobs.table, fault.field.removeprefix("problem.")
        root = re.split(r"[.\[]", path)[0]
        shape = _SHAPE_PATH.match(path)
        for one in table.shop.problem.shapes[int(shape[1]) :][:1] if shape else ():
            if drawing := self._jobs.drawings.files.get(one.id):
                return TableFault(str(drawing), "", None, "", fault.description.partition(": ")[2])
        if root in _SHOP_FIELDS:
            return table.shop.text.fault(path, fault.description)
        match = _JOB_PATH.match(path)
        if not match or int(match[1]) >= len(self._jobs.orders):
            place = (table.grid.file, table.grid.sheet) if root == "jobs" else ("", "")
            return TableFault(*place, None, "", fault.description.removeprefix("jobs: "))
        order, field = self._jobs.orders[int(match[1])], match[3] or ""
        cause = fault.description.removeprefix("problem.").removeprefix(path).removeprefix(f" ({shown(order.id)})")
        message = f"job {quoted(order.id)}: {cause.removeprefix(': ')}"
        if match[2] and int(match[2]) < len(order.steps):
            step = order.steps[int(match[2])]
            field = field or "needs" * (bool(step.more.needs) and " needs " in cause)
            names = (_STEP_FIELDS.get(field, field), *["setupNeeds"] * (field == "needs"))
            columns = (step.columns[name] for name in names if name in step.columns)
            column = next((one for one in columns if step.row.cells[one.index] != ""), step.columns.get("duration"))
            return table.fault(step.row.number, column, message)
        return self._job_cell(order, field or _field_behind(cause, order), message)

    def _job_cell(self, order: Order, field: str, message: str) -> TableFault:
        field = "drawing" if order.shape_id and field.startswith(("shape", "part")) else field
        column = self._jobs.table.fields.get(field)
        is_own = column and any(row.cells[column.index] != "" for row in order.rows)
        for table, rows in order.joined.items():
            if not is_own and field != "id" and field in table.fields:
                return table.fault(rows[0].number, table.fields[field], message)
        column = column or self._jobs.table.fields.get("id")
        return self._jobs.table.fault(row_with(order, column), column, message)


def _field_behind(cause: str, order: Order) -> str:
    """The server holds some faults against a whole job. A planner still wants the cell to look at."""
    if "there is no sheet type" in cause:
        return "material"
    if "mm²" in cause and "partAreaMm2" in order.values:
        return "partAreaMm2"
    if "sheet" in cause or "rectangle" in cause:
        return max(("partLengthMm", "partWidthMm"), key=lambda side: order.values.get(side) or 0)
    return "id"
