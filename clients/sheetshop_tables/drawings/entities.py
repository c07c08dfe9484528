"""From a DXF document's entities to strokes of lines and arcs, in mm, with every block written out."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ezdxf.math import Matrix44, Vec3, fit_points_to_cad_cv

from sheetshop_tables import limits
from sheetshop_tables.drawings.curves import fitted
from sheetshop_tables.drawings.edges import FINE_MM, Edge, arc
from sheetshop_tables.drawings.faults import Allowance, DrawingError
from sheetshop_tables.drawings.layers import Layers
from sheetshop_tables.outcome.wording import quoted, shown

_TEXTS = ("TEXT", "MTEXT", "ATTRIB", "ATTDEF")
_STROKES = ("LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "SPLINE", "ELLIPSE")
_OTHERS = dict.fromkeys(_TEXTS, "text") | {"DIMENSION": "dimensions", "POINT": "points", "HATCH": "hatching"}
_FURTHEST_MM, _FLAT_MM, _HIGHEST_DEGREE = 1e10, 0.1, 11
_SPLINE_FRAME = 16  # a vertex that only steers its polyline


class _Context(NamedTuple):
    """What the entities of a block inherit from its reference."""

    matrix: Matrix44
    layer: str = "0"
    line_type: str = "bylayer"
    depth: int = 0


class Sketch:
    """`strokes` are what may be cut, `texts` are where text stands, and `left_out` names the rest."""

    def __init__(self, document: Any, unit_mm: float, layers: Mapping[str, bool]) -> None:
        self.strokes: list[list[Edge]] = []
        self.texts: list[complex] = []
        self.left_out: dict[str, None] = {}
        self.allowance, self._layers = Allowance(), Layers(document, layers)
        self._walk(document.modelspace(), _Context(Matrix44.scale(unit_mm)))

    def _walk(self, entities: Iterable[Any], outer: _Context) -> None:
        for entity in entities:
            self.allowance.spend(entities=1)
            kind = entity.dxftype()
            if kind in _TEXTS:
                self.texts.append(_flat(outer.matrix.transform(entity.dxf.get("insert", Vec3()))))
            if kind not in (*_STROKES, "INSERT"):
                self.left_out[_OTHERS.get(kind, f"entities of the kind {shown(kind)}")] = None
                continue
            layer = outer.layer if entity.dxf.layer == "0" else entity.dxf.layer
            line_type = outer.line_type if entity.dxf.linetype.casefold() == "byblock" else entity.dxf.linetype
            if entity.dxf.invisible:
                self.left_out["invisible entities"] = None
            elif kind == "INSERT":
                self._insert(entity, _Context(outer.matrix, layer, line_type, outer.depth + 1))
            elif reason := self._layers.why_not_cut(layer, line_type):
                self.left_out[reason] = None
            else:
                self._stroke(entity, outer.matrix)

    def _insert(self, insert: Any, own: _Context) -> None:
        name, block = insert.dxf.name or "", insert.block()
        if block is None or block.block.is_xref:
            raise DrawingError(f"refers to the block {quoted(name)}, which is not in the file; bind it, and save again")
        if own.depth > limits.BLOCK_DEPTH:
            raise DrawingError(f"the block {quoted(name)} holds itself, or is over {limits.BLOCK_DEPTH} blocks deep")
        if name.upper().startswith("*D"):
            self.left_out["dimensions"] = None
            return
        rows, columns = (max(1, count) for count in (insert.dxf.row_count, insert.dxf.column_count))
        self.allowance.spend(entities=rows * columns - 1)
        self._walk(insert.attribs, own)
        matrix, turn = insert.matrix44(), math.radians(insert.dxf.rotation)
        for row, column in itertools.product(range(rows), range(columns)):
            offset = Vec3(column * insert.dxf.column_spacing, row * insert.dxf.row_spacing).rotate(turn)
            moved = matrix @ Matrix44.translate(*insert.ocs().to_wcs(offset))
            self._walk(block, own._replace(matrix=moved @ own.matrix))

    def _stroke(self, entity: Any, matrix: Matrix44) -> None:
        kind = entity.dxftype()
        if kind == "SPLINE":
            edges = self._spline(entity, matrix)
        elif kind == "ELLIPSE":
            edges = self._ellipse(entity, matrix)
        elif kind == "LINE":
            edges = _lines([entity.dxf.start, entity.dxf.end], matrix)
        elif kind == "POLYLINE" and not entity.is_2d_polyline:
            points = list(entity.points()) if entity.is_3d_polyline else []
            self.allowance.spend(points=len(entity.vertices))
            edges = _lines(points + points[:1] * entity.is_closed, matrix)
        else:
            ocs = entity.ocs()
            edges = self._placed(self._own_edges(entity), Matrix44.ucs(ocs.ux, ocs.uy, ocs.uz) @ matrix)
        self.allowance.spend(points=sum(edge.steps(FINE_MM) for edge in edges))
        if edges := [edge for edge in edges if edge.start != edge.end]:
            self.strokes.append(edges)

    def _own_edges(self, entity: Any) -> list[Edge]:
        """In the entity's own plane."""
        kind, dxf = entity.dxftype(), entity.dxf
        if kind == "CIRCLE":
            return arc(_flat(dxf.center), abs(dxf.radius), 0, math.tau)
        if kind == "ARC":
            sweep = _sweep(math.radians(dxf.start_angle), math.radians(dxf.end_angle))
            return arc(_flat(dxf.center), abs(dxf.radius), math.radians(dxf.start_angle), sweep)
        self.allowance.spend(points=len(entity))
        if kind == "LWPOLYLINE":
            vertices = [(complex(x, y), float(bulge)) for x, y, bulge in entity.get_points("xyb")]
        else:
            drawn = (one.dxf for one in entity.vertices if not one.dxf.flags & _SPLINE_FRAME)
            vertices = [(_flat(one.location), one.bulge) for one in drawn]
        ends = vertices[1:] + vertices[:1] * bool(entity.is_closed)
        return [Edge(start, end, bulge) for (start, bulge), (end, _) in zip(vertices, ends, strict=False)]

    def _placed(self, edges: list[Edge], matrix: Matrix44) -> list[Edge]:
        """An arc stays one unless its block is stretched."""
        across, up, place = _flat(matrix.ux), _flat(matrix.uy), _placer(matrix)
        sense = next((one for one in (1, -1) if abs(up - one * 1j * across) <= 1e-9 * abs(across)), 0)
        placed = []
        for edge in edges:
            start, end = (place(Vec3(point.real, point.imag)) for point in (edge.start, edge.end))
            if sense or edge.is_straight:
                placed.append(Edge(start, end, edge.bulge * sense))
            else:
                center, arm = edge.center, edge.start - edge.center
                sides = (Vec3(arm.real, arm.imag), Vec3(-arm.imag, arm.real) * math.copysign(1, edge.sweep))
                placed += self._oval(Vec3(center.real, center.imag), *sides, 0, abs(edge.sweep), place)
        return placed

    def _ellipse(self, ellipse: Any, matrix: Matrix44) -> list[Edge]:
        dxf = ellipse.dxf
        sweep = _sweep(dxf.start_param, dxf.end_param)
        return self._oval(dxf.center, dxf.major_axis, ellipse.minor_axis, dxf.start_param, sweep, _placer(matrix))

    def _oval(
        self, center: Vec3, one: Vec3, other: Vec3, start: float, sweep: float, place: Callable[[Vec3], complex]
    ) -> list[Edge]:
        stops = [start + sweep * at / 4 for at in range(5)]
        return fitted(lambda at: place(center + one * math.cos(at) + other * math.sin(at)), stops, self.allowance)

    def _spline(self, spline: Any, matrix: Matrix44) -> list[Edge]:
        fit_points = 0 if spline.control_point_count() else spline.fit_point_count()
        if fit_points > limits.FIT_POINTS or spline.dxf.degree > _HIGHEST_DEGREE:
            limit = f"{limits.FIT_POINTS} fit points, or of degree {_HIGHEST_DEGREE}"
            raise DrawingError(f"has a spline beyond the limit of {limit}; convert it to a polyline")
        self.allowance.spend(points=spline.control_point_count() + 50 * fit_points)
        if fit_points and spline.closed and not Vec3(spline.fit_points[0]).isclose(spline.fit_points[-1]):
            curve = _through_ring(list(spline.fit_points))
        else:
            tool = spline.construction_tool()
            curve = tool, tool.knots()[tool.degree : tool.count + 1]
        place = _placer(matrix)
        return fitted(lambda at: place(curve[0].point(at)), sorted(set(curve[1])), self.allowance)


