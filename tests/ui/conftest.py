import pytest

from tests.servers import PATIENCE, need
from tests.ui.desks import LAPTOP, MONDAY, Desk, chromium


@pytest.fixture(scope="package")  # no longer: Playwright's event loop would be in the way of other tests' own
def browser():
    need("chromium")
    with chromium() as started:
        yield started


@pytest.fixture(scope="package")
def desk(server, tmp_path_factory):
    with Desk(tmp_path_factory.mktemp("desk"), "--server", server.address, "--now", MONDAY) as running:
        yield running


@pytest.fixture
def own_desk(server, tmp_path, request):
    """With a shop of its own, for a test that releases plans."""
    with Desk(tmp_path, "--server", server.address, "--now", MONDAY, "--shop-id", request.node.name) as running:
        yield running


@pytest.fixture(scope="package")
def _profile(browser):
    # Far from the shop's zone, so that a time in the browser's own would show.
    with browser.new_context(viewport=LAPTOP, timezone_id="America/Los_Angeles") as profile:
        profile.set_default_timeout(PATIENCE * 1000)
        yield profile


@pytest.fixture
def page(_profile):
    """It fails its test if a script fails, or if anything is asked of another origin than the page's."""
    faults = []

    def note_if_foreign(address):
        own = page.url.split("/")[2:3]
        if own and not address.startswith("data:") and address.split("/")[2:3] != own:
            faults.append(f"{page.url} asked for {address}")

    with _profile.new_page() as page:
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.is_navigation_request() or note_if_foreign(request.url))
        page.on("websocket", lambda socket: note_if_foreign(socket.url))
        yield page
    assert faults == []
