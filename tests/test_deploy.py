"""What can be checked of deploy/ without a container engine."""

import json
import re
import subprocess
import sys
import tomllib
import urllib.parse
from pathlib import Path

import pytest
import yaml

from sheetshop_cli.arguments import parser
from tests.servers import eventually, fetch, free_port, need
from tests.service.histories import PROBLEM, QUICK
from tests.shops import ROOT

DEPLOY = ROOT / "deploy"
TOOLS = Path(sys.executable).parent
ALERTS = yaml.safe_load((DEPLOY / "prometheus/alerts.yaml").read_text())["groups"][0]["rules"]


def complaints(*command):
    done = subprocess.run(command, cwd=DEPLOY, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    return done.returncode and done.stdout


@pytest.mark.parametrize(
    "command",
    [
        "hadolint Dockerfile",
        "check-jsonschema --builtin-schema vendor.compose-spec compose.yaml",
        "kubernetes-validate --strict kubernetes/sheetshop.yaml",
    ],
)
def test_the_container_files_pass_their_linters(command):
    tool, *arguments = command.split()
    assert not complaints(TOOLS / tool, *arguments)


def in_the_images_context(path):
    """By Docker's rule: the last line that matches the path, or a folder above it, decides."""
    included = True
    for line in (DEPLOY / "Dockerfile.dockerignore").read_text().splitlines():
        pattern = re.escape(line.removeprefix("!")).replace(r"\*\*/", "(.*/)?").replace(r"\*", "[^/]*")
        if re.fullmatch(f"{pattern}(/.*)?", path):
            included = line.startswith("!")
    return included


def test_the_image_gets_every_file_of_the_wheel_and_no_secret():
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    files = [path.relative_to(ROOT).as_posix() for one in packages["packages"] for path in (ROOT / one).rglob("*")]
    needed = ["pyproject.toml", "README.md", "LICENSE", *(path for path in files if "__pycache__" not in path)]
    assert files
    assert [path for path in needed if not in_the_images_context(path)] == []
    unwanted = ["deploy/secrets/keys", "deploy/.env", ".venv/bin/python", "clients/node/node_modules/one/index.js"]
    assert [path for path in unwanted if in_the_images_context(path)] == []


def test_the_systemd_unit_is_sound(tmp_path):
    need("systemd-analyze")
    unit = tmp_path / "sheetshop.service"
    unit.write_text((DEPLOY / "systemd" / unit.name).read_text().replace("/opt/sheetshop/bin", str(TOOLS)))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (done.returncode, unit.name in done.stderr) == (0, False), done.stderr


def test_every_setting_and_mounted_file_exists():
    settings = {f"SHEETSHOP_{name.upper()}" for name in vars(parser().parse_args(["serve"]))}
    for name in ("Dockerfile", "compose.yaml", "kubernetes/sheetshop.yaml"):
        assert set() < set(re.findall(r"SHEETSHOP_\w+", (DEPLOY / name).read_text())) <= settings
    mounted = re.findall(r"- (\./[^:]+):", (DEPLOY / "compose.yaml").read_text())
    assert (len(mounted), [path for path in mounted if not (DEPLOY / path).exists()]) == (4, [])


def test_each_alert_fires_when_it_should():
    need("promtool")
    assert not complaints("promtool", "check", "config", "prometheus/prometheus.yml")
    assert not complaints("promtool", "test", "rules", "prometheus/alerts_test.yaml")
    tested = set(re.findall(r"alertname: (\w+)", (DEPLOY / "prometheus/alerts_test.yaml").read_text()))
    assert tested == {rule["alert"] for rule in ALERTS}


@pytest.fixture
def prometheus(server, tmp_path):
    need("prometheus")
    config = (DEPLOY / "prometheus/prometheus.yml").read_text()
    config = config.replace("sheetshop:9464", server.metrics_address).replace("15s", "500ms")
    (tmp_path / "prometheus.yml").write_text(config.replace("alerts.yaml", str(DEPLOY / "prometheus/alerts.yaml")))
    address = f"127.0.0.1:{free_port()}"
    flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data", f"--web.listen-address={address}"]
    with subprocess.Popen(["prometheus", *flags], cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        yield address
        process.kill()


def test_every_dashboard_and_alert_query_returns_data(prometheus, client):
    panels = json.loads((DEPLOY / "grafana/sheetshop.json").read_text())["panels"]
    queries = {one["expr"].replace("$__rate_interval", "1m") for panel in panels for one in panel.get("targets", [])}
    queries |= {re.fullmatch(r"(.*) [<>] \d+", rule["expr"])[1].replace(" or vector(0)", "") for rule in ALERTS}
    assert len(queries) > 20

    def has_data(query):
        try:
            status, body = fetch(f"http://{prometheus}/api/v1/query?{urllib.parse.urlencode({'query': query})}")
        except OSError:  # it is still starting
            return False
        return status == 200 and any(one["value"][1] != "NaN" for one in json.loads(body)["data"]["result"])

    def all_have_data():
        client.solve(PROBLEM, QUICK)
        queries.difference_update([query for query in queries if has_data(query)])
        print("without data:", queries)
        return not queries

    eventually(all_have_data)
