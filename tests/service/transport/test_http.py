import http.client
import json
import os
import re
import struct
import subprocess

import pytest

from check_result import check as reference_check
from sheetshop.v1 import scheduler_pb2 as calls
from tests.servers import PATIENCE, Server, fetch, need, sheetshop
from tests.service.histories import SHOP
from tests.shops import ROOT

PATH = "/sheetshop.v1.SchedulerService"


def post(server, method, body, headers=None, tls=None):
    url = f"{'https' if tls else 'http'}://{server.http_address}{PATH}/{method}"
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    status, reply = fetch(url, data, {"Content-Type": "application/json"} | (headers or {}), tls)
    return status, json.loads(reply)


def stream(server, method, body):
    connection, data = http.client.HTTPConnection(server.http_address, timeout=PATIENCE), json.dumps(body).encode()
    framed = struct.pack("!BI", 0, len(data)) + data
    connection.request("POST", f"{PATH}/{method}", framed, {"Content-Type": "application/connect+json"})
    try:
        with connection.getresponse() as reply:
            while header := reply.read(5):
                yield json.loads(reply.read(struct.unpack("!BI", header)[1]))
    finally:
        connection.close()


def test_a_run_made_over_http_is_the_same_run_over_grpc(server, client):
    run_id = post(server, "CreateRun", {"problem": SHOP, "options": {"maxGenerations": 3}})[1]["run"]["id"]
    *_, progress, last, end = stream(server, "WatchRun", {"runId": run_id})
    assert (progress["progress"]["generation"], last["run"]["state"], end) == (3, "RUN_STATE_SUCCEEDED", {})
    pages = [post(server, "GetSchedule", {"runId": run_id, "scheduleId": one["id"]}) for one in last["run"]["front"]]
    assert reference_check(SHOP, {"schedules": [page["schedule"] for _, page in pages]})[0] == []
    body = calls.GetRunRequest(run_id=run_id).SerializeToString()
    _, reply = fetch(f"http://{server.http_address}{PATH}/GetRun", body, {"Content-Type": "application/proto"})
    assert calls.GetRunResponse.FromString(reply).run == client.get_run(run_id)


def test_hanging_up_on_solve_cancels_the_run(server):
    events = stream(server, "Solve", {"problem": SHOP, "options": {"timeLimit": "3000s"}})
    run_id = next(events)["run"]["id"]
    events.close()
    assert server.wait_for("run ended", run_id=run_id)["state"] == "RUN_STATE_CANCELLED"


def test_faults_can_be_read_without_protobuf(server):
    status, reply = post(server, "CreateRun", {"problem": SHOP | {"jobs": [SHOP["jobs"][0] | {"quantity": -1}]}})
    assert (status, reply["code"]) == (400, "invalid_argument")
    assert reply["details"][0]["debug"]["fieldViolations"][0]["field"] == "jobs[0].quantity"
    assert next(stream(server, "WatchRun", {"runId": "gone"}))["error"]["code"] == "not_found"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'{"problem": {"jobs": [{"dueTme": 1}]}}', 'jobs[0].dueTme: there is no such field; did you mean "dueTime"?'),
        (b'{"requestId": "a", "requestId": "b"}', "requestId: is given twice"),
        (b'{"problem": ', "line 1, column 13"),
        (b"[]", "must be an object"),
        (b"", "request: is empty"),
        (b'{"requestId": "\xe9"}', "not valid UTF-8"),
        (b'{"\\ud800": 1}', "there is no such field"),
        (b'{"problem": ' + b"[" * 100_000, "nested too deeply"),
        (b'{"options": {"timeLimit": 5}}', "timeLimit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_json_is_refused_by_place_and_cause(server, body, cause):
    status, reply = post(server, "CreateRun", body)
    assert (status, reply["code"]) == (400, "invalid_argument")
    assert cause in reply["message"]


def test_json_as_windows_saves_it_is_read(server):
    for encoding in ("utf-8-sig", "utf-16"):
        assert post(server, "ValidateProblem", json.dumps({"problem": SHOP}).encode(encoding))[1]["errorCount"] == 0


def test_http_has_the_same_size_limit(server):
    assert post(server, "GetRun", b" " * (2**26 + 1))[1]["code"] == "resource_exhausted"


def test_other_content_types_are_refused(server):
    for kind in ("application/grpc", "text/plain"):
        assert fetch(f"http://{server.http_address}{PATH}/ListRuns", b"{}", {"Content-Type": kind})[0] == 415


def test_a_web_page_under_another_name_cannot_use_an_open_server(server):
    assert post(server, "ListRuns", {}, {"Host": "page.example:8080"})[0] == 403
    assert post(server, "ListRuns", {}, {"Host": "localhost:8080"})[0] == 200


def test_http_is_off_unless_given_a_port():
    with Server("--workers", 1, wait=False) as server:
        assert server.http_address is None


@pytest.mark.parametrize(
    ("module", "flags", "extra"),
    [
        ("connectrpc", ["--http-port", 0], "http"),
        ("distributed", ["--dask", "tcp://127.0.0.1:1"], "dask"),
        ("psycopg", ["--store", "postgresql://127.0.0.1:1/runs"], "postgres"),
    ],
)
def test_a_missing_extra_is_named(tmp_path, module, flags, extra):
    (tmp_path / f"{module}.py").write_text("raise ModuleNotFoundError")
    hidden = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = sheetshop("serve", "--port", 0, "--metrics-port", 0, "--store", "sqlite://", *flags, env=hidden)
    assert (done.returncode, f"install sheetshop[{extra}]" in done.stderr) == (1, True)


def test_the_curl_in_the_docs_runs(server):
    need("curl"), need("jq")
    (script,) = re.findall(r"```bash\n(.*?)```", (ROOT / "docs/integrator/http.md").read_text(), re.DOTALL)
    command = ["bash", "-euo", "pipefail", "-c", script.replace("127.0.0.1:8080", server.http_address)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, env=os.environ | {"no_proxy": "*"}, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["schedule"]["tasks"]
