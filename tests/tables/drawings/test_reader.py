import math
import random

import ezdxf
import pytest
import shapely

from sheetshop_tables import TableError, limits
from sheetshop_tables.drawings.reader import read_drawing
from tests.tables.drawings.sketches import lines, plate, points_on, polygon, rectangle, save

PLATE = 200 * 100 - math.pi * 100


@pytest.fixture
def read(tmp_path):
    return lambda *draws, unit="", **how: read_drawing(save(tmp_path / "part.dxf", *draws, **how), unit)


@pytest.fixture
def fault(read):
    def only(*draws, **how):
        with pytest.raises(TableError) as refusal:
            read(*draws, **how)
        assert refusal.value.faults[0].file.endswith("part.dxf")
        return refusal.value.faults[0].message

    return only


def slot(space):
    lines(space, (0, 0), (100, 0))
    lines(space, (0, 40), (100, 40))
    space.add_arc((100, 20), 20, 270, 90)
    space.add_arc((0, 20), 20, 270, 90, dxfattribs={"extrusion": (0, 0, -1)})  # mirrored, as CAD programs do


def bitten(space):
    space.add_lwpolyline([(0, 0, 0), (100, 0, 1), (100, 40, 0), (0, 40, -1)], "xyb", close=True)


def old_polyline(space):
    space.add_polyline2d([(0, 0, 0), (100, 0, 1), (100, 40, 0), (0, 40, -1)], "xyb", close=True)


def ellipses(space):
    space.add_ellipse((5, 7), (60, 80), 0.5)
    space.add_ellipse((5, 7), (10, 0), 0.5)


def parabola(space):
    space.add_open_spline([(0, 0), (60, 120), (120, 0)], degree=2)
    lines(space, (0, 0), (120, 0))


def rational(space):
    space.add_rational_spline([(50, 0), (50, 50), (0, 50)], [1, 0.5**0.5, 1], degree=2)
    lines(space, (50, 0), (0, 0), (0, 50))


def blocks(space):
    space.doc.blocks.new("hole", base_point=(1, 1)).add_circle((1, 1), 2)
    part = space.doc.blocks.new("part")
    bitten(part)
    part.add_blockref("hole", (60, 20), dxfattribs={"xscale": 3, "yscale": 3})
    space.add_blockref("part", (500, 300), dxfattribs={"rotation": 33, "xscale": -1})


def stretched(space):
    space.doc.blocks.new("disc").add_circle((0, 0), 20)
    space.add_blockref("disc", (0, 0), dxfattribs={"xscale": 3, "rotation": 10})


def tiny_washer(space):
    space.add_circle((0, 0), 4)
    space.add_circle((0, 0), 3)


def hairline_slot(space):
    points = [(0, 0, 0), (50, 0, 0.4), (50, 50, 0), (49.98, 50, -0.4), (49.98, 1, 0), (0, 50, 0)]
    space.add_lwpolyline(points, "xyb", close=True)


def many_lines(space):
    turns = [math.tau * at / 1500 for at in range(1500)]
    space.add_lwpolyline([(100 * math.cos(one), 100 * math.sin(one)) for one in turns], close=True)


@pytest.mark.parametrize(
    ("draw", "area"),
    [
        (plate, PLATE),
        (slot, 4000 + math.pi * 400),
        (bitten, 4000),
        (old_polyline, 4000),
        (ellipses, math.pi * (100 * 50 - 10 * 5)),
        (parabola, 2 / 3 * 120 * 60),
        (rational, math.pi * 2500 / 4),
        (blocks, 4000 - math.pi * 36),
        (stretched, math.pi * 60 * 20),
        (tiny_washer, math.pi * 7),
        (hairline_slot, None),
        (many_lines, math.pi * 100**2),
    ],
)
def test_the_polygon_holds_all_of_the_part_and_little_more(read, tmp_path, draw, area):
    drawing = read(draw)
    shape = polygon(drawing.shape)
    assert drawing.area_mm2 == pytest.approx(area or drawing.area_mm2, rel=3e-4)
    assert shape.is_valid
    assert drawing.area_mm2 <= shape.area < 1.01 * drawing.area_mm2
    drawn = [point for one in ezdxf.readfile(tmp_path / "part.dxf").modelspace() for point in points_on(one)]
    cloud = shapely.multipoints(drawn)
    # The shape was moved to the origin. Its box has the drawing's middle, as nearly as the polygon follows it.
    moved = shapely.affinity.translate(
        shape, *(shapely.get_coordinates(cloud.envelope.centroid)[0] - shape.envelope.centroid.coords[0])
    )
    assert shapely.distance(moved, shapely.points(drawn)).max() < 0.004


