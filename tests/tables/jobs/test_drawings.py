"""Tables that name drawings, and cutting times from speeds."""

import math

import pytest

from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_tables import TableError, read_table
from sheetshop_tables.vocabulary.language_files import LANGUAGES, split
from tests.tables.drawings.sketches import lines, plate, rectangle, save
from tests.tables.files import SHOP

HEAD = "Order,Material,Thickness,Qty,Drawing,Laser (min)\n"
SPEEDS = f"""{SHOP}cuttingSpeeds:
  - {{material: s355, thickness: 4, speed: 3 m/min, pierce: 0.5 s}}
  - {{material: S355, thickness: 8, speed: 25 mm/s}}
"""
PLATE_SECONDS = (600 + 20 * math.pi) / 50 + 2 * 0.5


@pytest.fixture(autouse=True)
def _plate(tmp_path):
    save(tmp_path / "Plate.DXF", plate)


def test_jobs_share_the_shape_of_their_file_however_they_spell_it(importer):
    rows = "A,S355,4,2,plate.dxf,1\nB,S355,4,1,PLATE,1\nC,S355,4,1,C:\\CAD\\Plate.dxf,1"
    problem = importer.problem(HEAD + rows)
    assert [shape["id"] for shape in problem["shapes"]] == ["Plate.DXF"]
    assert [job["shapeId"] for job in problem["jobs"]] == ["Plate.DXF"] * 3
    assert "partLengthMm" not in problem["jobs"][0]
    assert problem["nesting"] == {"mode": "NESTING_MODE_SHAPES"}


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_column_is_known_in_every_language(importer, code):
    for header in split(LANGUAGES[code]["headers"]["drawing"]):
        assert importer.jobs(f"{header},Qty\nplate,2")[0]["shapeId"] == "Plate.DXF"


def test_a_table_of_parts_may_name_them(importer):
    parts = "Item,Material,Thickness,DXF\nP1,S355,4,plate\nP2,S355,4,gone.dxf\n"
    assert importer.jobs("Order,Item,Laser (min)\nA,P1,3", parts=parts)[0]["shapeId"] == "Plate.DXF"
    fault = importer.fault("Order,Item,Laser (min)\nA,P2,3", parts=parts)
    assert fault.startswith('parts.csv, row 3, column D (DXF): there is no DXF file "gone.dxf"')


def test_no_name_leads_out_of_a_given_folder(importer, tmp_path):
    save(tmp_path / "cad" / "sub" / "a.dxf", plate)
    (tmp_path / "tables").mkdir()
    shop = importer.write("shop.yaml", SHOP)

    def read(name, **more):
        return read_table(importer.write("tables/jobs.csv", f"{HEAD}A,S355,4,1,{name},1"), shop, **more)

    assert read("sub\\a", drawings=tmp_path / "cad").problem.shapes
    for name in ("../plate.dxf", tmp_path / "Plate.DXF"):
        assert read(name).problem.shapes
        with pytest.raises(TableError, match="there is no DXF file"):
            read(name, drawings=tmp_path / "cad")
    with pytest.raises(TableError, match="is not a folder"):
        read("a", drawings=tmp_path / "none")


@pytest.mark.parametrize("cell", ["D-1001", "gone.dxf"])
def test_drawing_numbers_beside_sizes_stay_labels(importer, cell):
    table = f"Order,Drawing,Length,Width\nA,{cell},30,20"
    assert importer.jobs(table)[0]["partLengthMm"] == 30
    assert importer.labels(table) == [{"Drawing": cell}]


def test_one_missing_file_among_others_is_never_cut_as_a_rectangle(importer):
    fault = importer.fault("Order,DXF,Length,Width\nA,plate,200,100\nB,plat.dxf,30,20")
    assert fault.startswith("jobs.csv, row 3, column B (DXF)")
    assert 'did you mean "Plate.DXF"' in fault


def test_a_fault_names_the_cell_the_file_and_the_place(importer, tmp_path):
    save(tmp_path / "open.dxf", lambda space: lines(space, (0, 1), (0, 90), (90, 0), (0, 0)))
    fault = importer.fault(HEAD + "A,S355,4,1,open,1")
    assert fault.startswith("jobs.csv, row 2, column E (Drawing): open.dxf: an outline is open between (0, ")
    imported = importer.read(HEAD + "A,S355,4,1,plate,1")
    assert imported.locate(Fault(field="shapes[0].outline", description="shapes[0]: bad")).file.endswith("Plate.DXF")
    assert imported.locate(Fault(field="jobs[0].shapeId")).column == "E (Drawing)"
    assert imported.locate(Fault(field="jobs[0]", description="fits no sheet type")).column == "E (Drawing)"


