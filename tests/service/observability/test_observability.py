import re

import grpc

from make_shop import stamp
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.run_pb2 import Options, Progress
from sheetshop_service.observability.convergence import Convergence
from tests.client.three_jobs import CENTERS, PROBLEM, A
from tests.servers import eventually
from tests.service.runs.test_calls import refusal, request
from tests.shops import ROOT, message, shop


def test_a_run_shows_in_the_metrics(server):
    counted = {
        "sheetshop_run_duration_seconds_count": 1,
        "sheetshop_generations_to_feasible_sum": 1,
        "sheetshop_generations_total": 3,
        "sheetshop_evaluations_total": 24,
        "sheetshop_runs_total": 1,
    }
    before = {name: server.metric(name) for name in counted}
    run = list(server.stub.Solve(request(max_generations=3)))[-1].run
    assert {name: server.metric(name) - before[name] for name in counted} == counted
    assert server.metric("sheetshop_feasible_fraction") == 1
    assert server.metric("sheetshop_repaired_fraction") == run.progress.repaired_fraction


def test_calls_are_counted_by_status(server):
    before = server.metric("sheetshop_calls_total", method="GetRun", code="NOT_FOUND")
    assert refusal(lambda: server.stub.GetRun(calls.GetRunRequest(run_id="x"))).code() is grpc.StatusCode.NOT_FOUND
    eventually(lambda: server.metric("sheetshop_calls_total", method="GetRun", code="NOT_FOUND") == before + 1)


def test_no_label_grows_with_the_runs(server):
    def series_after_a_run(name):
        list(server.stub.Solve(request(request_id=name, max_generations=1)))
        eventually(lambda: server.metric("sheetshop_calls_total", method="Solve", code="OK"))
        return {(one.name, *one.labels.items()) for one in server.samples()}

    assert series_after_a_run("labels-1") == series_after_a_run("labels-2")


def test_the_docs_list_every_metric(server):
    list(server.stub.Solve(request(max_generations=1)))
    served = {re.sub("_(bucket|count|sum)$", "", one.name) for one in server.samples()}
    ours = {name for name in served if name.startswith("sheetshop_") and not name.endswith("_created")}
    page = (ROOT / "docs/operator/metrics.md").read_text()
    assert ours == set(re.findall(r"^\| `(sheetshop_\w+)`", page, re.MULTILINE))


def test_logs_are_json_lines_with_the_run_id_and_users_text_stays_text(server):
    forged = 'x"}\n{"event": "forged"}'
    run = list(server.stub.Solve(request(request_id=forged, max_generations=1)))[-1].run
    assert server.wait_for("run accepted", run_id=run.id)["request_id"] == forged
    assert server.wait_for("run ended", run_id=run.id)["state"] == "RUN_STATE_SUCCEEDED"
    assert server.logs("forged") == []


def test_convergence_is_measured_for_legal_and_infeasible_runs(server, client):
    names = [
        f"sheetshop_{name}"
        for name in (
            "first_legal_seconds_count",
            "near_final_seconds_count",
            "violations_left_count",
            "violations_left_sum",
        )
    ]
    before = list(map(server.metric, names))
    client.solve(message(PROBLEM), Options(max_generations=2))
    client.solve(message(shop(CENTERS, [A | {"deadlineTime": stamp(1)}])), Options(max_generations=2))
    assert [server.metric(name) - old for name, old in zip(names, before, strict=True)] == [1, 1, 2, 1]
    assert server.metric("sheetshop_call_duration_seconds_count", method="CreateRun") >= 2
    assert server.metric("sheetshop_worker_memory_bytes") > 50e6
    assert eventually(lambda: server.metric("sheetshop_store_bytes")) > 4096


def test_the_times_of_convergence_come_from_the_progress():
    convergence = Convergence(is_whole=True)
    for second, volume in enumerate([0, 0.1, 0.47, 0.48, 0.5, 0.5]):
        convergence.add(Progress(elapsed={"seconds": second}, hypervolume=volume, front=[{}] if volume else []))
    assert (convergence.seconds_to_legal(), convergence.seconds_to_near_final()) == (1, 3)
