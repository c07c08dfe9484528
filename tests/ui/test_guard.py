import http.client
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import psutil
import pytest

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2l4dGVlbiBieXRlcyBvaw==",
}
REQUESTS = [
    ("GET", "/", {}, 200),
    ("GET", "/templates/shop.yaml", {}, 200),
    ("POST", "/uploads?name=jobs.csv", {}, 200),
    ("GET", "/_nicegui_ws/socket.io/?EIO=4&transport=polling", {}, 200),
    ("GET", SOCKET, UPGRADE, 101),
]


def status(desk, method, path, headers):
    """The headers may name any site; the request goes to the desk."""
    connection = http.client.HTTPConnection("127.0.0.1", desk.port)
    try:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.mark.parametrize(("method", "path", "headers", "usual"), REQUESTS)
def test_only_the_page_itself_is_answered(desk, method, path, headers, usual):
    localhost = f"localhost:{desk.port}"
    for own in ({}, {"Origin": desk.address}, {"Host": localhost, "Origin": f"http://{localhost}"}):
        assert status(desk, method, path, headers | own) == usual
    for foreign in (
        {"Host": f"shop.example:{desk.port}"},
        {"Host": f"shop.example:{desk.port}", "Origin": f"http://shop.example:{desk.port}"},
        {"Host": f"127.0.0.1.shop.example:{desk.port}"},
        {"Origin": "http://shop.example"},
        {"Origin": f"{desk.address}.shop.example"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert status(desk, method, path, headers | foreign) == 403, foreign


def test_it_listens_on_loopback_alone(desk):
    sockets = psutil.Process(desk.process.pid).net_connections()
    assert {tuple(one.laddr) for one in sockets if one.status == psutil.CONN_LISTEN} == {("127.0.0.1", desk.port)}


def test_another_page_in_the_same_browser_gets_nothing(browser, desk, tmp_path):
    tries = """([address, socket]) => Promise.all([
        new WebSocket(address.replace("http", "ws") + socket),
        Object.assign(new Image(), { src: address + "/static/icon.svg" }),
    ].map((one) => new Promise((done) => {
        one.onopen = one.onload = () => done("answered");
        one.onerror = () => done("refused");
    })))"""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as other, browser.new_page() as page:
        threading.Thread(target=other.serve_forever, args=[0.02], daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{other.server_port}/")
            assert page.evaluate(tries, [desk.address, SOCKET]) == ["refused", "refused"]
        finally:
            other.shutdown()
        page.goto(f"{desk.address}/static/clock.js")
        assert page.evaluate(tries, [desk.address, SOCKET]) == ["answered", "answered"]
