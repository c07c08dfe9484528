"""What a release has stored opens whole. `record_release.py` made each folder in formats/; never change one."""

import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import grpc
import pytest
from google.protobuf.json_format import MessageToDict, ParseDict

from check_result import check as reference_check
from sheetshop.v1 import run_pb2
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.scheduler_pb2 import CancelRunRequest
from sheetshop_client import Client
from tests.servers import PATIENCE, Server, eventually
from tests.service.runs.test_durable_runs import code_of

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("formats/*/runs.db.xz"))


class Upgraded:
    """Today's server on a release's files. Its worker waits for `start_work`, so that no run changes before then."""

    def __init__(self, release, folder):
        self.answers = json.loads(lzma.decompress((release / "answers.json.xz").read_bytes()))
        self._store, self._hold = folder / "runs.db", folder / "sitecustomize.py"
        self._store.write_bytes(lzma.decompress((release / "runs.db.xz").read_bytes()))
        self.query("UPDATE servers SET lease_end = 0")  # whatever this machine's clock says
        self._hold.write_text(
            "import os, sys, time\n"
            "while 'sheetshop_service.workers.main' in sys.orig_argv and os.path.exists(__file__): time.sleep(0.02)"
        )
        flags = ("--store", f"sqlite:///{self._store}", "--api-keys", release / "keys", "--keep-days", 36500)
        self.server = Server(*flags, "--workers", 1, wait=False, env={"PYTHONPATH": str(folder)})
        self.clients = {name: Client(self.server.address, api_key=key) for name, key in self.answers["keys"].items()}

    def query(self, statement, *values):
        with closing(sqlite3.connect(self._store)) as db, db:
            return db.execute(statement, values).fetchall()

    def start_work(self):
        self._hold.unlink()

    def run(self, name):
        """Its owner's client, and its id."""
        answer = self.answers["runs"][name]
        return self.clients[answer["owner"]], answer["run"]["id"]

    def assert_legal(self, name):
        client, run_id = self.run(name)
        assert reference_check(self.answers["runs"][name]["problem"], MessageToDict(client.get_result(run_id)))[0] == []


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def upgraded(request, tmp_path):
    with (upgraded := Upgraded(request.param, tmp_path)).server:
        upgraded.server.wait_for("run queued again")
        yield upgraded


def test_the_first_release_is_among_them():
    assert RELEASES[0].name == "0.1.0"


def test_every_run_reads_back_as_the_release_gave_it_and_those_under_way_go_on(upgraded):
    answers = upgraded.answers["runs"]
    states = {answer["run"]["state"].removeprefix("RUN_STATE_") for answer in answers.values()}
    assert states == {"SUCCEEDED", "INFEASIBLE", "CANCELLED", "QUEUED", "RUNNING"}
    answers["killed"]["run"]["state"] = "RUN_STATE_QUEUED"
    for name, answer in answers.items():
        client, run_id = upgraded.run(name)
        assert MessageToDict(client.get_run(run_id)) == answer["run"]
        assert MessageToDict(client.get_problem(run_id)) == answer["problem"]
        schedules = [client.get_schedule(run_id, one["id"]) for one in answer["schedules"]]
        assert list(map(MessageToDict, schedules)) == answer["schedules"]
        request = ParseDict(answer["problem"], Problem()), ParseDict(answer["options"], run_pb2.Options())
        assert client.create_run(*request, request_id=name).id == run_id
        (other,) = set(upgraded.clients.values()) - {client}
        assert code_of(other.get_run, run_id) is grpc.StatusCode.NOT_FOUND
    for owner, client in upgraded.clients.items():
        assert {run.request_id for run in client.list_runs()} == {n for n, a in answers.items() if a["owner"] == owner}

    upgraded.start_work()
    client, run_id = upgraded.run("killed")
    eventually(lambda: client.get_run(run_id).progress.generation > answers["killed"]["run"]["progress"]["generation"])
    client.cancel_run(run_id)
    client, run_id = upgraded.run("queued")
    assert client.watch_run(run_id).state == run_pb2.RUN_STATE_SUCCEEDED
    upgraded.assert_legal("killed")
    upgraded.assert_legal("queued")


def test_a_killed_run_resumes_from_its_checkpoint(upgraded):
    """It is cancelled before it has a worker, and so has no time to find that front again."""
    _, run_id = upgraded.run("killed")
    key = upgraded.answers["keys"][upgraded.answers["runs"]["killed"]["owner"]]
    header = [("authorization", f"Bearer {key}")]
    ending = upgraded.server.stub.CancelRun.future(CancelRunRequest(run_id=run_id), metadata=header)
    eventually(lambda: upgraded.query("SELECT 1 FROM runs WHERE id = ? AND cancelled", run_id))
    upgraded.start_work()
    front = [one.metrics for one in ending.result(PATIENCE).run.front]
    saved = ParseDict(upgraded.answers["progress at the checkpoint"], run_pb2.Progress()).front
    assert len(saved) > 1
    for old in saved:
        assert any(
            new.waste_area_m2 <= old.waste_area_m2 + 1e-6
            and new.weighted_tardiness_seconds <= old.weighted_tardiness_seconds
            for new in front
        ), old
    upgraded.assert_legal("killed")