def test_arcs_stay_arcs_and_the_box_stays_exact(read):
    drawing = read(slot, lambda space: space.add_circle((50, 20), 5))
    outline, hole = ([(one.x_mm, one.y_mm, one.bulge) for one in ring.vertices] for ring in drawing.shape.contours)
    assert sorted(outline) == [(20, 0, 0), (20, 40, 1), (120, 0, 1), (120, 40, 0)]
    assert sorted(hole) == [(65, 20, 1), (75, 20, 1)]
    assert (drawing.length_mm, drawing.width_mm, drawing.pierces) == (140, 40, 2)
    assert drawing.cut_length_mm == pytest.approx(200 + math.pi * 50)


def test_a_spline_that_is_an_arc_becomes_one(read):
    bulges = sorted(one.bulge for one in read(rational).shape.contours[0].vertices)
    assert bulges == [0, 0, pytest.approx(math.tan(math.pi / 8))]


def test_a_closed_spline_through_points_is_smooth(read):
    def draw(space):
        space.add_spline(
            [(50 * math.cos(at * math.pi / 6), 50 * math.sin(at * math.pi / 6)) for at in range(12)]
        ).closed = True

    assert read(draw).area_mm2 == pytest.approx(math.pi * 2500, rel=1e-3)


def test_a_grid_of_blocks_is_written_out(read):
    def draw(space):
        space.doc.blocks.new("hole").add_circle((0, 0), 2)
        space.add_blockref("hole", (100, 20)).grid((2, 3), (30, 20))

    assert read(plate, draw).pierces == 8


@pytest.mark.parametrize("how", [{"version": "R12"}, {"fmt": "bin"}, {"version": "R2018"}], ids=str)
def test_every_form_of_file_is_read(read, how):
    assert read(old_polyline, **how).area_mm2 == pytest.approx(4000)


@pytest.mark.parametrize("seed", range(8))
def test_small_gaps_are_joined_in_any_order(read, seed):
    dice, corners = random.Random(seed), [(0, 0), (200, 0), (200, 60), (120, 100), (0, 100)]
    sides = [dice.sample([one, corners[at - 1]], 2) for at, one in enumerate(corners)]
    sides = [[(x + dice.uniform(-0.03, 0.03), y + dice.uniform(-0.03, 0.03)) for x, y in side] for side in sides]
    drawing = read(lambda space: [lines(space, *side) for side in dice.sample(sides, 5)])
    assert (len(drawing.shape.outline), drawing.area_mm2) == (5, pytest.approx(18_400, rel=1e-3))


def loose_plate(space):
    lines(space, (0, 0), (120, 0), (200, 0), (200, 100), (120, 100), (0, 100), (0, 0))
    space.add_circle((50, 50), 10)


def hidden(space):
    space.doc.layers.add("old").off()
    space.add_circle((150, 50), 9, dxfattribs={"layer": "old"})


def words(space):
    space.add_text("BR-210").set_placement((100, 70))
    space.add_linear_dim((0, -20), (0, 0), (200, 0)).render()


def title_block(space):
    lines(space, (-300, -200), (400, -200), (400, 300), (-300, 300), (-300, -200))
    lines(space, (200, -200), (200, -140), (400, -140))
    lines(space, (200, -170), (400, -170))
    space.add_text("Bracket").set_placement((210, -160))


def boxed_title(space):
    rectangle(space, -50, -100, 420, 297)
    rectangle(space, -30, -90, 390, 277)
    rectangle(space, 240, -85, 110, 30)
    space.add_text("Bracket").set_placement((250, -70))