def test_the_tables_size_or_a_setting_settles_the_unit(importer, tmp_path):
    save(tmp_path / "a.dxf", lambda space: rectangle(space, 0, 0, 40, 10), units=0)

    def length(*arguments):
        return max(point.get("xMm", 0) for point in importer.problem(*arguments)["shapes"][0]["outline"])

    assert length("DXF,Qty\na,1") == 40
    assert length("DXF,Length,Width\na,1016,254") == length("DXF,Qty\na,1", "units: {drawing: in}") == 1016
    assert "leaves a doubt" in importer.fault("DXF,Qty\na,1", "units: {length: inch}")
    assert "a.dxf is 40.0 × 10.0 mm, which counts" in importer.notes("DXF,Length,Width\na,50,10")


def test_a_setting_says_which_layers_are_cut(importer, tmp_path):
    save(tmp_path / "a.dxf", plate, lambda space: space.add_circle((150, 50), 5, dxfattribs={"layer": "Logo"}))
    assert len(importer.problem("DXF,Qty\na,1")["shapes"][0]["holes"]) == 2
    assert len(importer.problem("DXF,Qty\na,1", "layers: {logo: ignore}")["shapes"][0]["holes"]) == 1


def test_a_grain_along_the_width_turns_the_shape(importer):
    problem = importer.read("Order,DXF,Grain\nA,plate,length\nB,plate,width").problem
    assert [max(point.x_mm for point in shape.outline) for shape in problem.shapes] == [200, 100]
    assert [(one.x_mm, one.y_mm) for one in problem.shapes[1].contours[1].vertices] == [(50, 60), (50, 40)]


@pytest.mark.parametrize(
    "table",
    [
        HEAD + "A,S355,4,10,plate,",
        "Order,Material,Thickness,Qty,Drawing\nA,S355,4,10,plate",
        "Order,Material,Thickness,Qty,Drawing,Bending (min)\nA,S355,4,10,plate,5",
        "Order,Material,Thickness,Qty,Drawing,Work centre,Time (min)\nA,S355,4,10,plate,laser,\nA,,,,,bending,5",
        "Order,Material,Thickness,Qty,Drawing,Work centre,Time (min)\nA,S355,4,10,plate,bending,5",
    ],
)
def test_a_missing_cutting_time_comes_from_the_speeds(importer, table):
    cutting = importer.jobs(table, shop=SPEEDS)[0]["operations"][0]
    assert cutting == {"workCenterId": "laser", "duration": f"{math.ceil(10 * PLATE_SECONDS)}s"}


def test_the_tables_own_time_wins(importer):
    assert importer.jobs(HEAD + "A,S355,4,10,plate,7", shop=SPEEDS)[0]["operations"][0]["duration"] == "420s"


def test_a_rectangle_is_cut_around_at_the_speed_of_the_next_thicker_sheet(importer):
    table = "Order,Material,Thickness,Qty,Length,Width,Bending (min),Laser done\nA,S355,5,2,200,100,5,1"
    cutting = importer.jobs(table, shop=SPEEDS)[0]["operations"][0]
    assert cutting == {"workCenterId": "laser", "duration": "48s", "doneQuantity": 1}
    assert '"S355" of 5 mm is cut at the speed for 8 mm' in importer.notes(table, shop=SPEEDS)


def test_each_machine_may_have_its_own_speed(importer):
    shop = SPEEDS.replace("[laser-1]", "[old, new]") + "  - {machine: new, speed: 100 mm/s}\n"
    cutting = importer.jobs(HEAD + "A,S355,8,1,plate,", shop=shop)[0]["operations"][0]
    assert cutting["machineDurations"] == {"old": "27s", "new": "7s"}


def test_no_time_is_made_up(importer):
    assert 'cuttingSpeeds have none for "S355" of 10 mm' in importer.fault(HEAD + "A,S355,10,1,plate,", shop=SPEEDS)
    table = "Order,Material,Thickness,Drawing,Bending (min)\nA,S355,4,plate,5"
    assert "no column for the cutting times, such as laser (min); `cuttingSpeeds`" in importer.fault(table)
