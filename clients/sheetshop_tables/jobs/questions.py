"""A column that is not used may be just what the plan lacks. Then the import asks, and lets no default stand in."""

import re
from collections.abc import Collection

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.headers import Column
from sheetshop_tables.structure.looks import Looks, looks_of
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.units import AREA, DURATION, LENGTH
from sheetshop_tables.vocabulary.words import hints_at

_OPEN_FIELDS = ("", "height", "depth", "size", "setupDuration")
_GRADE = re.compile(r"S[2-7][0-9]{2}|D[CDX][0-9]{2}|1\.[0-4][0-9]{3}|Al ?Mg|AISI|(SS ?)?3(04|16)L?\b|MDF|Ply", re.I)
_MOST_PARTS, _THICKEST, _MOST_THICKNESSES = 100_000, 60, 8


class Questions:
    """`lacking` are the fields that no table gives. `is_cut` if some part comes from a sheet."""

    def __init__(self, table: Table, lacking: Collection[str], *, is_cut: bool, is_cut_list: bool) -> None:
        self._table, self._lacking, self._is_cut, self._is_cut_list = table, lacking, is_cut, is_cut_list
        self._counts_matter = is_cut or any(column.per_piece or column.kind == "progress" for column in table.used)

    def ask(self) -> None:
        table = self._table
        for column in table.unused():
            if column.field not in _OPEN_FIELDS or column.index in table.column_faults or not table.is_filled(column):
                continue
            looks = looks_of(table, column)
            if guess := self._by_header(column, looks) or self._by_cells(column, looks):
                table.ask(column, *guess)

    def _by_header(self, column: Column, looks: Looks) -> tuple[str, str] | None:
        def says(key: str) -> bool:
            return hints_at(column.header, key)

        lacking, is_other = self._lacking, says("other")
        is_measure = bool(looks.numbers) or looks.unit_kind != ""
        has_digits = is_measure or (bool(looks.texts) and all(re.search("[0-9]", text) for text in looks.texts))
        if says("quantity") and looks.is_whole:
            if "quantity" in lacking and not (is_other and not self._counts_matter) and not says("work"):
                return _missing("the quantity", "Quantity")
            if hints_at(column.header, "total") and not is_other and self._is_cut and "quantity" not in lacking:
                return "looks like the total number of parts to make", "Total quantity"
            return None
        if self._is_cut and "thicknessMm" in lacking and says("thickness") and has_digits and not is_other:
            return _missing("the thickness", "Thickness")
        if self._is_cut and "material" in lacking and says("material") and not is_other and not says("size"):
            return _missing("the material", "Material")
        if self._is_cut and says("size") and has_digits and (side := self._missing_side()):
            return _missing(f"a part's {side.lower()}", side)
        is_date = looks.is_dates or (has_digits and not (is_other or says("quantity") or says("material")))
        if "dueTime" in lacking and not self._is_cut_list and says("due") and is_date:
            return _missing("the due date", "Due")
        is_work = says("time") or (says("work") and not is_other and not says("size") and max([0, *looks.numbers]) > 1)
        if is_measure and (is_work or column.field == "setupDuration") and self._may_be_work(column, looks):
            return self._work(column)
        return None

    def _by_cells(self, column: Column, looks: Looks) -> tuple[str, str] | None:
        """For a header in a language or a shorthand that is not known."""
        if hints_at(column.header, "other") or looks.is_numbering:
            return None
        lacking, numbers = self._lacking, looks.numbers
        if looks.is_dates and not numbers:
            return _missing("the due date", "Due") if "dueTime" in lacking and not self._is_cut_list else None
        if looks.unit_kind == "duration":
            return self._work(column) if self._may_be_work(column, looks) else None
        if self._is_cut and "material" in lacking and looks.texts and all(map(self._is_material, looks.texts)):
            return _missing("the material", "Material")
        if not numbers or max(numbers) == 0:
            return None
        is_bare = not column.unit and not looks.unit_kind
        if self._is_cut and max(numbers) > _THICKEST and "partAreaMm2" in lacking and (side := self._missing_side()):
            return _missing(f"a part's {side.lower()}", side)
        is_count = is_bare and looks.is_whole and 1 < max(numbers) <= _MOST_PARTS
        if "quantity" in lacking and self._counts_matter and is_count:
            return _missing("the quantity", "Quantity")
        is_few = 1 < len(set(numbers)) <= _MOST_THICKNESSES or not is_bare
        if self._is_cut and "thicknessMm" in lacking and is_few and 0 < min(numbers) <= max(numbers) <= _THICKEST:
            return _missing("the thickness", "Thickness")
        if self._is_cut_list and "dueTime" not in lacking and self._may_be_work(column, looks):
            return self._work(column)  # due dates make no sense without times
        return None

    def _missing_side(self) -> str:
        sides = {"partLengthMm": "Length", "partWidthMm": "Width"}
        return next((title for field, title in sides.items() if field in self._lacking), "")

    def _is_material(self, text: str) -> bool:
        stocked = {squashed(kind.material) for kind in self._table.shop.problem.sheet_types} - {""}
        return squashed(text) in stocked or bool(_GRADE.match(text))

    def _may_be_work(self, column: Column, looks: Looks) -> bool:
        """A table with a row for each operation has its times already."""
        is_size = column.unit in LENGTH | AREA or looks.unit_kind == "length"
        is_days = DURATION.get(column.unit, 0) >= DURATION["d"]
        return not ("duration" in self._table.fields or is_size or is_days or hints_at(column.header, "noWork"))

    def _work(self, column: Column) -> tuple[str, str]:
        centers = [center.id for center in self._table.shop.problem.work_centers]
        visited = {one.center for one in self._table.used}
        name = next((one for one in centers if one not in visited), centers[0] if centers else "laser")
        if column.field == "setupDuration":
            return "looks like a setup time, but names no work centre", f"{name} setup time (min)"
        return "looks like the time of an operation, but names no work centre of the shop", f"{name} (min)"


def _missing(what: str, meaning: str) -> tuple[str, str]:
    return f"looks like {what}, which no other column gives", meaning
