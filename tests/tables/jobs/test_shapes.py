"""What columns and rows mean: routes, ERP exports, parts and cut lists."""

import pytest

from sheetshop.v1.problem_pb2 import Job, Operation
from tests.shops import EXAMPLES
from tests.tables.files import SHOP, as_workbook

EVERYTHING = {
    "id": "B",
    "material": "S355",
    "thicknessMm": 4,
    "quantity": 3,
    "partAreaMm2": 15000,
    "partLengthMm": 200,
    "partWidthMm": 100,
    "releaseTime": "2027-01-04T00:00:00Z",
    "dueTime": "2027-01-05T23:59:59Z",
    "weight": 0,
    "deadlineTime": "2027-01-06T23:59:59Z",
    "afterJobIds": ["A,1", "C"],
    "splittable": True,
    "grainLocked": True,
    "operations": [
        {"workCenterId": "laser", "duration": "90s", "transferDuration": "7200s", "doneQuantity": 2},
        {
            "workCenterId": "bending",
            "machineDurations": {"brake-1": "300s", "brake-2": "450s"},
            "setupClass": "V8",
            "doneQuantity": 0,
        },
    ],
}
JOB_HEADERS = "Order|Material|Thickness|Qty|Area (cm²)|Length|Width|Release|Due|Weight|Deadline|After|Splittable|Grain"
JOB_CELLS = "B|S355|4|3|150|200|100|2027-01-04|2027-01-05|0|2027-01-06|A,1; C|yes|x"
PARTS = "Item Code,Material,Thickness,Length,Width\nBR-1,S355,4,200,100\nBOLT,,n/a,,\n"


def route(job):
    return [(one["workCenterId"], one.get("duration") or one["machineDurations"]) for one in job["operations"]]


def test_the_example_has_every_field_of_a_job():
    """The others have tests of their own."""
    assert {*EVERYTHING, "labels", "shapeId"} == {field.json_name for field in Job.DESCRIPTOR.fields}
    assert {key for one in EVERYTHING["operations"] for key in one} | {
        "needs",
        "setupDuration",
        "transferQuantity",
    } == {f.json_name for f in Operation.DESCRIPTOR.fields}


def test_a_row_for_each_job_can_say_everything(importer):
    table = f"""{JOB_HEADERS}|Laser (min/pc)|Laser transfer (h)|brake-1 (min)|Brake 2 (min)|Setup class|Welding (s)\
|Laser done
{JOB_CELLS}|0.5|2|5|7.5|V8||2
A,1{"|" * 19}1|
C{"|" * 19}1|"""
    assert importer.jobs(table)[0] == EVERYTHING


def test_a_row_for_each_operation_can_say_everything(importer):
    table = f"""{JOB_HEADERS}|Step|Work centre|Time (min)|Machines|Transfer (h)|Setup class|Done
{JOB_CELLS}|20|Bending|5|brake-1, brake-2: 7,5||V8|
A,1{"|" * 15}Welding|1||||
C{"|" * 15}Welding|1||||
B{"|" * 14}10|LASER|1.5||2||2"""
    assert importer.jobs(table)[0] == EVERYTHING


def test_a_route_follows_the_columns_and_may_come_back(importer):
    table = "Order,Welding (s),Bending (s),Welding (s)\nA,1,2,3\nB,-,0,3"
    first, second = importer.jobs(table)
    assert route(first) == [("welding", "1s"), ("bending", "2s"), ("welding", "3s")]
    assert route(second) == [("bending", "0s"), ("welding", "3s")]
    assert route(importer.jobs(table, "skipZeroTimes: yes")[1]) == [("welding", "3s")]
    assert route(importer.jobs(table, "routeOrder: shop")[0]) == [
        ("bending", "2s"),
        ("welding", "1s"),
        ("welding", "3s"),
    ]


