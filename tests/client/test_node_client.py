import json
import os
import shutil
import subprocess

import pytest

from check_result import check as reference_check
from sheetshop_service.auth import keys
from tests.servers import PATIENCE, Server, free_port, need
from tests.shops import PROBLEMS, ROOT, stored

FOLDER = ROOT / "clients" / "node"


@pytest.fixture(scope="module")
def example():
    need("node"), need("npm")
    if not (FOLDER / "node_modules").exists():
        pytest.skip("the Node client's packages are not installed; run `make node`")
    subprocess.run([shutil.which("npm"), "run", "build"], cwd=FOLDER, check=True, stdout=subprocess.DEVNULL)
    return ["node", FOLDER / "example.js"]


def test_the_node_client_gets_its_result_though_the_server_is_killed(example, tmp_path):
    key, entry = keys.new_key("erp")
    keys.write(tmp_path / "keys", [entry])
    flags = ["--store", f"sqlite:///{tmp_path}/runs.db", "--http-port", free_port(), "--api-keys", tmp_path / "keys"]
    flags += ["--workers", 1, "--lease-seconds", 2]
    with Server(*flags) as first:
        command = [*example, f"http://{first.http_address}", PROBLEMS / "varied-10.json", "3"]
        refused = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
        assert (refused.returncode, "needs an API key" in refused.stderr) == (1, True)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
        node = subprocess.Popen(command, env=os.environ | {"SHEETSHOP_API_KEY": key}, **pipes)
        progress = node.stderr.readline()
        first.kill()
    with Server(*flags) as second:
        result, rest = node.communicate(timeout=PATIENCE)
        assert node.returncode == 0, rest
        assert second.logs("run accepted") == []
    generations = [int(line.split()[1].rstrip(b":")) for line in (progress + rest).splitlines()]
    assert generations == sorted(set(generations))
    assert reference_check(stored("varied-10"), json.loads(result))[0] == []
