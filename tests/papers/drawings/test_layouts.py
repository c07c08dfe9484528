import copy
import io
import re
import zipfile
from xml.etree import ElementTree

import pytest

from sheetshop_papers import layouts_zip, report, sheet_svg
from tests.papers.plans import PROBLEM, SCHEDULE, SVG, Page, by_hand, dxf_of, plan_of

# A is turned. Each is x, y, and the extents along them.
SHEET, PARTS, OFFCUT = [(0, 0, 1000, 800)], [(10, 10, 200, 600), (215, 10, 400, 300)], [(215, 315, 775, 475)]


def outlines(document, layer):
    found = []
    for line in document.modelspace().query(f"LWPOLYLINE[layer=='{layer}']"):
        assert (line.closed, len(line)) == (True, 4)
        xs, ys = zip(*line.get_points("xy"), strict=True)
        found.append((min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)))
    return found


def test_a_dxf_is_at_full_size_in_mm_on_layers():
    document = dxf_of(by_hand(), "S1")
    assert (document.header["$INSUNITS"], document.header["$MEASUREMENT"]) == (4, 1)
    assert not document.audit().has_errors
    assert [outlines(document, layer) for layer in ("SHEET", "PARTS", "OFFCUT")] == [SHEET, PARTS, OFFCUT]
    assert outlines(document, "MARGIN") == [(10, 10, 980, 780)]
    labels = document.query("TEXT[layer=='LABELS']")
    assert [(one.dxf.text, one.dxf.align_point.xyz[:2]) for one in labels] == [("A", (110, 310)), ("B", (415, 160))]
    assert all(entity.dxf.layer in document.layers for entity in document.modelspace())


def test_an_svg_is_to_scale_and_the_same_way_up_as_the_dxf():
    group = ElementTree.fromstring(sheet_svg(by_hand(), "S1")).find(f"{SVG}g")
    along, across = map(float, re.search(r"scale\((.*)\)", group.get("transform"))[1].split())
    assert along == -across > 0
    for kind, boxes in (("sheet", SHEET), ("part", PARTS), ("offcut", OFFCUT)):
        shapes = group.findall(f"{SVG}rect[@class='{kind}']")
        assert [tuple(float(one.get(name)) for name in ("x", "y", "width", "height")) for one in shapes] == boxes


def test_a_remnant_and_a_divided_lot_are_named():
    svg = sheet_svg(by_hand(), "S2")
    assert "rest (remnant)" in svg
    assert "B: 2 at 400 × 300 mm (2 of 3, on 2 sheets)" in svg


def half_placed():
    schedule = copy.deepcopy(SCHEDULE)
    schedule["sheets"] = [
        sheet | {"parts": [*sheet["parts"][:-1], sheet["parts"][-1] | {"placements": []}]}
        for sheet in schedule["sheets"]
    ]
    return by_hand(schedule=schedule)


@pytest.mark.parametrize("make", [lambda: plan_of(PROBLEM | {"nesting": {}}), half_placed])
def test_parts_without_places_are_not_drawn(make):
    plan = make()
    svg, document, page = sheet_svg(plan, "S1"), dxf_of(plan, "S1"), Page(report(plan))
    assert Page(svg).having("rect", class_="part") == page.having("rect", class_="part") == []
    assert [entity.dxf.layer for entity in document.query("LWPOLYLINE")] == ["SHEET"]
    for text in (svg, " ".join(one.dxf.text for one in document.query("TEXT")), page.text):
        assert "by area only" in text
        assert "A: 1 at 600 × 200 mm" in text


def test_the_zip_has_every_sheet_in_both_formats():
    archive = zipfile.ZipFile(io.BytesIO(layouts_zip(by_hand())))
    assert archive.namelist() == [f"{kind}/sheet-00{n}-S{n}.{kind}" for kind in ("svg", "dxf") for n in (1, 2)]
    assert archive.read("svg/sheet-002-S2.svg").decode() == sheet_svg(by_hand(), "S2")
