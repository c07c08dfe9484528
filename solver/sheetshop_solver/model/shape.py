"""A part's true shape, in millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Point:
    x_mm: float
    y_mm: float


@dataclass(frozen=True, slots=True)
class Hole:
    points: Sequence[Point]


@dataclass(frozen=True, slots=True)
class Vertex:
    x_mm: float
    y_mm: float
    bulge: float = 0.0  # as in DXF, of the arc to the next vertex


@dataclass(frozen=True, slots=True)
class Contour:
    """A closed cut of lines and arcs."""

    vertices: Sequence[Vertex]


@dataclass(frozen=True, slots=True, kw_only=True)
class Shape:
    """Simple polygons, in either direction, anywhere in the plane."""

    id: str
    outline: Sequence[Point]
    holes: Sequence[Hole] = ()
    contours: Sequence[Contour] = ()  # as drawn, only handed on
