import copy
import csv
import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict

import extend_shop
from make_shop import make_problem, stamp
from sheetshop.v1.run_pb2 import Options
from sheetshop_cli.main import main
from sheetshop_cli.output.folders import replace_files
from sheetshop_solver import Algorithm
from tests.papers.plans import PROBLEM, SCHEDULE, solved
from tests.servers import COMMAND, PATIENCE, eventually
from tests.shops import center, job, message, operation, shop

# On one sheet A is ten minutes late, which is what the baseline does. On two it is on time.
TRADE = shop(
    [center("laser", sheets=True)],
    [job(name, operation("laser", 600), share=0.4, due=due) for name, due in (("A", 600), ("B", 9000))],
)
LAYOUTS = [f"{kind}/sheet-00{n}-S{n}.{kind}" for kind in ("dxf", "svg") for n in (1, 2)]


@pytest.fixture(scope="module")
def result():
    return MessageToDict(solved(TRADE, Algorithm.GDE3))


@pytest.fixture
def command(server, tmp_path, monkeypatch, capsys):
    """Runs in a folder of its own. Returns the exit status and all that was said."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", os.environ | {"SHEETSHOP_SERVER": server.address})

    def run(*arguments):
        status = main(list(arguments))
        return status, "".join(capsys.readouterr()[: 1 if "--json" in arguments else 2])

    return run


@pytest.fixture
def export(command):
    def run(problem, schedule, *flags):
        Path("problem.json").write_text(json.dumps(problem))
        Path("plan.json").write_text(json.dumps(schedule))
        return command("export", "problem.json", *flags, "plan.json")

    return run


def contents(folder="papers"):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def files():
    return sorted(name for name, content in contents().items() if content)


def cells(heading):
    with open("papers/tasks.csv", newline="") as file:
        return [row[heading] for row in csv.DictReader(file)]


def test_all_papers_are_written_and_the_pick_is_stated(export, result):
    status, said = export(TRADE, result)
    assert status == 0
    assert "Of 2 schedules, 1 is the least late one that wastes no more than due-date order" in said
    assert "by area only" in said
    assert files() == [LAYOUTS[0], "plan.xlsx", "report.html", LAYOUTS[2], "tasks.csv"]


def test_the_pick_spends_what_the_baseline_would(export, result):
    generous = result | {"baseline": result["schedules"][1] | {"id": "baseline"}}
    export(TRADE, generous, "--format", "csv")
    assert set(cells("schedule_id")) == {"2"}


def test_with_cost_as_the_objective_the_pick_goes_by_cost(export):
    problem = TRADE | {"sheetTypes": [TRADE["sheetTypes"][0] | {"price": 10}]}
    result = MessageToDict(solved(problem, Algorithm.GDE3))
    result["run"]["options"]["objectives"] = ["OBJECTIVE_COST", "OBJECTIVE_TARDINESS"]
    assert "1 is the least late one that costs no more than due-date order" in export(problem, result)[1]


def test_the_lists_for_people_suppliers_and_the_buyer(export):
    problem = extend_shop.works(make_problem(12, "mixed", "spread", 1, plant=True)) | {"currency": "EUR"}
    result, flags = MessageToDict(solved(problem)), ["--format", "people,suppliers,orders", "--person"]
    assert "the plan has no person 'nobody'" in export(problem, result, *flags, "nobody")[1]
    assert export(problem, result, *flags, "operator-2")[0] == 0
    assert files() == ["orders.html", "people.html", "suppliers.html"]
    assert contents()["people.html"].count(b"<h3>") == 1


def test_a_printed_front_names_its_currency_and_a_person_who_is_the_bottleneck(command):
    needs = [{"skill": "welder"}]
    centers = [center(name, needs=needs) | {"machines": [{"id": name, "costPerHour": 60}]} for name in "ab"]
    jobs = [job(name, operation(name, 600), due=0) for name in "ab"]
    problem = shop(centers, jobs, resources=[{"id": "welder-1", "skills": ["welder"]}], currency="EUR")
    Path("problem.json").write_text(json.dumps(problem))
    said = command("solve", "problem.json", "--generations", "1")[1]
    assert ("Cost, EUR" in said, " 20.00" in said, "The bottleneck is welder-1" in said) == (True, True, True)


def test_a_printed_re_plan_says_who_takes_over(command):
    people = [{"id": name, "skills": ["welder"]} for name in ("first", "second")]
    problem = shop([center("weld", needs=[{"skill": "welder"}])], [job("A", operation("weld", 600), due=0, release=60)])
    Path("plan.json").write_text(json.dumps(MessageToDict(solved(problem | {"resources": people[:1]}))))
    Path("problem.json").write_text(json.dumps(problem | {"resources": people[1:]}))
    said = command("replan", "problem.json", "plan.json", "--now", stamp(0), "--generations", "1")[1]
    assert ("It gives 1 task to another person or tool:" in said, "now with second" in said) == (True, True)


def test_schedule_formats_and_zone_can_be_chosen(export, result):
    flags = ["--schedule-id", "baseline", "--format", "csv,SVG", "--time-zone", "Asia/Tokyo"]
    assert export(TRADE, result, *flags)[1].startswith("Due-date order: 1 sheet")
    assert files() == [LAYOUTS[2], "tasks.csv"]
    assert cells("start_time")[0] == "2027-01-04T14:00:00+09:00"


def test_earlier_papers_are_replaced_only_on_request_and_leave_no_stale_layout(export, result):
    export(TRADE, result, "--schedule-id", "2")
    Path("papers/dxf/mine.dxf").write_text("mine")
    before = contents()
    status, said = export(TRADE, result)
    assert (status, contents()) == (2, before)
    assert "already holds plan.xlsx, tasks.csv, report.html and 4 more" in said
    status, said = export(TRADE, result, "--overwrite", "--format", "dxf")
    assert (status, before.keys() ^ contents().keys()) == (0, {LAYOUTS[1]})
    assert "also holds plan.xlsx" in said


def test_a_failure_midway_changes_nothing(export, result):
    export(TRADE, result, "--format", "csv")
    Path("papers/dxf").write_text("in the way")
    before = contents()
    status, said = export(TRADE, result, "--overwrite", "--schedule-id", "2")
    assert (status, contents()) == (1, before)
    assert "papers/dxf: cannot be written: It is not a folder. Nothing was changed." in said


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    def papers():
        yield "a", b"new"
        (tmp_path / "b").write_bytes(b"theirs")
        yield "b", b"new"

    with pytest.raises(FileExistsError):
        replace_files(tmp_path, papers())
    assert contents(tmp_path) == {"b": b"theirs"}


def test_files_are_not_written_in_a_private_folder_whose_access_list_windows_would_give_them(tmp_path):
    def papers():
        yield "a", b"new"
        assert {path.stat().st_mode for path in tmp_path.rglob("*") if path.is_dir()} == {usual.stat().st_mode}

    (usual := tmp_path / "usual").mkdir()
    assert replace_files(tmp_path, papers()) == [tmp_path / "a"]


def test_a_command_that_is_stopped_leaves_nothing(tmp_path):
    problem = make_problem(150, "mixed", "spread", 1, plant=True)
    (tmp_path / "problem.json").write_text(json.dumps(problem))
    (tmp_path / "plan.json").write_text(json.dumps(MessageToDict(solved(problem).baseline)))
    with subprocess.Popen([*COMMAND, "export", "problem.json", "plan.json", "--out", "a/b"], cwd=tmp_path) as process:
        eventually(lambda: process.poll() is not None or list(tmp_path.glob("a/b/*/new/0")))
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE) == 1
    assert sorted(contents(tmp_path)) == ["plan.json", "problem.json"]


def test_a_schedule_of_another_problem_is_refused(export, result):
    status, said = export(PROBLEM, result, "--allow-broken")
    assert (status, Path("papers").exists()) == (2, False)
    assert "plan.json: does not belong to problem.json:\n  job B is not cut once and whole" in said


def test_a_schedule_that_breaks_rules_is_written_only_on_request(export, result):
    slower = copy.deepcopy(TRADE)
    slower["jobs"][0]["operations"][0]["duration"] = "700s"
    status, said = export(slower, result)
    assert (status, Path("papers").exists()) == (3, False)
    assert "plan.json: breaks 1 rule of problem.json" in said
    assert export(slower, result, "--allow-broken", "--format", "csv")[0] == 3
    assert set(cells("broken_rules")) == {"1"}


def test_a_changed_due_time_is_noticed_and_the_true_figures_are_given(export, result):
    sooner = TRADE | {"jobs": [TRADE["jobs"][0] | {"dueTime": stamp(0)}, TRADE["jobs"][1]]}
    status, said = export(sooner, result, "--format", "html")
    assert status == 0
    assert "one of the two has changed" in said
    assert "20 min 00 s tardiness" in said
    assert "ue-date order" not in Path("papers/report.html").read_text()


def test_a_planners_own_schedule_needs_only_sheets_and_tasks(export):
    status, said = export(PROBLEM, SCHEDULE, "--format", "svg,dxf")
    assert (status, files(), "warning" in said) == (0, LAYOUTS, False)


def test_without_a_legal_schedule_the_nearest_is_written_and_marked(export):
    impossible = TRADE | {"jobs": [TRADE["jobs"][0] | {"deadlineTime": stamp(1)}]}
    status, said = export(impossible, MessageToDict(solved(impossible)), "--format", "csv")
    assert (status, cells("schedule_id"), cells("broken_rules")) == (3, ["nearest"], ["1"])
    assert "NOT FOR PRODUCTION" in said


def test_a_replan_is_exported_with_the_problem_that_it_was_made_from(export, command, result):
    export(TRADE, result["schedules"][1], "--format", "svg")
    _, later = command("replan", "problem.json", "plan.json", "--now", stamp(100), "--generations", "2", "--json")
    status, said = export(TRADE, json.loads(later), "--format", "csv")
    assert (status, cells("status"), "has changed" in said) == (0, ["running", "planned"], False)


def test_a_stored_run(command, client):
    run = client.solve(message(TRADE), Options(max_generations=3)).run
    assert command("export", "--run", run.id, "--schedule-id", "2", "--format", "csv")[0] == 0
    assert cells("sheet_id") == ["S1", "S2"]
    status, said = command("export", "--run", "0" * 32, "--out", "other")
    assert (status, "NOT_FOUND" in said, Path("other").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("schedule", "flags", "words"),
    [
        (None, ["--schedule-id", "9"], "plan.json: has no schedule '9', only '1', '2', 'baseline'"),
        (SCHEDULE, ["--schedule-id", "9"], "its id is not '9'"),
        ({"schedules": [{"tasks": 1}]}, [], "plan.json: schedules[0].tasks"),
        ({}, [], "does not belong"),
        (None, ["--run", "1"], "either a PROBLEM and a SCHEDULE, or --run"),
        (None, ["--out", "problem.json"], "problem.json: is not a folder"),
    ],
)
def test_bad_input_is_named(export, result, schedule, flags, words):
    status, said = export(TRADE, result if schedule is None else schedule, *flags)
    assert (status, Path("papers").exists()) == (2, False)
    assert words in said


TABLES = {
    "orders": (
        "Job,Material,Thickness (mm),Qty,Length (mm),Width (mm),Release,laser (min)\n"
        "A,S355,4,2,600,400,2050-06-01 08:00,10\n",
        "workCenters: [{id: laser, mode: sheet, machines: [{id: laser-1}]}]\nimport: {timeZone: Asia/Tokyo}\n",
        "2050-06-01T08:00:00+09:00",
    ),
    "cut list": ("Length,Width,Qty,Label\n600,400,2,Side\n", "", ""),
}


@pytest.mark.parametrize(("table", "more", "start"), TABLES.values(), ids=TABLES)
def test_a_table_whose_shop_file_has_no_start_time(command, table, more, start):
    Path("jobs.csv").write_text(table)
    Path("shop.yaml").write_text("sheetTypes: [{id: plate, lengthMm: 2000, widthMm: 1000}]\n" + more)
    _, result = command("solve", "jobs.csv", "--shop", "shop.yaml", "--algorithm", "edd", "--json")
    Path("plan.json").write_text(result)
    status, said = command("export", "jobs.csv", "--shop", "shop.yaml", "plan.json", "--format", "csv")
    assert (status, cells("start_time"), "has changed" in said) == (0, [start], False)


def test_an_input_is_never_overwritten(command):
    Path("tasks.csv").write_text("mine")
    status, said = command("export", "tasks.csv", "plan.json", "--out", ".", "--overwrite")
    assert (status, "tasks.csv: is an input" in said, Path("tasks.csv").read_text()) == (2, True, "mine")


def test_an_input_is_known_under_another_name(command):
    Path("tasks.csv").write_text("mine")
    if not Path("Tasks.csv").exists():  # on macOS it does
        Path("Tasks.csv").hardlink_to("tasks.csv")
    status, said = command("export", "Tasks.csv", "plan.json", "--out", ".", "--overwrite")
    assert (status, "tasks.csv: is an input" in said) == (2, True)


def test_the_floors_papers_of_a_shops_release(command, client):
    run = client.solve(message(TRADE), Options(max_generations=3)).run
    assert command("export", "--shop-id", "papers") == (2, "shop 'papers': has no release\n")
    for revision, schedule_id in enumerate("12"):
        client.release_schedule("papers", run.id, schedule_id, expected_revision=revision)
    assert command("export", "--shop-id", "papers", "--format", "today,travellers,changes,steel", "--job", "B")[0] == 0
    assert files() == ["changes.html", "steel.html", "today.html", "travellers.html"]
    assert all(b"Revision 2, released" in content for content in contents().values())
    assert contents()["travellers.html"].count(b"<article") == 1
    assert command("export", "--shop-id", "papers", "--revision", "1", "--format", "csv")[0] == 0
    assert cells("sheet_id") == ["S1", "S1"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--format", "today", "--machine", "saw"], "--machine: the plan has no machine 'saw'"),
        (["--job", "A"], "--job needs --format travellers"),
        (["--revision", "1"], "--revision needs --shop-id"),
    ],
)
def test_a_flag_that_cannot_be_followed_is_named(export, result, flags, words):
    status, said = export(TRADE, result, *flags)
    assert (status, words in said, Path("papers").exists()) == (2, True, False)


def test_a_replan_with_done_quantities_and_a_finished_job(export, command):
    problem = make_problem(8, "uniform", "spread", 1, plant=True)
    export(problem, MessageToDict(solved(problem).schedules[0]), "--format", "svg")
    for one in problem["jobs"]:
        for step in one["operations"]:
            step["doneQuantity"] = one["quantity"] * (one is problem["jobs"][0])
    Path("problem.json").write_text(json.dumps(problem))
    _, later = command("replan", "problem.json", "plan.json", "--now", stamp(3000), "--generations", "1", "--json")
    status, said = export(problem, json.loads(later), "--format", "csv,changes", "--schedule-id", "kept")
    assert (status, "has changed" in said) == (0, False)
    assert set(cells("job_id")) == {one["id"] for one in problem["jobs"][1:]}
