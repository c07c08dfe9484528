"""Give each job that is cut the shape of the drawing that it names."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sheetshop.v1.problem_pb2 import NESTING_MODE_SHAPES, Shape
from sheetshop_tables.drawings.units import LARGEST_MM, UnitClues
from sheetshop_tables.jobs.orders import Order, row_with
from sheetshop_tables.outcome.errors import TableError
from sheetshop_tables.outcome.wording import near_match, printable, quoted, shown
from sheetshop_tables.structure.cells import ACROSS
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.units import symbol_of

if TYPE_CHECKING:
    from sheetshop_tables.drawings.reader import Drawing

_SIDES = ("partLengthMm", "partWidthMm")
_GUESSES = 20


class PartDrawings:
    def __init__(self, table: Table) -> None:
        self._table, self._problem = table, table.shop.problem
        self._read: dict[Path, Drawing | str] = {}  # or its fault
        self._ids: dict[tuple[Path, bool], str] = {}
        self._missing: set[str] = set()
        self.files: dict[str, Path] = {}  # by shape id

    def attach(self, orders: Sequence[Order]) -> None:
        named = [(order, self._source(order)) for order in orders if order.values.get("drawing")]
        paths = [source.drawings.find(order.values["drawing"]) for order, source in named]
        has_any = any(paths)
        for (order, source), path in zip(named, paths, strict=True):
            column = source.fields["drawing"]
            row = row_with(order, column) if source is self._table else order.joined[source][0].number
            has_size = "partAreaMm2" in order.values or all(side in order.values for side in _SIDES)
            if not path and has_size and not has_any:
                folder = quoted(str(source.drawings.path))
                source.note(f"no file of column {column.name} is in {folder}, so the parts have the table's sizes")
            elif isinstance(drawing := self._drawing(order, path) if path else self._lack(order, source), str):
                source.refuse(row, column, drawing)
                order.values |= dict.fromkeys(_SIDES)
            elif path:
                self._give(order, path, drawing)
        if self.files:
            self._settle_mode()

    def _source(self, order: Order) -> Table:
        own = self._table.fields.get("drawing")
        if own and any(row.cells[own.index] != "" for row in order.rows):
            return self._table
        return next((table for table in order.joined if "drawing" in table.fields), self._table)

    def _lack(self, order: Order, source: Table) -> str:
        self._missing.add(name := order.values["drawing"])
        hint = near_match(name, source.drawings.names()) if len(self._missing) <= _GUESSES else ""
        where = printable(str(source.drawings.path.absolute()))
        return f"there is no DXF file {quoted(name)} in {where}{hint or '; --drawings names another folder'}"

    def _drawing(self, order: Order, path: Path) -> "Drawing | str":
        from sheetshop_tables.drawings.reader import read_drawing  # ezdxf and shapely are slow to import

        if path not in self._read:
            settings = self._table.shop.settings
            clues = UnitClues(
                settings.units.get("drawing", ""),
                symbol_of("length", settings.units.get("length", "mm")),
                max(order.values.get(side) or 0 for side in _SIDES),
                max((math.hypot(one.length_mm, one.width_mm) for one in self._problem.sheet_types), default=LARGEST_MM),
            )
            try:
                self._read[path] = drawing = read_drawing(path, clues=clues, layers=settings.layers)
                for note in drawing.notes:
                    self._table.note_of(path, note)
            except TableError as error:
                self._read[path] = f"{shown(path.name)}: {error.faults[0].message}"
        return self._read[path]

    def _give(self, order: Order, path: Path, drawing: "Drawing") -> None:
        values, sides = order.values, (drawing.length_mm, drawing.width_mm)
        typed = sorted(values.get(side) or 0 for side in _SIDES)
        if typed[0] and not all(
            math.isclose(one, other, rel_tol=0.01, abs_tol=1) for one, other in zip(typed, sorted(sides), strict=True)
        ):
            size = f"{sides[0]:.1f} × {sides[1]:.1f} mm"
            self._table.note(
                f"{shown(path.name)} is {size}, which counts in place of the table's", order.rows[0].number
            )
        key = path, values.get("grainLocked") is ACROSS
        if key not in self._ids:
            shape = self._problem.shapes.add()
            shape.CopyFrom(drawing.shape)
            if key[1]:
                _turn(shape, drawing.width_mm)
            shape.id = self._ids[key] = self._free_id(printable(path.name) + " (turned)" * key[1])
            self.files[shape.id] = path
        values.pop("partAreaMm2", None)
        values |= dict(zip(_SIDES, sides, strict=True))
        order.shape_id, order.cut = self._ids[key], (drawing.cut_length_mm, drawing.pierces)

    def _free_id(self, name: str) -> str:
        """Files in two folders may have one name."""
        return name if name not in self.files else f"{name} ({len(self.files) + 1})"

    def _settle_mode(self) -> None:
        nesting = self._problem.nesting
        if not nesting.mode and not nesting.guillotine:
            nesting.mode = NESTING_MODE_SHAPES
            self._table.note("the parts are nested by the outlines of their drawings")
        elif nesting.mode != NESTING_MODE_SHAPES:
            remedy = "to nest their outlines, set `mode: shapes` under `nesting` in the shop file"
            self._table.note(f"of the drawings, only the size and the area count; {remedy}")


def _turn(shape: Shape, width: float) -> None:
    """By a quarter, so that the grain runs along x."""
    holes = (point for hole in shape.holes for point in hole.points)
    vertices = (vertex for contour in shape.contours for vertex in contour.vertices)
    for points in (shape.outline, holes, vertices):
        for point in points:
            point.x_mm, point.y_mm = round(width - point.y_mm, 6), point.x_mm
