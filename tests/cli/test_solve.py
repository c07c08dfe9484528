import contextlib
import json
import os
import pty
import signal
import subprocess
import sys
import threading

import psutil
import pytest

from check_result import check as reference_check
from sheetshop_cli.output.wording import duration
from tests.servers import COMMAND, eventually, has_gone, sheetshop
from tests.shops import EXAMPLES, PROBLEMS, ROOT, center, job, operation, shop, stored

CASES = sorted((ROOT / "tests" / "cases").glob("*/*.json"))
SMALL = EXAMPLES / "small.json"


@pytest.fixture
def write(tmp_path):
    def write_problem(problem):
        path = tmp_path / "problem.json"
        path.write_text(json.dumps(problem))
        return path

    return write_problem


@pytest.mark.parametrize("path", CASES, ids=[path.stem for path in CASES])
def test_each_case_gives_its_answer(server, write, path):
    case = json.loads(path.read_text())
    expected = case["expect"]
    flags = [*expected.get("flags", []), "--json", "--generations", 10, "--server", server.address]
    done = sheetshop("solve", write(case["problem"]), *flags)
    assert done.returncode in expected.get("exit", [0]), done.stderr
    assert all(name in done.stderr for name in expected.get("names", []))
    if "front" in expected:
        faults, front = reference_check(case["problem"], json.loads(done.stdout))
        assert faults == []
        assert [[one["sheetCount"], one["weightedTardinessSeconds"]] for one in front] == expected["front"]
        assert front[0]["wasteAreaM2"] == pytest.approx(expected.get("waste", front[0]["wasteAreaM2"]))
        assert front[0]["cost"] == pytest.approx(expected.get("cost", front[0]["cost"]))


def test_a_private_server_gives_the_same_schedules_on_any_number_of_cores():
    flags = ["--json", "--generations", 3, "--seed", 5, "--no-warm-start"]
    one, two = (
        json.loads(sheetshop("solve", PROBLEMS / "varied-10.json", *flags, "--workers", n).stdout) for n in (1, 2)
    )
    assert one["schedules"] == two["schedules"]
    assert (one["run"]["options"]["seed"], one["run"]["options"]["warmStart"]) == (5, False)


def test_a_private_server_loads_no_numerical_library():
    def loaded(program):
        command = [sys.executable, "-c", f"{program}; import sys; print(*sys.modules)"]
        return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())

    assert {"sqlalchemy", "numpy"} & loaded("import sheetshop_cli.foreground, sheetshop_service.assembly") == {
        "sqlalchemy"
    }


def test_the_table_sets_the_front_beside_the_baseline(server):
    done = sheetshop("solve", SMALL, "--generations", 3, "--server", server.address)
    lean, prompt, baseline = (" ".join(line.split()) for line in done.stdout.splitlines()[2:5])
    assert lean.startswith("1 2 3.54 m² 57 min 00 s same 2 1 h")  # equally good schedules end at different times
    assert prompt.startswith("2 3 8.04 m² 0 s -100% 0 1 h")
    assert baseline == "EDD baseline 2 3.54 m² 57 min 00 s 2 1 h 02 min"
    assert "Stopped at the last generation" in done.stdout
    assert "generation 1 at" in done.stderr


def test_edd_prints_the_baseline(server):
    result = json.loads(sheetshop("solve", SMALL, "--algorithm", "edd", "--json", "--server", server.address).stdout)
    assert [one["tasks"] for one in result["schedules"]] == [result["baseline"]["tasks"]]


def keep_reading(screen):
    """Or a command that is slow to end would fill its terminal, and wait for ever."""
    with contextlib.suppress(OSError), open(screen, "rb") as lines:
        lines.read()


def test_a_terminal_shows_live_progress_and_ctrl_c_prints_the_best_front():
    screen, terminal = pty.openpty()
    command = [*COMMAND, "solve", PROBLEMS / "mixed-80.json", "--time-limit", "3000", "--json"]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}, start_new_session=True
    )
    shown = b""
    while b"hypervolume" not in shown:
        shown += os.read(screen, 4096)
    threading.Thread(target=keep_reading, args=(screen,), daemon=True).start()
    workers = psutil.Process(process.pid).children()
    os.killpg(process.pid, signal.SIGINT)
    result = json.loads(process.communicate()[0])
    os.close(terminal)
    assert (process.returncode, result["run"]["state"]) == (0, "RUN_STATE_CANCELLED")
    assert reference_check(stored("mixed-80"), result)[0] == []
    eventually(lambda: all(map(has_gone, workers)))


def test_validate_lists_errors_and_warnings(write):
    jobs = [job("A", operation("mil")), job("B", operation("mill"), due=0, release=9, weight=-1)]
    done = sheetshop("validate", write(shop([center("mill")], jobs)))
    assert (done.returncode, done.stdout.split(": ")[1]) == (2, "2 errors, 1 warning\n")
    assert 'did you mean "mill"?' in done.stderr
    assert "warning: jobs[1].dueTime (B): is before the job's release" in done.stderr


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_the_examples_are_valid(server, path):
    done = sheetshop("validate", path, "--server", server.address)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere.json"], "nowhere.json: cannot be read: No such file"),
        ([ROOT / "Makefile"], "line 1, column 1"),
        ([SMALL, "--time-limit", "nan"], "must be a number of seconds above 0"),
        ([SMALL, "--time-limit", "9999"], "at most 3,600 s"),
        ([SMALL, "--workers", "0"], "must be a whole number from 1"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments, cause):
    done = sheetshop("solve", *arguments)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.25, "0.25 s"), (59.7, "1 min 00 s"), (3599.6, "1 h 00 min"), (7170, "2 h 00 min"), (9e6, "2,500 h 00 min")],
)
def test_durations_are_in_units_that_people_read(seconds, text):
    assert duration(seconds) == text
