import json
import os
import subprocess

import psutil
import pytest

from check_result import check as reference_check
from tests.servers import COMMAND, eventually, free_port, has_gone, sheetshop
from tests.shops import PROBLEMS, message, stored


def test_a_run_is_managed_from_the_command_line(server):
    def runs(*arguments):
        done = sheetshop("runs", *arguments, env=os.environ | {"SHEETSHOP_SERVER": server.address})
        assert done.returncode == 0, done.stderr
        return done.stdout

    run_id = runs("create", PROBLEMS / "varied-10.json", "--generations", 3, "--request-id", "week\x1b[2J").strip()
    assert reference_check(stored("varied-10"), json.loads(runs("watch", run_id, "--json")))[0] == []
    assert "EDD baseline" in runs("result", run_id)
    assert "State       succeeded" in runs("cancel", run_id)
    heading, line = runs("list", "--state", "succeeded", "--since", "2020-01-01", "--limit", 1).splitlines()
    assert (heading.split()[0], line.split()[0], line.split()[-1]) == ("Run", run_id, "week\\x1b[2J")
    assert message(json.loads(runs("problem", run_id))) == message(stored("varied-10"))
    runs("delete", run_id)
    gone = sheetshop("runs", "get", run_id, "--server", server.address)
    assert (gone.returncode, f'there is no run "{run_id}"' in gone.stderr) == (1, True)


def test_an_absent_server_is_named():
    address = f"127.0.0.1:{free_port()}"
    done = sheetshop("runs", "list", "--server", address)
    assert (done.returncode, f"the server at {address} is not available" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["add", "two words"], "NAME must be"),
        (["revoke", "north"], "No such file"),
    ],
)
def test_bad_input_to_keys_is_refused(tmp_path, arguments, cause):
    done = sheetshop("keys", *arguments, "--api-keys", tmp_path / "keys")
    assert (done.returncode, cause in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_a_private_server_leaves_nothing_behind_even_when_killed(tmp_path):
    command = [*COMMAND, "solve", PROBLEMS / "varied-10.json", "--time-limit", "3000"]
    here = os.environ | {
        "XDG_DATA_HOME": str(tmp_path),
        "TMPDIR": str(tmp_path),
        "SHEETSHOP_STORE": "sqlite:///runs.db",
    }
    with subprocess.Popen(command, stderr=subprocess.PIPE, cwd=tmp_path, env=here) as process:
        assert any(b"generation" in line for line in process.stderr)
        (worker,) = psutil.Process(process.pid).children()
        process.kill()
    eventually(lambda: has_gone(worker))
    assert list(tmp_path.iterdir()) == []
