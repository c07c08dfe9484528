"""A plan that is under way, through the real commands. The files in what_has_happened/ are synthetic.

On Monday one sheet is cut at 08:00. Then B is bent from 08:20 to 08:50, and welded until 18:50.
"""

import asyncio
import copy
import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from make_shop import stamp
from sheetshop.v1.schedule_pb2 import ScheduleSummary
from sheetshop_cli.inputs.verdicts import is_as_stated, judged
from sheetshop_cli.output.changes import calm_pick
from sheetshop_client import AsyncClient
from sheetshop_papers import Plan
from sheetshop_service.convert.to_messages import schedule_message
from sheetshop_solver import freeze, solve
from sheetshop_solver.model.options import CALM_OBJECTIVES
from tests.client.three_jobs import CENTERS, PLAN, PROBLEM, A, B, C
from tests.servers import sheetshop
from tests.shops import job, message, model, operation, plants, shop, shops
from tests.solver.replanning.test_chains import QUICK, Floor, disturbed

FILES = Path(__file__).with_name("what_has_happened")


@pytest.fixture(scope="module")
def command(server):
    def run(*arguments, status=0):
        effort = ["--generations", 10] if arguments[0] in ("solve", "replan", "quote") else []
        done = sheetshop(*arguments, *effort, "--server", server.address, cwd=FILES)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="module")
def monday(command, tmp_path_factory):
    path = tmp_path_factory.mktemp("monday") / "plan.json"
    path.write_text(command("solve", "mon.csv", "--shop", "shop.yaml", "--json").stdout)
    return path


def replan(command, table, plan, clock, *flags, shop_file="shop.yaml"):
    done = command("replan", table, plan, "--shop", shop_file, "--now", f"2027-01-04T{clock}Z", "--json", *flags)
    result = json.loads(done.stdout)
    assert all(f"note: {note['description']}" in done.stderr for note in result["notes"])
    return result, [result["kept"], *result["schedules"]]


def to_come(schedule, clock):
    tasks = [task for task in schedule["tasks"] if task["startTime"][11:16] >= clock or task["startTime"][8:10] > "04"]
    return [(task["machineId"], task["startTime"][11:16], task["endTime"][11:16]) for task in tasks]


def test_bending_goes_on_after_a_breakdown(command, monday):
    for schedule in replan(command, "mon.csv", monday, "08:30", shop_file="down.yaml")[1]:
        ends = {task["machineId"]: task["endTime"][11:16] for task in schedule["tasks"]}
        assert (ends["b1"], ends["w1"]) == ("12:50", "22:50")


def test_an_order_that_shrinks_is_not_cut_again(command, monday):
    result, schedules = replan(command, "less.csv", monday, "08:40")
    assert [
        note["jobIds"]
        for note in result["notes"]
        if "2 parts" in note["description"] and "spare" in note["description"]
    ] == [["B"]]
    for schedule in schedules:
        assert [machine for machine, *_ in to_come(schedule, "08:40")] == ["w1"]


def test_an_order_that_grows_has_its_extra_part_cut_bent_and_welded(command, monday):
    result, schedules = replan(command, "more.csv", monday, "08:40")
    assert [note["jobIds"] for note in result["notes"]] == [["B"]]
    for schedule in schedules:
        (cut, bent, welded), new = to_come(schedule, "08:40"), schedule["sheets"][-1]
        assert [cut[0], bent[0], welded[0]] == ["l1", "b1", "w1"]
        assert cut[2] <= bent[1] < bent[2] <= welded[1]
        assert (new["id"] != "S1", [(part["jobId"], part["quantity"]) for part in new["parts"]]) == (True, [("B", 1)])


def test_the_steel_of_a_finished_order_is_neither_waste_nor_an_offcut(command, monday):
    before = json.loads(monday.read_text())["schedules"][0]["sheets"][0].get("reusable")
    for schedule in replan(command, "gone.csv", monday, "08:40")[1]:
        assert schedule["metrics"]["wasteAreaM2"] <= 1.06 + 1e-9
        assert all(sheet.get("reusable") in (None, before) for sheet in schedule["sheets"])


def test_each_re_plan_of_a_chain_can_be_evaluated_and_exported(command, monday, tmp_path):
    plan, flags = monday, []
    (tmp_path / "last.csv").write_text((FILES / "gone.csv").read_text().replace("S355,4,4", "S355,4,5"))
    for table, clock in (("more.csv", "08:40"), (tmp_path / "last.csv", "09:30")):
        result, _ = replan(command, table, plan, clock, *flags)
        plan, flags = tmp_path / f"{clock[:2]}.json", ["--schedule-id", "kept"]
        plan.write_text(json.dumps(result))
        verdict = command("evaluate", table, plan, "--shop", "shop.yaml", *flags, "--json")
        assert json.loads(verdict.stdout)["metrics"] == result["kept"]["metrics"]
        done = command("export", table, plan, "--shop", "shop.yaml", *flags, "--out", tmp_path / clock[:2])
        assert "warning" not in done.stderr
    command("export", "--run", result["run"]["id"], *flags, "--out", tmp_path / "stored", "--format", "csv")
    assert (tmp_path / "stored/tasks.csv").read_text() == (tmp_path / "09/tasks.csv").read_text()


