"""Read a DXF file into a Shape."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sheetshop.v1.problem_pb2 import Point, Shape, Vertex
from sheetshop_tables.drawings import units
from sheetshop_tables.drawings.documents import DAMAGED, open_document
from sheetshop_tables.drawings.entities import Sketch
from sheetshop_tables.drawings.faults import DrawingError
from sheetshop_tables.drawings.parts import Part, part_in
from sheetshop_tables.drawings.polygons import polygon_of
from sheetshop_tables.drawings.units import UnitClues
from sheetshop_tables.outcome.errors import refusal

_DIGITS = 6


@dataclass(frozen=True)
class Drawing:
    """The lower left corner of the box around `shape` is at (0, 0). Its first contour is the outline."""

    shape: Shape
    length_mm: float  # along x
    width_mm: float
    area_mm2: float  # of the true contours, less the holes
    cut_length_mm: float
    pierces: int
    notes: tuple[str, ...]


def read_drawing(
    path: Path, unit: str = "", *, clues: UnitClues | None = None, layers: Mapping[str, bool] | None = None
) -> Drawing:
    """`unit` is for a file that leaves a doubt, and `layers` says which are cut. Raises `TableError`."""
    clues = clues or UnitClues(unit)
    try:
        document, code = open_document(path)
        unit = units.first_guess(code, clues)
        sketch, part = _attempt(document, unit, layers or {})
        sides = _sides(sketch, part, units.SIZES[unit])
        better, note = units.settled(code, sides, clues) if max(sides) else (unit, "")
        if better != unit:  # gaps and tolerances are in mm
            sketch, part = _attempt(document, unit := better, layers or {})
        if isinstance(part, DrawingError):
            raise part
        left_out = f"left out: {', '.join(list(sketch.left_out)[:20])}" if sketch and sketch.left_out else ""
        return _drawing(path.name, part, tuple(filter(None, (note, left_out))))
    except DrawingError as error:
        raise refusal(path, error.in_file(units.SIZES.get(unit, 1))) from None


def _attempt(document: Any, unit: str, layers: Mapping[str, bool]) -> tuple[Sketch | None, Part | DrawingError]:
    """A fault may come from a wrong unit, so it waits until the unit is settled."""
    sketch = None
    try:
        sketch = Sketch(document, units.SIZES[unit], layers)
        return sketch, part_in(sketch)
    except DrawingError as error:
        return sketch, error
    except Exception:  # ezdxf and GEOS raise every kind on entities that make no sense
        return sketch, DrawingError(DAMAGED)


def _sides(sketch: Sketch | None, part: Part | DrawingError, unit_mm: float) -> tuple[float, float]:
    """In the file's own numbers: of the part, or else of all that is drawn."""
    strokes = [part.outline.edges] if isinstance(part, Part) else sketch.strokes if sketch else []
    points = [point / unit_mm for edges in strokes for edge in edges for point in (*edge.points(), edge.end)] or [0j]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return max(xs) - min(xs), max(ys) - min(ys)


def _drawing(name: str, part: Part, notes: tuple[str, ...]) -> Drawing:
    polygon, loops = polygon_of(part), [part.outline, *part.holes]
    left, bottom, right, top = polygon.bounds

    def moved(x: float, y: float) -> dict[str, Any]:
        return {"x_mm": round(x - left, _DIGITS) + 0.0, "y_mm": round(y - bottom, _DIGITS) + 0.0}

    shape = Shape(id=name, outline=[Point(**moved(*point)) for point in polygon.exterior.coords[:-1]])
    for ring in polygon.interiors:
        shape.holes.add(points=[Point(**moved(*point)) for point in ring.coords[:-1]])
    for loop in loops:
        shape.contours.add(
            vertices=[
                Vertex(
                    **moved(edge.start.real, edge.start.imag), bulge=0 if edge.is_straight else round(edge.bulge, 12)
                )
                for edge in loop.edges
            ]
        )
    return Drawing(
        shape,
        round(right - left, _DIGITS),
        round(top - bottom, _DIGITS),
        part.outline.area - sum(hole.area for hole in part.holes),
        sum(edge.length for loop in loops for edge in loop.edges),
        len(loops),
        notes,
    )
