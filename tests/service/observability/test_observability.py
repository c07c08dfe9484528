import re

import grpc

from sheetshop.v1 import scheduler_pb2 as calls
from tests.servers import eventually
from tests.service.runs.test_calls import refusal, request
from tests.shops import ROOT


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
