"""The commands that read tables, as real processes."""

import json
import re
import shlex

import pytest

from check_result import check as reference_check
from sheetshop_tables import read_table
from tests.servers import sheetshop
from tests.shops import EXAMPLES, ROOT
from tests.tables.files import SAMPLE_PROBLEM, SAMPLE_SHOP, SAMPLES, SHOP, Importer, as_workbook

HEADER = ["Order", "Material", "Thickness", "Length", "Width", "Due", "Laser (min)", "Welding (h)"]


@pytest.fixture
def importer(tmp_path):
    return Importer(tmp_path)


def test_import_prints_the_problem_and_tells_the_rest():
    done = sheetshop("import", SAMPLES / "jobs-wide.csv", "--shop", SAMPLE_SHOP)
    problem = json.loads(done.stdout)
    assert {name for job in problem["jobs"] for name in job.pop("labels")} == {"Customer"}
    assert problem == SAMPLE_PROBLEM
    read, ignored = done.stderr.replace(str(SAMPLES / "jobs-wide.csv"), "jobs.csv").splitlines()
    assert read.startswith('note: jobs.csv: read A "Work order" as Job, B "Material" as Material, ')
    assert '"Bending (min)" as bending time in min' in read
    assert ignored == "note: jobs.csv: ignored columns: P (Customer); their texts travel as labels"


def test_what_init_writes_plans_as_it_says_and_is_never_overwritten(server, tmp_path):
    folder = tmp_path / "my shop"
    _, *advice = shlex.split(sheetshop("init", folder).stdout.splitlines()[-1])
    done = sheetshop(*advice, "--generations", 2, "--server", server.address, "--json")
    assert (done.returncode, "warning" in done.stderr) == (0, False), done.stderr
    assert json.loads(done.stdout)["schedules"][0]["sheets"][0]["parts"][0]["placements"]
    (folder / "shop.yaml").unlink()
    (folder / "jobs.xlsx").write_text("mine")
    again = sheetshop("init", cwd=folder)
    assert (again.returncode, again.stderr.splitlines()[0]) == (2, "jobs.xlsx: exists already")
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("jobs.xlsx", "mine")]


def test_a_cut_list_is_nested_and_its_plan_can_be_scored_and_planned_again(server, importer):
    shop = importer.write("shop.yaml", "sheetTypes: [{id: full, lengthMm: 3000, widthMm: 1500}]")
    table, flags = EXAMPLES / "cut-list.csv", ["--shop", shop, "--server", server.address]
    plan = importer.write("plan.json", sheetshop("solve", table, *flags, "--generations", 30, "--json").stdout)
    result = json.loads(plan.read_text())
    problem = importer.problem(table, shop=shop) | {"startTime": result["schedules"][0]["tasks"][0]["startTime"]}
    faults, front = reference_check(problem, result)
    assert (faults, front[0]["sheetCount"]) == ([], 2)  # 7.86 m² of parts, on sheets of 4.5 m²
    assert sheetshop("evaluate", table, plan, *flags).stdout.startswith("0 broken rules: 2 sheets")
    assert sheetshop("replan", table, plan, *flags, "--generations", 1).returncode == 0


@pytest.mark.parametrize("command", ["solve", "validate"])
def test_the_readers_and_the_servers_faults_come_together(server, importer, command):
    rows = [HEADER, ["A", "S355", 4, 100, 3200, None, 1], ["B", "S355", 4, "long", 100, None, 1]]
    importer.write("jobs", as_workbook(rows))
    importer.write("shop.yaml", SHOP.replace("[welder-1]", "[]"))
    done = sheetshop(command, "jobs.xlsx", "--shop", "shop.yaml", "--server", server.address, cwd=importer.folder)
    assert done.returncode == 2
    assert [line for line in done.stderr.splitlines() if not line.startswith("note: ")] == [
        'jobs.xlsx, sheet "Orders", row 3, column D (Length): "long" is not a length, such as 795 or 795 mm',
        "shop.yaml, line 6: workCenters[2].machines (welding): a work centre needs at least one machine",
        'jobs.xlsx, sheet "Orders", row 2, column E (Width): job "A": 100 × 3200 mm fits no sheet type of S355 4 mm',
    ]


def test_the_servers_faults_and_warnings_are_found_in_their_cells(client, importer):
    table = """Order,Item,Due,After,Workstation,Time (h)
A,P1,2020-01-01,B,Welding,9000
,,,,Laser,1
B,P2,,A,Laser,1"""
    imported = importer.read(table, parts="Item,Material,Thickness,Length,Width\nP1,S355,4,9,9\nP2,S355,4,4000,9")
    found = client.validate(imported.problem)
    places = [imported.locate(fault) for fault in (*found.errors, *found.warnings)]
    assert {(fault.file.rpartition("/")[2], fault.row, fault.column) for fault in places} == {
        ("jobs.csv", 2, "F (Time (h))"),
        ("jobs.csv", 3, "E (Workstation)"),
        ("parts.csv", 3, "D (Length)"),
        ("jobs.csv", 2, "D (After)"),
        ("jobs.csv", 2, "C (Due)"),
    }
    assert not any("jobs[" in fault.message for fault in places)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([EXAMPLES / "jobs.csv"], "needs a shop file (--shop)"),
        ([EXAMPLES / "small.json", "--shop", SAMPLE_SHOP], "and --drawings go with a table"),
    ],
)
def test_a_table_and_its_shop_go_together(arguments, cause):
    done = sheetshop("validate", *arguments)
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize(("jobs", "parts"), [("jobs.csv", None), ("erp-orders.csv", EXAMPLES / "erp-parts.csv")])
def test_the_examples_are_valid(client, jobs, parts):
    found = client.validate(read_table(EXAMPLES / jobs, EXAMPLES / "shop.yaml", parts).problem)
    assert (found.errors, found.warnings) == ([], [])


def test_the_python_in_the_manual_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/integrator/python.md").read_text(), re.DOTALL)
    (block,) = [block for block in blocks if "read_table" in block]
    exec(block, {})
    assert "7 jobs" in capsys.readouterr().out
