"""From a table to its orders: choose the columns and the shape, read every row, and join the parts."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from sheetshop_tables import limits
from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.jobs.cut_lists import nest_alone
from sheetshop_tables.jobs.cutting_times import CuttingTimes
from sheetshop_tables.jobs.labels import add_labels
from sheetshop_tables.jobs.long_routes import LongRoutes, is_long
from sheetshop_tables.jobs.missing_values import refuse_missing_values
from sheetshop_tables.jobs.orders import Order, Step, group_by_id, group_by_row, job_columns, read_values
from sheetshop_tables.jobs.overlaps import settle_overlaps
from sheetshop_tables.jobs.part_drawings import PartDrawings
from sheetshop_tables.jobs.part_sizes import share_areas, split_materials, turn_with_grain
from sheetshop_tables.jobs.parts import Parts
from sheetshop_tables.jobs.progress import Progress, assign_progress_columns
from sheetshop_tables.jobs.questions import Questions
from sheetshop_tables.jobs.row_filters import FILTERS, wanted_orders
from sheetshop_tables.jobs.side_sheets import JOINED, KEYS, SideSheet
from sheetshop_tables.jobs.wide_routes import WideRoutes
from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.fields import JOB_FIELDS

FindSheets = Callable[[Table, Collection[str], Collection[str]], Iterable[Table]]

_SIZES = ("partLengthMm", "partWidthMm", "partAreaMm2", "drawing")


class JobList:
    """Faults go to the table's log, and `orders` is only whole without them."""

    def __init__(self, table: Table, parts: Parts | None, find_sheets: FindSheets) -> None:
        self.table, self.parts, self._cells = table, parts, Cells(table)
        self.orders: list[Order] = []
        self._idle: list[Order] = []  # those for which the table gives no operation
        self.drawings = PartDrawings(table)
        self.skipped: set[str] = set()  # the ids of the jobs that are left out
        assign_progress_columns(table, is_long(table))
        self._long = LongRoutes(self._cells) if is_long(table) else None
        self._wide = None if self._long else WideRoutes(self._cells)
        self._is_cut_list = bool(self._wide and not self._wide.visits)
        self._take_columns()
        self._progress = Progress(self._cells)
        self.tables = [table, *([parts.table] if parts else [])]
        self._sides = self._join_sheets(find_sheets)
        if self._has_what_it_needs():
            self._read()
        table.note_unused()

    def sound_orders(self) -> list[Order]:
        """Those that no fault touches."""
        if any(table.header_row in table.faulty_rows for table in self.tables):
            return []
        return [
            order
            for order in self.orders
            if all(
                table.faulty_rows.isdisjoint(row.number for row in rows)
                for table, rows in ((self.table, order.rows), *order.joined.items())
            )
        ]

    def _given(self) -> set[str]:
        return {name for table in self.tables for name in table.fields}

    def _join_sheets(self, find_sheets: FindSheets) -> list[SideSheet]:
        sides = []
        wanted = set(JOINED) - self._given()
        for table in find_sheets(self.table, KEYS, wanted | ({"deadline"} if "dueTime" in wanted else set())):
            sides.append(SideSheet(table, self.table, self._given()))
            self.tables.append(table)
        return sides

    def _take_columns(self) -> None:
        table, fields = self.table, self.table.fields
        is_cut = self._is_cut_list or bool(table.shop.sheet_centers)
        if (guess := table.best("thicknessMm")) and guess.is_guess:
            if not is_cut or (self.parts and "thicknessMm" in self.parts.table.fields):
                table.mean(guess, "height")
            else:
                table.note(f"column {guess.name} is taken as the thickness, as it is each part's smallest side")
        unwanted = ("label", "item", *(() if self._is_cut_list else ("materialType",)))
        table.take([name for name in JOB_FIELDS if name not in unwanted])
        if "dueTime" not in fields or "deadlineTime" not in fields:
            table.take(("deadline",))
        if deadline := fields.pop("deadline", None):
            is_hard = "dueTime" in fields
            name = "deadlineTime" if is_hard else "dueTime"
            fields[name] = replace(deadline, field=name)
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
            self._ask(True)  # its times may be in the columns that were refused
        elif not table.rows:
            table.refuse(table.header_row, None, "there are no jobs below the header")
        else:
            return True
        return False

    def _read(self) -> None:
        table = self.table
        self._drop_empty_rows()
        orders = group_by_id(self._cells) if self._long else group_by_row(self._cells, self._is_cut_list)
        self.orders = wanted_orders(self._cells, orders, self._progress)
        if len(self.orders) > limits.JOBS:
            table.refuse(None, None, f"{len(self.orders):,} jobs are more than the limit of {limits.JOBS:,}")
            return
        read_values(self._cells, self.orders, {k: one for k, one in job_columns(table).items() if k not in FILTERS})
        for side in self._sides:
            for order in self.orders:
                side.complete(order, table)
        self._read_routes()
        self._note_defaults()
        unknown = [order for order in self.orders if not self._join_part(order)]
        self._complete_routes()
        self._settle_parts(unknown)
        for order in self.orders if self._progress.is_reported else ():
            self._progress.count(order)
        settle_overlaps(table, self.orders)
        self.orders = [order for order in self.orders if order.id not in self._progress.cancelled]
        self.skipped = {order.id for order in orders} - {order.id for order in self.orders}
        if not self.orders:
            table.refuse(table.header_row, None, "every row below the header is skipped, so there are no jobs")
        add_labels(self.orders, self.tables)

    def _drop_empty_rows(self) -> None:
        table, indexes = self.table, [column.index for column in self.table.used]
        first = table.fields.get("id") or next(iter(table.fields.values()), table.columns[0])
        doubtful = (row for row in table.rows if row.cells[first.index] == "")
        if empty := {row.number for row in doubtful if all(row.cells[index] == "" for index in indexes)}:
            table.skip("skipped, as only ignored columns are filled", *empty)
            table.rows = [row for row in table.rows if row.number not in empty]

    def _read_routes(self) -> None:
        table, routes = self.table, self._long or self._wide
        assert routes
        for order in self.orders:
            steps: Sequence[Step | None] = routes.steps(order)
            order.steps = list(filter(None, steps))
            if not steps and not self._is_cut_list:
                self._idle.append(order)
            for row in order.rows if table.doubts else ():
                if doubt := table.doubts.get(row.number):
                    table.refuse(row.number, *doubt)

    def _complete_routes(self) -> None:
        """With speeds, a part with a drawing is cut. So is one with a size, if the table leaves all cutting out."""
        table, routes, centers = self.table, self._long or self._wide, set(self.table.shop.sheet_centers)
        assert routes
        if not self._is_cut_list and centers and (table.shop.cutters or "drawing" in self._given()):
            uncut = [order for order in self.orders if centers.isdisjoint(step.center for step in order.steps)]
            is_silent = len(uncut) == len(self.orders) and all(
                one.center not in centers or one.field != "duration" for one in table.used
            )
            for order in (one for one in uncut if not one.values.keys().isdisjoint(("material", "thicknessMm"))):
                if table.shop.cutters and ("drawing" in order.values or (is_silent and "partLengthMm" in order.values)):
                    order.steps.insert(0, routes.cutting_step(order))
                elif "drawing" in order.values and is_silent:
                    table.lack(
                        f"the cutting times, such as {min(centers)} (min)",
                        "`cuttingSpeeds` in the shop file can supply them, or ",
                    )
                elif "drawing" in order.values:
                    table.note("a job with a drawing and no cutting time is not cut", order.rows[0].number)
        for order in (one for one in self._idle if not one.steps):
            table.refuse(order.rows[0].number, table.fields.get("id"), f"{quoted(order.id)} has no operation")

    def _note_defaults(self) -> None:
        table, given = self.table, self._given()
        if "quantity" not in given and not given.isdisjoint(_SIZES):
            table.note("there is no column of quantities, so every job is one part")
        for name, meaning in (("quantity", "a blank quantity is 1"), ("dueTime", "without a due date, never late")):
            if name in given and (rows := [one.rows[0].number for one in self.orders if name not in one.values]):
                table.note(meaning, *rows)

    def _join_part(self, order: Order) -> bool:
        """False if the job's item is not among the parts."""
        code = order.values.get("item") if "item" in self.table.fields else order.id
        return not self.parts or not code or self.parts.complete(order, code)

    def _settle_parts(self, unknown: list[Order]) -> None:
        table, centers = self.table, set(self.table.shop.sheet_centers)
        cut = [one for one in self.orders if self._is_cut_list or not centers.isdisjoint([s.center for s in one.steps])]
        split_materials(table, cut)
        self.drawings.attach(cut)
        share_areas(table, self.orders)
        turn_with_grain(table, self.orders)
        self._ask(bool(cut), [name for name in JOINED if cut and all(name in order.values for order in cut)])
        if self._is_cut_list:
            nest_alone(table, self.orders)
        if table.shop.cutting.cutting_speeds:
            CuttingTimes(table).fill_in(cut)
        refuse_missing_values(table, self.parts, cut, unknown)

    def _ask(self, is_cut: bool, found: Collection[str] = ()) -> None:
        lacking = set(JOINED) - self._given() - set(found)
        Questions(self.table, lacking, is_cut=is_cut, is_cut_list=self._is_cut_list).ask()
