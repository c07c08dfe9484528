"""The benchmark's peers solve the same problem as we do: a wrong model would flatter one side."""

import json

import pytest
from google.protobuf.json_format import MessageToDict, ParseDict

from benchmarks.peers.job_shop import PyJobShop
from benchmarks.peers.shop import Shop
from benchmarks.peers.solving import solve
from benchmarks.peers.whole_model import WholeModel
from check_result import check
from make_shop import stamp
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Algorithm, Options
from sheetshop_solver import solve as solve_ourselves
from tests.shops import PROBLEMS

BEST_KNOWN = json.loads((PROBLEMS / "best_known.json").read_text())


def stored(name):
    return json.loads((PROBLEMS / f"{name}.json").read_text())


def edd(problem):
    result = solve_ourselves(problem_from(ParseDict(problem, Problem())), Options(algorithm=Algorithm.EDD))
    return MessageToDict(result_message(result))["baseline"]


def proven(peer, problem, baseline=None):
    """The outcome, and its tardiness as the reference checker counts it."""
    outcome = solve(peer, problem, baseline or edd(problem), time_limit=60)
    faults, (metrics,) = check(problem, {"schedules": [outcome.schedule]})
    assert not faults
    assert outcome.proven
    assert outcome.trace[-1][1] == metrics["weightedTardinessSeconds"]
    return outcome, metrics["weightedTardinessSeconds"]


def center(name, machines=1, **more):
    return {"id": name, "machines": [{"id": f"{name}-{n}"} for n in range(machines)], **more}


def step(name, seconds, **more):
    return {"workCenterId": name, "duration": f"{seconds}s", **more}


def shop(centers, jobs, **more):
    jobs = [{"id": f"J{number}"} | job for number, job in enumerate(jobs)]
    return {"startTime": stamp(0), "workCenters": centers, "jobs": jobs, **more}


def two_sheets():
    """Two lots to a sheet. EDD pairs each heavy job, of weight 10, with a slow one, of weight 1."""
    lot = {"material": "S", "thicknessMm": 1, "partAreaMm2": 50}
    jobs = [
        lot | {"dueTime": stamp(due), "weight": weight, "operations": [step("laser", cut), step("pack", 1)]}
        for due, weight, cut in ((0, 10, 1), (1, 1, 20), (2, 10, 1), (3, 1, 20))
    ]
    centers = [center("laser", mode="WORK_CENTER_MODE_SHEET"), center("pack", 2)]
    return shop(centers, jobs, sheetTypes=[{"id": "plate", "lengthMm": 10, "widthMm": 10}])


def test_the_whole_model_packs_anew():
    # The heavy jobs share the first sheet and end at 3, the others at 43: 10 × (3 + 1) + 42 + 40.
    outcome, tardiness = proven(WholeModel, two_sheets())
    assert outcome.objective == tardiness == 122


def test_two_steps_keep_their_sheets():
    # One sheet's jobs end at 22 and the other's at 43: 10 × (22 + 41) + 21 + 40.
    assert proven(PyJobShop, two_sheets())[1] == 691


@pytest.mark.parametrize("name", ["routed-5", "uniform-5", "varied-5"])
def test_the_whole_model_agrees_with_a_proven_front(name):
    outcome, tardiness = proven(WholeModel, stored(name))
    assert outcome.objective == tardiness == dict(BEST_KNOWN[name]["front"])[BEST_KNOWN[name]["edd"][0]]


def test_the_whole_model_may_move_a_spare_sheet_to_another_family():
    # Of three sheets, the start gives two to the slow jobs, which are never late. The others need them: 2 + 22.
    problem = two_sheets()
    for job, (material, weight, cut) in zip(
        problem["jobs"], [("S", 1, 1), ("S", 1, 20), ("T", 0, 20), ("T", 0, 20)], strict=True
    ):
        job |= {"material": material, "weight": weight, "dueTime": stamp(0)}
        job["operations"][0]["duration"] = f"{cut}s"
    too_large = problem | {
        "jobs": [job | {"partAreaMm2": 60} if job["weight"] == 0 else job for job in problem["jobs"]]
    }
    assert proven(WholeModel, problem, edd(too_large))[1] == 24


@pytest.mark.parametrize("peer", [WholeModel, PyJobShop])
def test_changeovers_on_parallel_machines(peer):
    # Each machine keeps to one class, so the jobs end at 10, 10, 20 and 20. EDD changes both machines over.
    table = [{"fromClass": a, "toClass": b, "duration": "100s"} for a, b in ("AB", "BA")]
    jobs = [
        {"dueTime": stamp(due), "operations": [step("bend", 10, setupClass=tool)]} for due, tool in enumerate("AABB")
    ]
    outcome, tardiness = proven(peer, shop([center("bend", 2, changeovers=table)], jobs))
    assert (outcome.trace[0][1], tardiness) == (260 - 6, 60 - 6)


def test_a_changeover_waits_for_its_job():
    # The light job takes 0 to 1. The heavy one is there at 50, and is changed over to until 60: it ends at 61.
    # Put first, it ends at 51 and the other at 62, which is worse: 2 × 51 + 62 against 2 × 61 + 1.
    table = [{"fromClass": a, "toClass": b, "duration": "10s"} for a, b in ("AB", "BA")]
    jobs = [
        {"dueTime": stamp(0), "operations": [step("bend", 1, setupClass="A")]},
        {"dueTime": stamp(0), "weight": 2, "operations": [step("mill", 50), step("bend", 1, setupClass="B")]},
    ]
    problem = shop([center("mill"), center("bend", changeovers=table)], jobs)
    (whole, _), (relaxed, tardiness) = proven(WholeModel, problem), proven(PyJobShop, problem)
    assert (whole.objective, relaxed.objective, tardiness) == (123, 103, 123)


def test_a_flexible_shop_gets_its_least_makespan():
    # Both jobs are best off on the first machine, but together they end sooner if the second one gives way.
    times = [{"shop-0": "4s", "shop-1": "9s"}, {"shop-0": "3s", "shop-1": "5s"}]
    jobs = [{"operations": [{"workCenterId": "shop", "machineDurations": one}]} for one in reversed(times)]
    jobs.append({"dueTime": stamp(0), "afterJobIds": ["J0", "J1"], "operations": [step("end", 0)]})
    assert proven(PyJobShop, shop([center("shop", 2), center("end")], jobs))[1] == 5


def test_a_rule_that_the_peers_lack_is_refused():
    problem = two_sheets()
    problem["jobs"][0]["releaseTime"] = stamp(5)
    with pytest.raises(ValueError, match="do not model: releaseTime"):
        Shop(problem)
