"""Sheets drawn with true shapes, read back from the SVG as a browser would place them."""

import re
from xml.etree import ElementTree

import pytest
import shapely
from shapely import affinity

from sheetshop_papers import sheet_svg
from tests.papers.plans import SVG, placed
from tests.papers.works import PROBLEM, SCHEDULE, works


def numbers(text):
    return [float(one) for one in re.findall(r"-?[\d.]+", text)]


def drawn(plan, sheet_id):
    """The parts' polygons in mm, and the labels' places."""
    root, parts = ElementTree.fromstring(sheet_svg(plan, sheet_id)), []
    paths = {f"#{path.get('id')}": path.get("d") for path in root.iter(f"{SVG}path")}
    for use in root.iter(f"{SVG}use"):
        outer, *holes = ([numbers(at) for at in ring.split()] for ring in paths[use.get("href")].split("Z")[:-1])
        x, y, degrees = numbers(use.get("transform"))
        parts.append(affinity.translate(affinity.rotate(shapely.Polygon(outer, holes), degrees, (0, 0)), x, y))
    sheet, texts = root.findall(f"{SVG}g")
    left, bottom, scale, _ = numbers(sheet.get("transform"))
    places = (numbers(text.get("transform")) for text in texts if text.get("dy"))
    return parts, [shapely.Point((x - left) / scale, (bottom - y) / scale) for x, y in places]


def test_parts_lie_in_a_hole_and_each_label_is_on_its_metal():
    parts, labels = drawn(works(), "S1")
    bounds = [(10, 10, 910, 910), (120, 120, 720, 520), (130, 130, 730, 530)]
    assert [part.bounds for part in parts] == [pytest.approx(one) for one in bounds]
    assert shapely.union_all(parts).area == pytest.approx(560_000)
    assert [part.contains(label) for part, label in zip(parts, labels, strict=True)] == [True] * 3


def test_a_rectangle_at_an_odd_angle_is_drawn_turned():
    (lid,), _ = drawn(works(), "S2")
    assert lid.bounds == pytest.approx((16.42, 10, 856.96, 577.82), abs=0.01)


def test_among_rectangles_a_shape_is_drawn_in_its_box():
    sheet = SCHEDULE["sheets"][0] | {
        "parts": [placed("frame", (10, 20, True)), placed("wedge", (5, 6, False), (7, 8, True))]
    }
    plan = works(
        PROBLEM | {"nesting": {"mode": "NESTING_MODE_RECTANGLES"}},
        SCHEDULE | {"sheets": [sheet, SCHEDULE["sheets"][1]]},
    )
    bounds = [(10, 20, 910, 920), (5, 6, 605, 406), (7, 8, 407, 608)]
    assert [part.bounds for part in drawn(plan, "S1")[0]] == [pytest.approx(one) for one in bounds]
