"""Waiting, labels and heartbeats."""

import pytest

from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import InvalidInputError
from tests.service.histories import ENDLESS, PROBLEM, QUICK
from tests.service.runs.test_durable_runs import Code, code_of
from tests.service.transport.test_http import post


def test_waiting_gives_the_run_at_the_timeout_or_at_its_end(server, client):
    run = client.create_run(PROBLEM, ENDLESS)
    for seconds in (0, 0.2):
        assert not client.wait_run(run.id, seconds).HasField("end_time")
    waiting = server.stub.WaitRun.future(calls.WaitRunRequest(run_id=run.id, timeout={"seconds": 10**6}))
    assert client.cancel_run(run.id) == waiting.result().run == client.wait_run(run.id)
    assert post(server, "WaitRun", {"runId": run.id, "timeout": "-1s"})[0] == 400
    assert code_of(client.wait_run, "none") is Code.NOT_FOUND


def test_labels_come_back_and_are_part_of_the_request(client):
    labels = {"plant": "north", "week": "1"}
    run = client.solve(PROBLEM, QUICK, labels=labels, request_id="labelled").run
    assert (run.state, run.labels) == (run_pb2.RUN_STATE_SUCCEEDED, labels)
    assert [(one.id, one.labels, one.caller) for one in client.list_runs(labels={"week": "1"})] == [
        (run.id, labels, "")
    ]
    assert client.list_runs(labels=labels | {"week": "2"}) == []
    assert client.create_run(PROBLEM, QUICK, labels=labels, request_id="labelled").id == run.id
    assert code_of(client.create_run, PROBLEM, QUICK, request_id="labelled") is Code.ALREADY_EXISTS


@pytest.mark.parametrize("labels", [{"": "a"}, {"a": "板" * 1334}, {str(n): "" for n in range(65)}])
def test_labels_have_limits(client, labels):
    for call in (lambda: client.create_run(PROBLEM, labels=labels), lambda: client.list_runs(labels=labels)):
        with pytest.raises(InvalidInputError, match=r"^labels: "):
            call()