@given(problem=plants(most_jobs=5, hard_rules=False) | shops(5), data=st.data())
@settings(max_examples=30)
def test_any_re_plan_is_judged_against_the_problem_as_it_stood(server, problem, data):
    async def judge(export, schedule):
        async with AsyncClient(server.address) as client:
            return await judged(client, message(export), schedule)

    problem = copy.deepcopy(problem)
    frozen, floor = model(problem), Floor(problem)
    plan = solve(frozen, QUICK).schedules[0]
    for _ in range(3):
        moments = sorted({time for task in plan.tasks for time in (task.start_time + 1, task.end_time)})
        now = data.draw(st.sampled_from([frozen.start_time, *(time for time in moments if time > frozen.start_time)]))
        floor.follow(plan, frozen, now)
        export = disturbed(problem, floor, now, data.draw)
        frozen = freeze(model(export), plan, now, data.draw(st.sampled_from([0, 100]))).problem
        plan = solve(frozen, replace(QUICK, hint=plan, objectives=CALM_OBJECTIVES)).kept
        then, verdict = asyncio.run(judge(export, schedule := schedule_message("kept", plan)))
        assert is_as_stated(schedule, verdict), verdict
        assert Plan(then, schedule).metrics.sheet_count == plan.metrics.sheet_count


def test_an_edit_of_a_re_plan_is_held_to_the_rules_from_its_start_on(command, monday, write):
    kept = replan(command, "more.csv", monday, "08:40")[0]["kept"]
    kept["tasks"][-1]["startTime"] = "2027-01-04T08:41:00Z"
    done = command("evaluate", "more.csv", write(kept), "--shop", "shop.yaml", status=3)
    assert "starts before job B is there, at 2027-01-04T08:56:00Z\n2 broken rules:" in done.stdout


URGENT = [A, B, C | {"dueTime": stamp(300)}]


@pytest.mark.parametrize(("flags", "picks"), [([], True), (["--max-changes", 0], False)])
def test_the_text_shows_kept_the_changes_and_the_calm_pick(command, write, flags, picks):
    text = command("replan", write(shop(CENTERS, URGENT)), write(PLAN), "--now", stamp(50), *flags).stdout
    heading, _, first, *_ = (line.split() for line in text.splitlines())
    assert (heading[-2], first[0], first[-4]) == ("Changes", "kept", "0")
    assert ("the calm pick, has 2 changes:\n  laser-1: " in text) is picks


def test_the_calm_pick_has_the_fewest_changes_for_most_of_the_gain():
    def plan(changes, late, sheets=5):
        metrics = {"sheet_count": sheets, "weighted_tardiness_seconds": late}
        return ScheduleSummary(id=str(changes), metrics=metrics, movement={"change_count": changes})

    kept = plan(0, 1000)
    assert calm_pick([kept, plan(2, 0, sheets=6), plan(5, 300), plan(30, 150), plan(200, 0)], kept).id == "30"
    assert calm_pick([kept, plan(200, 990)], kept).id == "0"
    assert calm_pick([plan(3, 2000, sheets=6)], kept).id == "3"  # kept breaks a rule
    assert calm_pick([], kept).id == "0"


def test_a_quote_gives_each_date_and_who_pays(command, write):
    tight = [one | {"dueTime": stamp(due)} for one, due in ((A, 200), (B, 300), (C, 400))]
    files = write(shop(CENTERS, [*tight, job("new", operation("laser", 100), share=1)])), write(PLAN)
    done = command("quote", *files, "--now", stamp(50), "--job", "new")
    assert "Mon 2027-01-04 05:07 UTC  Schedule 1, with 0 changes, harms no other job." in done.stdout
    assert "Mon 2027-01-04 05:04 UTC" in done.stdout
    assert "  C by 1 min 40 s" in done.stdout
    assert "--job: the problem must hold the enquiry" in command("quote", *files, "--job", "x", status=2).stderr


def test_a_fault_in_the_plan_names_the_plans_file(command, write):
    plan = write(PLAN | {"tasks": [PLAN["tasks"][0] | {"endTime": stamp(-1)}]})
    assert f"{plan}: tasks[0] (SA): ends before it starts" in command("replan", write(PROBLEM), plan, status=2).stderr
    assert "one of SCHEDULE, --run and --shop-id" in command("replan", write(PROBLEM), status=2).stderr


def test_a_shop_is_released_planned_again_and_listed(command, monday):
    first = json.loads(monday.read_text())["run"]["id"]
    assert "Revision 1 of north" in command("release", first, "--schedule-id", 1, "--shop-id", "north").stdout
    flags = ["more.csv", "--shop", "shop.yaml", "--now", "2027-01-04T08:40Z", "--json"]
    by_shop = json.loads(command("replan", *flags, "--shop-id", "north").stdout)
    by_run = json.loads(command("replan", *flags, "--run", first, "--schedule-id", 1).stdout)
    assert by_shop["kept"] == by_run["kept"]
    assert "Revision 2 of north" in command("release", by_shop["run"]["id"], "--schedule-id", "kept").stdout
    stale = command("release", by_run["run"]["id"], "--schedule-id", "kept", "--shop-id", "north", status=1)
    assert "is at revision 2, not 0" in stale.stderr
    rows = [line.split() for line in command("releases", "--shop-id", "north").stdout.splitlines()[2:]]
    assert [(row[0], row[3], row[4]) for row in rows] == [("2", by_shop["run"]["id"], "kept"), ("1", first, "1")]
