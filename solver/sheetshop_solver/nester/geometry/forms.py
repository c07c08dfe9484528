"""The compiled nester's arrays of shapes at their angles."""

import math
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sheetshop_solver.nester.compiled.state import FORM, LANES, PIECE, SHAPE, Forms
from sheetshop_solver.nester.geometry.pieces import Cover, Points, Ring, cover


class Outline(NamedTuple):
    ring: Ring
    holes: Sequence[Ring]
    area: float
    angles: Sequence[float]  # in degrees
    plain_angles: int  # filling tries only so many, from the first on


class Turn(NamedTuple):
    """How to put a part where one of its forms lies."""

    form: int
    x: float  # from the form's corner to the outline's (0, 0), without the gap
    y: float


class FormTable:
    """`turns` has each shape's angles. Those at which it looks the same share a form."""

    def __init__(self, outlines: Sequence[Outline], gap: float) -> None:
        self.turns: list[dict[float, Turn]] = []
        self.angles: list[float] = []  # by form
        self._half_gap, self._shapes, self._forms = gap / 2, list[tuple[Any, ...]](), list[tuple[Any, ...]]()
        self._corners: list[Points] = []
        self._counts: list[int] = []  # of each piece's corners
        least_area = min(outline.area for outline in outlines)
        for outline in outlines:
            origin = np.min(outline.ring, axis=0)  # a drawing far from (0, 0) would lose digits
            holes = [(hole - origin).tolist() for hole in outline.holes]
            self._add_shape(outline, cover((outline.ring - origin).tolist(), holes, gap / 2, least_area), origin)
        self.arrays = self._arrays()
        self.shapes: list[int] = self.arrays.forms["shape"].tolist()  # by form
        self.sides: list[tuple[float, float]] = self.arrays.forms[["length", "width"]].tolist()

    def _add_shape(self, outline: Outline, found: Cover, origin: Points) -> None:
        polygons, first, turns, seen = (
            [found.hull, *found.pieces, *found.voids],
            len(self._forms),
            {},
            dict[bytes, int](),
        )
        counts, size = [len(polygon) for polygon in polygons], math.sqrt(_area(found.hull))
        drawn = [corner for ring in (outline.ring, *outline.holes) for corner in ring] - origin
        points = np.concatenate([*polygons, [found.middle, -origin], drawn]) @ (1, 1j)
        turned = np.exp(1j * np.radians(outline.angles))[:, None] * points
        own = turned[:, -len(drawn) :]
        turned -= (own.real.min(axis=1) + 1j * own.imag.min(axis=1))[:, None]
        sides = np.transpose([own.real.max(axis=1), own.imag.max(axis=1)]) + 2 * self._half_gap
        looks, end, end_plain = np.sort(np.round(own, 4) + 0.0), sum(counts), first
        for number, angle in enumerate(outline.angles):
            middle, zero = turned[number, end : end + 2].tolist()
            form = seen.setdefault(looks[number].tobytes(), len(self._forms))
            turns[angle] = Turn(form, zero.real, zero.imag)
            if form == len(self._forms):
                hull, end_piece = len(self._counts), len(self._counts) + 1 + len(found.pieces)
                ranges = (hull, hull + 1, end_piece, hull + len(polygons))
                self._forms.append(
                    (*sides[number].tolist(), middle.real, middle.imag, size, len(self._shapes), *ranges)
                )
                self._corners.append(turned[number, :end])
                self._counts += counts
                self.angles.append(angle)
            end_plain = len(self._forms) if number < outline.plain_angles else end_plain
        self._shapes.append((0, found.area, size, first, end_plain, len(self._forms)))
        self.turns.append(turns)

    def _arrays(self) -> Forms:
        corners, counts = np.concatenate(self._corners) + self._half_gap * (1 + 1j), np.array(self._counts)
        starts, following = counts.cumsum() - counts, np.arange(1, len(corners) + 1)
        following[starts + counts - 1] = starts
        edges = corners[following] - corners
        normals = -1j * edges / abs(edges)
        pieces, lanes = np.zeros(len(counts), PIECE), -(-counts // LANES) * LANES
        for axis, values in (("x", corners.real), ("y", corners.imag)):
            pieces[axis], pieces[f"end_{axis}"] = (
                np.minimum.reduceat(values, starts),
                np.maximum.reduceat(values, starts),
            )
        pieces["size"] = np.sqrt(np.add.reduceat((corners.conj() * edges).imag, starts).clip(0) / 2)
        pieces["first"] = lanes.cumsum() - lanes
        pieces["end"] = pieces["first"] + counts
        # A piece's last corner is repeated to fill its lanes.
        within = np.arange(lanes.sum()) - pieces["first"].repeat(lanes)
        source = starts.repeat(lanes) + np.minimum(within, counts.repeat(lanes) - 1)
        columns = (corners.real, corners.imag, normals.real, normals.imag, (corners.conj() * normals).real)
        shapes, forms = np.array(self._shapes, SHAPE), np.array(self._forms, FORM)
        # Keys depend on how the forms are numbered, so that a checkpoint's layouts are never read with other numbers.
        numbering = zlib.crc32(np.round([*self.angles, *forms["shape"].tolist()], 6).tobytes())
        shapes["key"] = np.random.default_rng(numbering).integers(2**64, size=len(shapes), dtype=np.uint64)
        return Forms(shapes, forms, pieces, *(column[source] for column in columns))


def _area(polygon: Points) -> float:
    x, y = (polygon - polygon[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