@pytest.mark.parametrize(
    ("extra", "note"),
    [
        (lambda space: lines(space, (120, 0), (120, 100)), "loose straight lines"),
        (lambda space: lines(space, (90, 0), (90, 100)), "loose straight lines"),
        (lambda space: lines(space, (35, 50), (65, 50)), "loose straight lines"),
        (lambda space: rectangle(space, 110, 0, 20, 100, layer="IV_BEND_DOWN"), 'layer "IV_BEND_DOWN"'),
        (lambda space: space.add_circle((150, 50), 9, dxfattribs={"layer": "Gravur"}), 'layer "Gravur"'),
        (lambda space: space.add_circle((150, 50), 9, dxfattribs={"linetype": "BEND_MARKS"}), "dashed lines"),
        (hidden, 'the hidden layer "old"'),
        (words, "text, dimensions"),
        (lambda space: space.add_circle((50, 50), 16), "countersunk holes"),
        (lambda space: space.add_arc((50, 50), 12, 0, 270), "threads"),
        (title_block, "a frame"),
        (boxed_title, "a frame"),
        (lambda space: rectangle(space, -40, -50, 297, 210), "a frame"),
        (lambda space: rectangle(space, -9, -9, 500, 500, layer="Rahmen"), 'layer "Rahmen"'),
        (loose_plate, ""),
        (plate, ""),
    ],
)
def test_what_is_not_cut_is_left_out_with_a_note(read, extra, note):
    drawing = read(loose_plate, extra)
    assert (drawing.area_mm2, drawing.pierces) == (pytest.approx(PLATE), 2)
    assert note in " ".join(drawing.notes)


def test_a_plate_with_text_and_bend_lines_is_no_frame(read):
    def draw(space):
        rectangle(space, 0, 0, 500, 300)
        rectangle(space, 100, 100, 200, 100)
        lines(space, (0, 25), (500, 25))
        lines(space, (470, 0), (470, 300))
        for place in ((50, 10), (480, 100), (150, 150), (50, 250)):
            space.add_text("UP 90").set_placement(place)

    assert read(draw).area_mm2 == pytest.approx(130_000)


def test_a_bend_line_from_a_hole_does_not_lose_the_hole(read):
    def draw(space):
        lines(space, (0, 0), (90, 0), (200, 0), (200, 100), (90, 100), (0, 100), (0, 0))
        lines(space, (90, 40), (120, 40), (120, 60), (90, 60), (90, 40), (90, 0))
        lines(space, (90, 60), (90, 100))

    assert read(draw).area_mm2 == pytest.approx(20_000 - 600)


def open_plate(space):
    lines(space, (0, 0.5), (0, 100), (200, 100), (200, 0), (0, 0))


def all_apart(space):
    for side in (((1, 0), (199, 0)), ((200, 1), (200, 99)), ((1, 100), (199, 100)), ((0, 1), (0, 99))):
        lines(space, *side)


def hole(space):
    space.add_circle((50, 50), 10)


@pytest.mark.parametrize(
    ("draws", "words"),
    [
        ([open_plate], ["is open between", "(0, 0)", "(0, 0.5)", "0.5 mm"]),
        ([open_plate, hole], ["is open between", "(0, 0.5)"]),
        ([open_plate, hole, title_block], ["is open between", "(0, 0.5)"]),
        ([all_apart, hole], ["is open between", "1.414 mm"]),
        ([plate, lambda space: space.add_arc((150, 50), 10, 0, 350)], ["is open between", "(160, 50)"]),
        ([plate, lambda space: rectangle(space, 300, 0, 50, 50)], ["holds 2 parts", "(300, 0)"]),
        ([plate, title_block, lambda space: rectangle(space, 300, 0, 50, 50)], ["holds 2 parts"]),
        ([plate, lambda space: rectangle(space, 48, 48, 4, 4)], ["several parts", "(48, 48)", "in a hole"]),
        ([plate, lambda space: rectangle(space, 190, 40, 20, 20)], ["two contours meet at (200, "]),
        ([plate, lambda space: rectangle(space, 50, 50, 30, 30)], ["two holes meet"]),
        ([lambda space: lines(space, (0, 0), (90, 90), (90, 0), (0, 90), (0, 0))], ["crosses itself at (45, 45)"]),
        ([loose_plate, lambda space: lines(space, (120, 0), (150, 50), (120, 100))], ["or more meet at (120, "]),
        ([plate, lambda space: lines(space, (0, 0, 0), (0, 0, 30))], ["does not lie flat"]),
        ([words], ["nothing to cut, only text, dimensions"]),
        ([lambda space: rectangle(space, 0, 0, 90, 90, layer="Frame")], ['"Frame"', "layers: {NAME: cut}"]),
        ([plate, lambda space: space.add_blockref("gone", (0, 0))], ['the block "gone"']),
        ([], ["has no lines"]),
    ],
)
def test_a_fault_names_its_place(fault, draws, words):
    message = fault(*draws)
    assert all(word in message for word in words), message


