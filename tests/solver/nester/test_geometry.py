"""The nester's own geometry against shapely's, on random outlines."""

import ast
import importlib.util
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import affinity

from sheetshop_solver.kernels.state.question import FILL
from sheetshop_solver.nester.compiled.entry import source_files
from sheetshop_solver.nester.geometry.forms import FormTable, Outline
from sheetshop_solver.nester.geometry.pieces import cover
from sheetshop_solver.nester.nester import Nester
from sheetshop_solver.nester.parameters import PIECES


def blob(random):
    """A union of bars and discs less some more: with straight edges, curves, bays and holes of any shape."""

    def stroke(size):
        line = shapely.LineString(random.uniform(0, 200, (2, 2)).round(random.choice([-2, 1])) + np.diag([0, 1]))
        return line.buffer(random.uniform(5, size), cap_style=random.choice(["round", "square"]))

    whole = shapely.union_all([stroke(90) for _ in range(random.integers(1, 4))])
    whole = whole.difference(shapely.union_all([stroke(30) for _ in range(random.integers(0, 3))]))
    largest = max(shapely.get_parts(whole), key=shapely.area, default=whole)
    return affinity.scale(largest, *[random.choice([0.3, 1])] * 2) if largest.area > 100 else blob(random)


def rings(polygon):
    return polygon.exterior.coords[:-1], [hole.coords[:-1] for hole in polygon.interiors]


@pytest.mark.parametrize("half_gap", [0, 4])
def test_pieces_cover_the_grown_part_closely_and_voids_lie_outside_it(half_gap):
    random, excess = np.random.default_rng(half_gap), []
    for part in (blob(random) for _ in range(60)):
        found, grown = cover(*rings(part), half_gap, 0), part.buffer(half_gap - 1e-3)
        metal = shapely.union_all([shapely.Polygon(piece).buffer(1e-4) for piece in found.pieces])
        assert metal.covers(grown)
        assert shapely.Polygon(found.hull).covers(grown)
        assert not any(shapely.Polygon(void).intersects(grown) for void in found.voids)
        assert len(found.pieces) <= PIECES.most_pieces
        excess.append((metal.area - sum(shapely.Polygon(void).area for void in found.voids)) / grown.area)
    assert np.median(excess) < 1.03


@pytest.mark.parametrize("seed", range(12))
def test_filled_squeezed_and_gathered_layouts_keep_the_gap_and_the_room(seed):
    random, gap = np.random.default_rng(seed), seed % 2 * 6
    parts, angles = [blob(random) for _ in range(5)], [0, 180, 90, 270, 37.5]
    table = FormTable([Outline(*rings(part), part.area, angles, 5) for part in parts], gap)
    nester, wanted = Nester(table.arrays, 5, 15, np.zeros(1, np.int64), np.zeros(1, np.int64)), list(enumerate([3] * 5))
    filled = nester.places(nester.ask(wanted, (9000, 600), FILL)).copy()
    gathered = nester.gathered(wanted, (9000, 600), filled, 1_000_000)
    assert gathered["end_x"].max() <= filled["end_x"].max()
    for places in (filled, gathered):
        laid = []
        for x, y, _, _, form in places.tolist():
            turn = table.turns[table.shapes[form]][table.angles[form]]
            turned = affinity.rotate(parts[table.shapes[form]], table.angles[form], origin=(0, 0))
            laid.append(affinity.translate(turned, x + turn.x, y + turn.y).buffer(-1e-3))
        assert sorted(table.shapes[form] for form in places["form"]) == sorted([*range(5)] * 3)
        assert shapely.box(0, 0, 9000 - gap, 600 - gap).covers(shapely.GeometryCollection(laid).envelope)
        assert shapely.STRtree(laid).query(laid, "dwithin", gap).shape[1] == len(laid)  # each with itself alone


def test_the_cache_is_named_after_every_file_that_is_compiled_into_the_nester():
    own = [path for path in source_files() if "nester" in path.parts]
    nodes = (node for path in own for node in ast.walk(ast.parse(path.read_bytes())))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and "sheetshop" in node.module}
    assert {Path(importlib.util.find_spec(name).origin) for name in modules} <= set(source_files())
