"""Re-planning, scoring and replay."""

import json

import pytest
from google.protobuf.json_format import ParseDict

from check_result import check as reference_check
from make_shop import stamp
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_client import InvalidInputError
from tests.client.three_jobs import CENTERS, PLAN, PROBLEM, A, B, C
from tests.servers import sheetshop
from tests.shops import job, message, operation, shop

IMPOSSIBLE = shop(CENTERS, [A | {"deadlineTime": stamp(199)}, B, C])


@pytest.mark.parametrize(("window", "rush_start", "moved"), [(0, 100, 4), (60, 200, 2)])
def test_replan_puts_a_rush_job_after_the_frozen_work(server, write, window, rush_start, moved):
    problem = shop(CENTERS, [A, B, C, job("rush", operation("laser", 10), share=1, due=0)])
    flags = ["--now", stamp(50), "--freeze", window, "--generations", 5, "--json", "--server", server.address]
    done = sheetshop("replan", write(problem), write(PLAN), *flags)
    assert done.returncode == 0, done.stderr
    [schedule] = json.loads(done.stdout)["schedules"]
    assert schedule["jobs"][-1]["completionTime"] == stamp(rush_start + 10)
    assert schedule["movement"]["movedOperationCount"] == moved


def test_replan_asks_which_schedule_of_a_result(write):
    result = {"schedules": [PLAN | {"id": "1"}, PLAN | {"id": "2"}]}
    done = sheetshop("replan", write(PROBLEM), write(result))
    assert (done.returncode, "--schedule-id" in done.stderr) == (2, True)


def test_evaluate_scores_a_legal_schedule(server, write):
    done = sheetshop("evaluate", write(PROBLEM), write(PLAN), "--json", "--server", server.address)
    assert (done.returncode, json.loads(done.stdout)["metrics"]["makespanSeconds"]) == (0, 400)


def test_evaluate_lists_the_broken_rules(server, write):
    done = sheetshop("evaluate", write(IMPOSSIBLE), write(PLAN), "--server", server.address)
    assert done.returncode == 3
    assert f"job A is complete at {stamp(200)}, after its deadline" in done.stdout
    assert "1 broken rule:" in done.stdout


def test_the_service_gives_no_metrics_for_an_empty_schedule(client):
    verdict = client.evaluate(message(PROBLEM), Schedule())
    assert (verdict.HasField("metrics"), verdict.violation_count, len(verdict.violations)) == (False, 6, 6)


def test_the_service_refuses_to_score_a_task_without_times(client):
    schedule = ParseDict(PLAN, Schedule())
    schedule.tasks[1].ClearField("end_time")
    with pytest.raises(InvalidInputError, match=r"schedule\.tasks\[1\]\.endTime"):
        client.evaluate(message(PROBLEM), schedule)


def test_an_infeasible_run_says_why_and_offers_its_nearest_schedule(server, write):
    done = sheetshop("solve", write(IMPOSSIBLE), "--generations", 3, "--json", "--server", server.address)
    result = json.loads(done.stdout)
    assert (done.returncode, result["run"]["state"]) == (3, "RUN_STATE_INFEASIBLE")
    assert "This is proven:\n  job A cannot meet its deadline" in done.stderr
    assert not result.get("schedules")
    assert [one["jobIds"] for one in result["nearest"]["violations"]] == [["A"]]


def test_objectives_are_chosen_by_name(server, write):
    flags = ["--objectives", "tardiness,earliness", "--generations", 5, "--json", "--server", server.address]
    result = json.loads(sheetshop("solve", write(PROBLEM), *flags).stdout)
    assert result["run"]["options"]["objectives"] == ["OBJECTIVE_TARDINESS", "OBJECTIVE_EARLINESS"]
    assert result["schedules"][0]["metrics"]["weightedEarlinessSeconds"] == 300  # complete at 800, 900 and 1000


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "--objectives", "waste,waste"], "two or three"),
        (["replan", "plan.json", "--now", "2027-01-04T06:00"], "with its zone"),
        (["replay", "--json"], "--json needs --policy"),
    ],
)
def test_wrong_flags_are_bad_input(write, arguments, words):
    done = sheetshop(arguments[0], write(PROBLEM), *arguments[1:])
    assert (done.returncode, words in done.stderr) == (2, True)


def test_replay_sets_the_policy_beside_the_search(write):
    # The policy starts with the long job, which is due first. The short one weighs more.
    jobs = [job("long", operation("brake", 100), due=9), job("short", operation("brake", 10), due=10, weight=2)]
    done = sheetshop("replay", write(shop(CENTERS, jobs)), "--generations", 3, "--workers", 1)
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.returncode == 0, done.stderr
    assert {"Weighted tardiness 4 min 51 s 1 min 41 s", "Jobs on time 0.0% 50.0%"} <= set(lines)


def test_replay_prints_what_the_shop_would_have_run(write):
    problem = shop(CENTERS, [A, B | {"releaseTime": stamp(500)}])
    result = json.loads(sheetshop("replay", write(problem), "--policy", "edd", "--json").stdout)
    assert reference_check(problem, result)[0] == []
    assert [one["completionTime"] for one in result["schedules"][0]["jobs"]] == [stamp(200), stamp(700)]


def test_a_replay_that_misses_a_deadline_exits_with_3(write):
    done = sheetshop("replay", write(IMPOSSIBLE), "--policy", "edd")
    assert (done.returncode, "job A" in done.stderr) == (3, True)