def _through_ring(points: list[Any]) -> tuple[Any, Any]:
    """A closed spline through these points. It is fitted well past both ends, so that it has no kink."""
    lead = min(len(points), 8)
    tool = fit_points_to_cad_cv([*points[-lead:], *points, *(points * 2)[: lead + 1]])
    return tool, tool.knots()[tool.degree + lead : tool.degree + lead + len(points) + 1]


def _sweep(start: float, end: float) -> float:
    """Anticlockwise. Ends that are a turn apart, as nearly as a file writes that, make a whole turn."""
    sweep = (end - start) % math.tau
    return math.tau if abs(end - start) > 6 and sweep < 1e-4 else sweep


def _lines(points: list[Vec3], matrix: Matrix44) -> list[Edge]:
    return [Edge(start, end) for start, end in itertools.pairwise(map(_placer(matrix), points))]


def _placer(matrix: Matrix44) -> Callable[[Vec3], complex]:
    """For the points of one entity, which must all be at one height."""
    height = None

    def place(point: Vec3) -> complex:
        nonlocal height
        moved = matrix.transform(point)
        if not moved.magnitude < _FURTHEST_MM:
            raise DrawingError("has a point that is no number, or absurdly far away")
        height = moved.z if height is None else height
        if abs(moved.z - height) > _FLAT_MM:
            raise DrawingError("does not lie flat in the XY plane at {}; export the flat pattern", _flat(moved))
        return _flat(moved)

    return place


def _flat(point: Vec3) -> complex:
    return complex(point.x, point.y)
