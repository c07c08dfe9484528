import json
import os
import shutil
import subprocess

import pytest

from check_result import check as reference_check
from make_shop import stamp
from sheetshop_service.auth import keys
from tests.client.three_jobs import PROBLEM
from tests.papers import works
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


def run_script(script, *arguments):
    command = [
        "node",
        "--input-type=module",
        "-e",
        f'import {{ Client, isLost }} from "./client.js";{script}',
        *arguments,
    ]
    done = subprocess.run(command, cwd=FOLDER, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_node_client_re_plans_and_releases(example, server):
    script = """
    const [url, before, after, nowTime] = process.argv.slice(1);
    const client = new Client(url, { retrySeconds: 1000 }), options = { maxGenerations: 2 };
    const first = await client.solve(JSON.parse(before), options);
    await client.releaseSchedule("node", first.run.id, "1");
    const result = await client.solve(JSON.parse(after), options, { basis: { shopId: "node", nowTime } });
    const stale = await client.releaseSchedule("node", result.run.id, "kept").catch((error) => error.message);
    await client.releaseSchedule("node", result.run.id, "kept", { expectedRevision: result.run.basisRevision });
    console.log(JSON.stringify([result, stale, await client.listReleases("node")]));
    """
    grown = PROBLEM | {"jobs": [one | {"quantity": 2} for one in PROBLEM["jobs"]]}
    result, stale, releases = run_script(
        script, f"http://{server.http_address}", *map(json.dumps, (PROBLEM, grown)), stamp(150)
    )
    assert result["kept"]["tasks"]
    assert result["notes"] == result["run"]["notes"] != []
    assert stale.startswith("[aborted]")
    assert [(one["revision"], one["scheduleId"]) for one in releases] == [(2, "kept"), (1, "1")]


def test_people_suppliers_prices_and_shapes_go_there_and_back_as_json(example, server):
    script = """
    const client = new Client(process.argv[1]), problem = JSON.parse(process.argv[2]);
    const options = { maxGenerations: 1, objectives: ["OBJECTIVE_COST", "OBJECTIVE_TARDINESS"] };
    console.log(JSON.stringify(await client.solve(problem, options)));
    """
    result = run_script(script, f"http://{server.http_address}", json.dumps(works.PROBLEM))
    assert reference_check(works.PROBLEM, result)[0] == []
    best = result["schedules"][0]
    assert (best["metrics"]["cost"] > 0, len(best["resources"])) == (True, 3)
    assert ["welder-1", "die;16"] in [task.get("resourceIds") for task in best["tasks"]]


def test_the_node_client_tries_again_after_any_error_of_the_network(example):
    script = """
    import { connectErrorFromNodeReason } from "./node_modules/@connectrpc/connect-node/dist/esm/node-error.js";
    const lost = (code) => isLost(connectErrorFromNodeReason(Object.assign(new Error(code), { code })));
    console.log(JSON.stringify(process.argv.slice(1).filter((code) => !lost(code))));
    """
    codes = ["ECONNREFUSED", "ECONNRESET", "EHOSTUNREACH", "ENETUNREACH", "EPIPE", "ETIMEDOUT", "CERT_HAS_EXPIRED"]
    assert run_script(script, *codes) == ["CERT_HAS_EXPIRED"]