def test_an_erpnext_export(importer):
    table = """\
ID,Status,Item To Manufacture,Item Name,Qty To Manufacture,Expected Delivery Date,ID (Operations),\
Operation (Operations),Workstation (Operations),Status (Operations),Time (Operations),Item Code (Required Items)
MFG-WO-2027-00001,Not Started,BR-1,Bracket,12.0,14-01-2027,a1,Cut,Laser,Pending,1.5,SHEET
,,,,,,a2,Bending,,Pending,2,BOLT
,,,,,,a3,Weld,Welder 1,Pending,3,NUT
,,,,,,,,,,,PAINT
MFG-WO-2027-00002,Cancelled,GONE,Old,1.0,15-01-2027,a4,Cut,Laser,Pending,1,SHEET
"""
    (job,) = importer.jobs(table, "skipStatuses: cancelled", parts=PARTS)
    assert (job["id"], job["quantity"], job["material"], job["partWidthMm"]) == ("MFG-WO-2027-00001", 12, "S355", 100)
    assert job["dueTime"] == "2027-01-14T23:59:59Z"
    assert route(job) == [("laser", "90s"), ("bending", "120s"), ("welding", {"welder-1": "180s"})]
    notes = importer.notes(table, "skipStatuses: cancelled", parts=PARTS)
    assert "only ignored columns are filled (row 5)" in notes
    assert 'status is "Cancelled" (row 6)' in notes
    assert (
        importer.fault(table, parts=PARTS)
        == 'jobs.csv, row 6, column C (Item To Manufacture): parts.csv has no item "GONE"'
    )


def test_an_odoo_export(importer):
    files = {"shop": EXAMPLES / "shop.yaml", "parts": EXAMPLES / "erp-parts.csv"}
    job = importer.jobs(EXAMPLES / "erp-orders.csv", **files)[1]
    assert (job["id"], job["quantity"], job["partLengthMm"]) == ("WH/MO/00042", 4, 1150)
    assert (job["dueTime"], "deadlineTime" in job) == ("2027-01-05T11:00:00Z", False)
    assert route(job) == [("laser", "750s"), ("bending", "1800s"), ("welding", "10800s")]
    assert "(--parts)" in importer.fault(EXAMPLES / "erp-orders.csv", shop=files["shop"])


def test_a_jobs_own_cell_beats_the_parts_which_may_be_a_sheet_beside_it(importer):
    rows = [["Order", "Item", "Material", "Laser (s)"], ["A", "br-1", "DC01", 1], ["B", "BR-1", None, 1]]
    book = as_workbook(rows, Parts=[line.split(",") for line in PARTS.splitlines()])
    assert [(job["material"], job["thicknessMm"]) for job in importer.jobs(book)] == [("DC01", 4), ("S355", 4)]


def test_faults_of_parts_are_in_the_table_of_parts(importer):
    parts = f"{PARTS}BR-1,S355,5,200,100\n00123,S355,4,200,100\nBR-2,S355,4,200,"
    faults = importer.faults("Order,Item,Laser (s)\nA,BR-1,1\nB,123,1\nC,BR-2,1", parts=parts)
    assert "leading zeros" in faults[0]
    assert faults[1:] == [
        'parts.csv, row 4, column C (Thickness): differs from row 2, which is also "BR-1"',
        "parts.csv, row 6, column E (Width): the width is missing, and the part is cut from a sheet",
    ]


def test_a_mapping_covers_other_headers(importer):
    table = "Zlecenie;Termin;Giecie (h);Weight;Customer\nA;2027-01-04;1;70;x"
    columns = "columns: {zlecenie: Order, Termin: Hard deadline, Giecie: bending, Weight: ignore}"
    assert "`columns`" in importer.fault("Zlecenie;Giecie\nA;1")
    assert importer.jobs(table, columns) == [
        {
            "id": "A",
            "deadlineTime": "2027-01-04T23:59:59Z",
            "operations": [{"workCenterId": "bending", "duration": "3600s"}],
        }
    ]
    assert "ignored columns: E (Customer)" in importer.notes(table, columns)


def test_a_mass_is_no_priority(importer):
    assert "weight" not in importer.jobs("Order,Weight (kg),Total (min),Welding (s)\nA,70,1,1")[0]


