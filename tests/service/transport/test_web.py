"""What a customer's own tools and pages get from the HTTP port."""

import http.client
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import jsonschema
import pytest

from sheetshop_service.auth import keys
from sheetshop_service.transport.calls import SERVICE
from tests.servers import PATIENCE, Server, fetch, need
from tests.service.transport.test_http import PATH, post
from tests.shops import EXAMPLES, stored


def test_the_openapi_document_describes_every_call_and_real_messages(server):
    document = json.loads(fetch(f"http://{server.http_address}/openapi.json")[1])
    assert list(document["paths"]) == [f"{PATH}/{method.name}" for method in SERVICE.methods]
    schemas = document["components"]["schemas"]
    for name, schema in schemas.items():
        jsonschema.Draft202012Validator.check_schema(schema)
        if name != "Refusal" and "properties" in schema:
            assert all(one["description"] for one in (schema, *schema["properties"].values())), name
            schema["additionalProperties"] = False
    assert schemas["Job"]["properties"]["id"]["description"] != schemas["Sheet"]["properties"]["id"]["description"]

    def call(name, request):
        operation, (status, reply) = document["paths"][f"{PATH}/{name}"]["post"], post(server, name, request)
        for part, value in (
            (operation["requestBody"], request),
            (operation["responses"].get(str(status), operation["responses"]["default"]), reply),
        ):
            jsonschema.validate(value, document | part["content"]["application/json"]["schema"])
        return reply

    run = call("CreateRun", {"problem": stored("routed-5"), "options": {"timeLimit": "0.1s"}, "labels": {"a": "b"}})[
        "run"
    ]
    assert call("WaitRun", {"runId": run["id"], "timeout": "100s"})["run"]["front"]
    assert call("GetSchedule", {"runId": run["id"], "scheduleId": "1"})["schedule"]["tasks"]
    assert call("GetRun", {})["code"] == "not_found"


def test_no_origin_is_allowed_by_default(server):
    connection = http.client.HTTPConnection(server.http_address, timeout=PATIENCE)
    connection.request("OPTIONS", f"{PATH}/GetRun", headers={"Origin": "http://localhost:3000"})
    assert connection.getresponse().getheader("access-control-allow-origin") is None
    connection.close()


@pytest.fixture
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=EXAMPLES)) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running.server_port
        running.shutdown()


def test_the_example_page_streams_progress_from_an_allowed_origin_alone(site, tmp_path):
    from tests.ui.desks import chromium

    need("chromium")
    key, entry = keys.new_key("web")
    keys.write(tmp_path / "keys", [entry])
    flags = ("--api-keys", tmp_path / "keys", "--allow-origin", f"http://127.0.0.1:{site}/")
    with Server("--workers", 1, "--http-port", 0, *flags) as server, chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(PATIENCE * 1000)
        for host, given, outcome in (
            ("localhost", key, "Failed to fetch"),
            ("127.0.0.1", "x", "not known"),
            ("127.0.0.1", key, "Ended with"),
        ):
            page.goto(f"http://{host}:{site}/progress.html")
            page.fill("#server", f"http://{server.http_address}")
            page.fill("#key", given)
            page.set_input_files("#problem", EXAMPLES / "small.json")
            page.get_by_text(outcome).wait_for()
        assert page.locator("#progress li").first.inner_text().startswith("Generation 1:")
        assert len(server.logs("run accepted")) == 1
