import os

# Before numba is imported, here and in every process that the tests start: a stray index must fail a test.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
for _name in [name for name in os.environ if name.startswith("SHEETSHOP_")]:  # the developer's own server and store
    del os.environ[_name]

import pytest
from hypothesis import HealthCheck, settings

from sheetshop_client import Client
from sheetshop_solver import warm_up
from sheetshop_solver.runs.solve import warm_up_nester
from tests.postgres import Postgres
from tests.servers import Server

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"no test may skip in CI: {report.longrepr}"
    return report


def pytest_sessionstart(session):
    """The kernels are compiled once, here: before pytest-xdist starts its processes, and in no test's time."""
    if not session.config.option.collectonly:
        warm_up()
        warm_up_nester()


@pytest.fixture(scope="session")
def server():
    with Server("--workers", "2", "--http-port", "0") as running:
        yield running


@pytest.fixture
def client(server):
    with Client(server.address) as connected:
        yield connected


@pytest.fixture(scope="session", autouse=True)
def _own_data_folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def store_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/runs.db"
    return request.getfixturevalue("postgres").new_database()
