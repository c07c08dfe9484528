"""The few things that a planner does with a browser, in Chromium and in Firefox.

Playwright cannot drive Debian's Firefox, so that one is spoken to in WebDriver BiDi. Clicks are real in both.
"""

import itertools
import json
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from websockets.sync.client import connect

from tests.servers import PATIENCE, eventually
from tests.ui.desks import LAPTOP

# The middle of the control with that name, once nothing covers it.
PLACE = """(name) => {
    const controls = document.querySelectorAll("button, a, input, [role=tab], [role=option], [role=checkbox]");
    for (const one of controls) {
        const words = [...one.querySelectorAll("*"), one]
            .filter((part) => !part.matches(".q-icon") && !part.children.length);
        if ((one.ariaLabel ?? words.map((part) => part.textContent).join("").trim()) !== name || one.disabled) continue;
        one.scrollIntoView({ block: "nearest" });
        const { x, y, width, height } = one.getBoundingClientRect();
        const middle = [Math.round(x + width / 2), Math.round(y + height / 2)];
        if (width && (one.closest("label") ?? one).contains(document.elementFromPoint(...middle))) return middle;
    }
}"""
IS_AT_REST = (
    """() => window.did_handshake && !document.querySelector('[class*="-enter-active"], [class*="-leave-active"]')"""
)
FILL = """([name, value]) => {
    const field = [...document.querySelectorAll("input")].find((one) => one.ariaLabel?.startsWith(name));
    if (field) (field.value = value), field.dispatchEvent(new Event("input", { bubbles: true }));
    return Boolean(field);
}"""
DROP = """([name, content]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([content], name));
    const event = Object.defineProperty(new Event("drop"), "dataTransfer", { value: dataTransfer });
    return document.querySelector(".dropzone:is(.large, .small)")?.dispatchEvent(event);
}"""
TEXT = "(selector) => [...document.querySelectorAll(selector)].map((one) => one.textContent).join('\\n')"


class Planner:
    """A subclass gives `open`, `run`, `mouse` and `other_tab`. `clicks` counts the clicks."""

    clicks = 0

    def _when_at_rest(self, script, argument):
        try:
            return eventually(lambda: self.run(IS_AT_REST) and self.run(script, argument))
        except AssertionError:
            raise AssertionError(
                f"{argument} is not on the page: {self.text('.nicegui-content, .q-dialog, .q-notification')}"
            ) from None

    def click(self, name):
        self.mouse(self._when_at_rest(PLACE, name))
        self.clicks += 1

    def fill(self, name, value):
        self._when_at_rest(FILL, [name, value])

    def drop(self, name, content):
        self._when_at_rest(DROP, [name, content])

    def text(self, selector):
        return self.run(TEXT, selector) or ""

    def sees(self, selector, words=""):
        script = f"([selector, words]) => document.querySelector(selector) && ({TEXT})(selector).includes(words)"
        self._when_at_rest(script, [selector, words])
        return self.text(selector)


class InChromium(Planner):
    def __init__(self, page):
        self._page = page

    def open(self, address):
        self._page.goto(address)

    def run(self, script, argument=None):
        try:
            return self._page.evaluate(script, argument)
        except Exception as error:
            if "navigat" not in str(error):
                raise
            return None

    def mouse(self, *places):
        """A click, or a drag over several places."""
        self._page.mouse.move(*places[0])
        self._page.mouse.down()
        for place in places[1:]:
            self._page.mouse.move(*place)
        self._page.mouse.up()

    def other_tab(self):
        """The text of the tab that a click has opened, which is then closed."""
        eventually(lambda: self.run("() => 1") and len(self._page.context.pages) > 1)
        with next(page for page in self._page.context.pages if page is not self._page) as tab:
            tab.wait_for_url("**/*.html*")
            return tab.inner_text("body")


class InFirefox(Planner):
    def __init__(self, socket):
        self._socket, self._ids, self.faults = socket, itertools.count(), []
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._tab = self._send("browsingContext.create", type="window")["context"]
        self._send("browsingContext.setViewport", context=self._tab, viewport=LAPTOP)
        self._known = self._tabs()

    def _send(self, method, **params):
        self._socket.send(json.dumps({"id": (number := next(self._ids)), "method": method, "params": params}))
        while (reply := json.loads(self._socket.recv(PATIENCE))).get("id") != number:
            if reply.get("params", {}).get("type") == "javascript" and reply["params"]["level"] == "error":
                # Firefox also logs a socket that a restart cuts, and its own wish for an icon for the papers.
                words = reply["params"]["text"]
                self.faults += [] if "ws://127.0.0.1" in words or "/favicon.ico" in words else [words]
        if reply["type"] == "error":
            raise ConnectionError(f"{method}: {reply['message']}")
        return reply["result"]

    def _tabs(self):
        return {one["context"] for one in self._send("browsingContext.getTree")["contexts"]}

    def open(self, address):
        self._send("browsingContext.navigate", context=self._tab, url=address, wait="none")
        eventually(lambda: self.run("() => location.origin") == "/".join(address.split("/")[:3]))

    def run(self, script, argument=None, tab=None):
        expression = f"(async () => JSON.stringify(await ({script})({json.dumps(argument)}) ?? null))()"
        try:
            reply = self._send(
                "script.evaluate", expression=expression, target={"context": tab or self._tab}, awaitPromise=True
            )
        except ConnectionError:  # the page is being replaced
            return None
        assert reply["type"] == "success", reply
        return json.loads(reply["result"]["value"])

    def mouse(self, *places):
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in places)
        actions = [first, {"type": "pointerDown", "button": 0}, *rest, {"type": "pointerUp", "button": 0}]
        self._send(
            "input.performActions", context=self._tab, actions=[{"type": "pointer", "id": "mouse", "actions": actions}]
        )

    def other_tab(self):
        (tab,) = eventually(lambda: self._tabs() - self._known)
        script = (
            "() => location.pathname.endsWith('.html') && document.readyState === 'complete' && document.body.innerText"
        )
        words = eventually(lambda: self.run(script, tab=tab))
        self._send("browsingContext.close", context=tab)
        self._send("browsingContext.activate", context=self._tab)
        return words


@contextmanager
def firefox():
    with tempfile.TemporaryDirectory() as profile:
        Path(profile, "user.js").write_text('user_pref("network.dns.disabled", true);')  # so it calls on no other host
        command = ["firefox-esr", "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            try:
                note = Path(profile, "WebDriverBiDiServer.json")
                port = json.loads(eventually(lambda: note.exists() and note.read_text()))["ws_port"]
                with connect(f"ws://127.0.0.1:{port}/session", max_size=None, proxy=None, ping_interval=None) as socket:
                    yield (planner := InFirefox(socket))
                assert planner.faults == [], planner.faults
            finally:
                process.terminate()