def test_a_bare_cut_list_is_nested_as_rectangles(importer):
    table = "Length,Width,Copies,Label,Enabled\n795 mm,400,2,Side,true\n500,300,1,Side,true\n90,90,1,,\n1,1,1,Old,false"
    shop = "sheetTypes: [{id: full, lengthMm: 3000, widthMm: 1500, material: DC01, thicknessMm: 2}]"
    problem = importer.problem(table, shop=shop)
    assert problem["nesting"] == {"mode": "NESTING_MODE_RECTANGLES"}
    assert [job["id"] for job in problem["jobs"]] == ["Side", "Side (row 3)", "row 4"]
    assert problem["jobs"][0] == {
        **{"id": "Side", "material": "DC01", "thicknessMm": 2, "quantity": 2, "splittable": True},
        **{"partLengthMm": 795, "partWidthMm": 400, "operations": [{"workCenterId": "cutting", "duration": "0s"}]},
    }
    assert "not enabled (row 5)" in importer.notes(table, shop=shop)
    assert "needs the sizes of the sheets; give a shop file (--shop)" in importer.fault(table, shop=None)


def test_a_cut_list_must_choose_among_several_materials(importer):
    shop = SHOP.replace("1500}", "1500, material: A}, {id: b, lengthMm: 9, widthMm: 9, material: B}")
    assert "no column for the material" in importer.fault("Width,Height\n5,5", shop=shop)
    assert importer.jobs("Width,Height,Material\n5,6,B", shop=shop)[0]["partLengthMm"] == 6


def test_every_fault_comes_at_once_with_its_cell(importer):
    table = """Order,Material,Thickness,Length,Width,Due,After,Laser (min)
A,S355,four,1,1,,,1
A,S355,4,1,1,someday,,1
,S355,4,1,1,,,1
C,,4,1,1,,Z,1
D,S355,4,1,1,,,
E,S355,1,5,1,1,,,1"""
    assert [fault.removeprefix("jobs.csv, ").partition(": ")[0] for fault in importer.faults(table)] == [
        "row 2, column C (Thickness)",
        "row 3, column A (Order)",
        "row 3, column F (Due)",
        "row 4, column A (Order)",
        "row 5, column B (Material)",
        "row 5, column G (After)",
        "row 6, column A (Order)",
        "row 7",
    ]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Order,Welding (s),Bendng (min)\nA,1,2", 'has no work centre "Bendng" (did you mean "bending"?)'),
        ("Order,Welding (s),Bending (ms)\nA,1,2", "column C (Bending (ms)): names a work centre, but its unit"),
        ("Order,Qty,Qty,Welding (s)\nA,1,2,1", "column C (Qty): means the same as column B"),
        ("Order,Workstation\nA,Laser", "no column for the operations' times"),
        ("Order,Workstation,Time (s)\nA,Paint,1", 'row 2, column B (Workstation): the shop has no work centre "Paint"'),
        ("Order,Workstation,Time (s)\nA,Welding,", "row 2, column C (Time (s)): is empty"),
        ("Order,Workstation,Time (s)\nA,Welding,1\n,,1", "row 3, column B (Workstation): is empty"),
        ("Order,Workstation,Time (s)\n,Welding,1", "row 2, column A (Order): is empty"),
        ("Order,Qty,Workstation,Time (s)\nA,1,Welding,1\n,2,Welding,1", "row 3, column B (Qty): differs from row 2"),
        ("Order,Workstation,Machine,Time (s)\nA,Welding,brake-1,1", '"welding" has no machine "brake-1"'),
        ("Order,Workstation,Time (min),Tool\nA,Welding,1,\n,Welding,1,5,\n,Welding,1,", "row 3: has 5 cells"),
    ],
)  # fmt: skip
def test_nothing_is_lost_in_silence(importer, table, cause):
    assert cause in importer.fault(table)


def test_a_fault_that_many_rows_share_hides_no_other(importer):
    rows = "".join(f"J{number},Paint,1\n" for number in range(1500))
    faults = importer.faults(f"Order,Workstation,Time (s)\n{rows}Z,Welding,x")
    assert faults[-2].endswith("(and 1,480 more like it)")
    assert "row 1502, column C" in faults[-1]
