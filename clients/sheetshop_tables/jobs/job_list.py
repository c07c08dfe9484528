"""From a table to its orders: choose the columns and the shape, read every row, and join the parts."""

from sheetshop_tables import limits
from sheetshop_tables.formats.grids import Row, squashed
from sheetshop_tables.jobs.cut_lists import nest_alone
from sheetshop_tables.jobs.long_routes import LongRoutes, is_long
from sheetshop_tables.jobs.orders import Order, group_by_id, group_by_row, job_columns, read_values, row_with
from sheetshop_tables.jobs.parts import Parts
from sheetshop_tables.jobs.progress import Progress, assign_progress_columns
from sheetshop_tables.jobs.wide_routes import WideRoutes
from sheetshop_tables.outcome.wording import quoted, setting
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.answers import CANCELLED, FINISHED
from sheetshop_tables.vocabulary.fields import JOB_FIELDS

_SIZES = ("partLengthMm", "partWidthMm", "partAreaMm2", "height")
_NEEDED = {"material": "material", "thicknessMm": "thickness", "partLengthMm": "length", "partWidthMm": "width"}
_FILTERS = ["enabled", "status"]
_ENDED = FINISHED | CANCELLED | {"stopped"}


class JobList:
    """Faults go to the table's log, and `orders` is only whole without them."""

    def __init__(self, table: Table, parts: Parts | None) -> None:
        self.table, self.parts, self._cells = table, parts, Cells(table)
        self.orders: list[Order] = []
        self.skipped: set[str] = set()  # the ids of the jobs that are left out
        self._lacking: set[str] = set()
        assign_progress_columns(table, is_long(table))
        self._long = LongRoutes(self._cells) if is_long(table) else None
        self._wide = None if self._long else WideRoutes(self._cells)
        self._is_cut_list = bool(self._wide and not self._wide.visits)
        self._take_columns()
        self._progress = Progress(self._cells)
        if self._has_what_it_needs():
            self._read()
        table.note_ignored()

    def sound_orders(self) -> list[Order]:
        """Those that no fault touches."""
        tables = [self.table, *([self.parts.table] if self.parts else [])]
        if any(table.header_row in table.faulty_rows for table in tables):
            return []
        return [
            order
            for order in self.orders
            if self.table.faulty_rows.isdisjoint(row.number for row in order.rows)
            and not (order.part and order.part.number in tables[-1].faulty_rows)
        ]

    def _take_columns(self) -> None:
        table, fields = self.table, self.table.fields
        table.take([name for name in JOB_FIELDS if name not in (*_SIZES, "label", "item", "deadline")])
        table.take_sizes()
        if "dueTime" not in fields or "deadlineTime" not in fields:
            table.take(("deadline",))
        if deadline := fields.pop("deadline", None):
            is_hard = "dueTime" in fields
            fields["deadlineTime" if is_hard else "dueTime"] = deadline
            meaning = "a hard rule, as there is a due date too" if is_hard else "the due date, which may be missed"
            table.note(f"column {deadline.name} is {meaning}")
        if "id" not in fields:
            table.take(("label",))
        if self.parts or not fields.keys() & {"id", "label"}:
            table.take(("item",))
        if (weight := fields.get("weight")) and squashed(weight.header) == "weight" and weight.rank >= 0:
            table.note(
                f"column {weight.name} is what a job's lateness counts for; if it is a mass, call it Weight (kg)"
            )

    def _has_what_it_needs(self) -> bool:
        table, fields = self.table, self.table.fields
        present = {column.field for column in table.columns if not column.center}
        if self._long and "id" not in fields and "label" in fields:
            fields["id"] = fields["label"]
        if self._long and "id" not in fields:
            table.lack("the job that each operation belongs to, such as Order")
        elif self._is_cut_list and "workCenterId" in present:
            table.lack("the operations' times, such as Time (min)")
        elif self._is_cut_list and "duration" in present:
            table.lack("the work centre that the times are for, such as Work centre")
        elif self._is_cut_list and table.header_row in table.faulty_rows:
            pass  # its times may be in the columns that were refused
        elif not table.rows:
            table.refuse(table.header_row, None, "there are no jobs below the header")
        else:
            return True
        return False

    def _read(self) -> None:
        table, routes = self.table, self._long or self._wide
        table.rows = [row for row in table.rows if self._is_used(row)]
        orders = group_by_id(self._cells) if self._long else group_by_row(self._cells, self._is_cut_list)
        self.orders = [order for order in orders if self._is_wanted(order)]
        if not self.orders:
            table.refuse(table.header_row, None, "every row below the header is skipped, so there are no jobs")
        if len(self.orders) > limits.JOBS:
            table.refuse(None, None, f"{len(self.orders):,} jobs are more than the limit of {limits.JOBS:,}")
            return
        if "quantity" not in table.fields and table.fields.keys() & _SIZES:
            table.note("there is no column of quantities, so every job is one part")
        columns = {name: one for name, one in job_columns(table).items() if name not in _FILTERS}
        assert routes
        for order in self.orders:
            read_values(self._cells, order, columns)
            steps = list(routes.steps(order))
            order.steps = [step for step in steps if step]
            if not steps and not self._is_cut_list:
                table.refuse(order.rows[0].number, table.fields.get("id"), f"{quoted(order.id)} has no operation")
            self._note_blanks(order)
        unknown = [order for order in self.orders if not self._join(order)]
        if self._is_cut_list:
            nest_alone(table, self.orders)
        self._report_progress()
        self._check_parts({id(order) for order in unknown})

    def _report_progress(self) -> None:
        for order in self.orders if self._progress.is_reported else ():
            self._progress.count(order)
        if emptied := [order for order in self.orders if order.id in self._progress.cancelled]:
            self.skipped.update(order.id for order in emptied)
            self.orders = [order for order in self.orders if order.id not in self._progress.cancelled]

    def _is_used(self, row: Row) -> bool:
        if any(row.cells[column.index] != "" for column in self.table.used):
            return True
        self.table.note("skipped, as only ignored columns are filled", row.number)
        return False

    def _is_wanted(self, order: Order) -> bool:
        table, rows = self.table, [row.number for row in order.rows]
        if columns := {name: table.fields[name] for name in _FILTERS if name in table.fields}:
            read_values(self._cells, order, columns)
        status = order.values.get("status") or ""
        if order.values.get("enabled") is False:
            table.note("skipped, as not enabled", *rows)
        elif status and squashed(status) in map(squashed, table.shop.settings.skip_statuses):
            table.note(f"skipped, as the status is {quoted(status)}", *rows)
        elif self._progress.is_skipped(order):
            table.note("skipped, as every operation has a status that is skipped", *rows)
        else:
            if squashed(status) in _ENDED and not (self._progress.is_reported and squashed(status) in FINISHED):
                table.note(f"planned, though {quoted(status)}; to skip them, set {setting('skipStatuses')}", rows[0])
            return True
        self.skipped.add(order.id)
        return False

    def _note_blanks(self, order: Order) -> None:
        for name, meaning in (("quantity", "a blank quantity is 1"), ("dueTime", "without a due date, never late")):
            if name in self.table.fields and name not in order.values:
                self.table.note(meaning, order.rows[0].number)

    def _join(self, order: Order) -> bool:
        """False if the job's item is not among the parts."""
        code = order.values.get("item") if "item" in self.table.fields else order.id
        return not self.parts or not code or self.parts.complete(order, code)

    def _check_parts(self, unknown: set[int]) -> None:
        """A job that is cut from a sheet needs a material, a thickness and a size."""
        table, sheet_centers = self.table, self.table.shop.sheet_centers
        for order in self.orders:
            if not any(step.center in sheet_centers for step in order.steps):
                continue
            missing = [name for name in _NEEDED if name not in order.values]
            if "partAreaMm2" in order.values and {"partLengthMm", "partWidthMm"} <= set(missing):
                missing = missing[:-2]
            if missing and self.parts and id(order) in unknown:
                column = table.fields.get("item") or table.fields.get("id")
                cause = self.parts.no_such_item(order.values.get("item") or order.id)
                table.refuse(row_with(order, column), column, cause)
            elif missing:
                self._refuse_missing(order, missing)
        if self._lacking:
            names = ", ".join(word for name, word in _NEEDED.items() if name in self._lacking)
            remedy = "" if self.parts else "a table of parts (--parts) can supply them by item code, or "
            table.lack(f"the {names} of parts that are cut from sheets", remedy)

    def _refuse_missing(self, order: Order, missing: list[str]) -> None:
        for name in missing:
            cause = f"the {_NEEDED[name]} is missing, and the part is cut from a sheet"
            if self.parts and order.part and name in self.parts.table.fields:
                self.parts.table.refuse(order.part.number, self.parts.table.fields[name], cause)
            elif column := self.table.fields.get(name) or (name in _SIZES and self.table.fields.get("partAreaMm2")):
                self.table.refuse(order.rows[0].number, column, cause)
            elif self.parts and not order.part:
                self.table.refuse(order.rows[0].number, self.table.fields.get("item"), f"there is no item, so {cause}")
                return
            else:
                self._lacking.add(name)