def inches(space):
    rectangle(space, 0, 0, 8, 4)


def test_the_unit_is_the_files_own_unless_that_leaves_a_doubt(read, fault):
    assert read(inches, units=1).length_mm == pytest.approx(203.2)
    assert read(inches, units=5, unit="inch").length_mm == 80
    assert "states no unit, and is read in mm" in read(plate, units=0).notes[0]
    assert "in mm it measures 8 × 4 mm, and in inch 203.2 × 101.6 mm" in fault(inches, units=0)
    assert read(inches, units=0, unit="inch").length_mm == pytest.approx(203.2)
    assert "says that it is in m, which leaves a doubt" in fault(plate, units=6)
    assert read(plate, units=6, unit="mm").area_mm2 == pytest.approx(PLATE)
    assert "(0, 0.5)" in fault(open_plate, units=1)  # as the CAD program shows it


def laughs(space):
    space.doc.blocks.new("0").add_point((0, 0))
    for level in range(1, 15):
        block = space.doc.blocks.new(str(level))
        for _ in range(10):
            block.add_blockref(str(level - 1), (0, 0))
    space.add_blockref("14", (0, 0))


def own_block(space):
    space.doc.blocks.new("self").add_blockref("self", (1, 1))
    space.add_blockref("self", (0, 0))


def scribble(space, count=3000):
    dice = random.Random(1)
    space.add_lwpolyline([(dice.uniform(0, 900), dice.uniform(0, 900)) for _ in range(count)], close=True)


def vast_grid(space):
    space.doc.blocks.new("none")
    space.add_blockref("none", (0, 0)).grid((30_000, 30_000), (1, 1))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (laughs, "limit of 5,000 entities"),
        (vast_grid, "limit of 5,000 entities"),
        (own_block, "holds itself"),
        (lambda space: space.add_circle((0, 0), 1e9), "limit of 20,000 points"),
        (lambda space: space.add_ellipse((0, 0), (1e9, 0), 0.5), "limit of 20,000 points"),
        (lambda space: space.add_lwpolyline([(0, 0, 1e200), (9, 0, 0)], "xyb"), "limit of 20,000 points"),
        (lambda space: space.add_line((0, 0), (math.inf, 0)), "no number"),
        (lambda space: space.add_spline([(at, at % 2) for at in range(600)]), "500 fit points"),
        (scribble, "thousands of lines across each other"),
        (lambda space: scribble(space, 1000), "crosses itself"),
    ],
)
def test_a_small_file_cannot_stand_for_endless_work(fault, monkeypatch, draw, cause):
    monkeypatch.setattr(limits, "DRAWING_ENTITIES", 5_000)
    monkeypatch.setattr(limits, "DRAWING_POINTS", 20_000)
    assert cause in fault(draw)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[: data.index(b"CIRCLE")], "is cut short"),
        (lambda data: data.replace(b"\n50.0\n", b"\n50,5\n", 1), "a number that cannot be read near line"),
        (lambda data: b"AC1032" + data, "is a DWG file"),
        (lambda data: b"%PDF", "is not a DXF file"),
        (lambda data: data + b" " * limits.DRAWING_BYTES, "larger than the limit"),
    ],
)
def test_a_spoilt_file_is_never_read_in_part(tmp_path, spoil, cause):
    path = save(tmp_path / "part.dxf", plate)
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(TableError, match=cause):
        read_drawing(path)


def test_a_bare_file_of_a_small_exporter_is_read(tmp_path):
    corners = "".join(f"10 {x} 20 {y} " for x, y in ((0, 0), (80, 0), (0, 60)))
    tags = f"0 SECTION 2 ENTITIES 0 LWPOLYLINE 8 0 90 3 70 1 {corners} 0 ENDSEC 0 EOF"
    (path := tmp_path / "part.dxf").write_text("\n".join(tags.split()))
    assert read_drawing(path).area_mm2 == 2400


@pytest.mark.parametrize("ending", [b"\r", b"\r\n", b"  \n"])
def test_lines_may_end_in_any_way(tmp_path, ending):
    path = save(tmp_path / "part.dxf", plate)
    path.write_bytes(b"".join(line + ending for line in path.read_bytes().splitlines()))
    assert read_drawing(path).area_mm2 == pytest.approx(PLATE)
