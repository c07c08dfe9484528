import csv
import json
import re
import signal
import subprocess

import psutil
import pytest

from check_result import check as reference_check
from sheetshop_study.experiments import BUILT_IN
from tests.servers import COMMAND, eventually, has_gone, sheetshop
from tests.shops import PROBLEMS, center, job, operation, shop, stored

PNG = b"\x89PNG"


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_exact_front_comes_through_the_service_with_its_proofs(server):
    flags = ["--algorithm", "exact", "--time-limit", 200, "--json", "--server", server.address]
    result = json.loads(sheetshop("solve", PROBLEMS / "varied-5.json", *flags).stdout)
    assert reference_check(stored("varied-5"), result)[0] == []
    assert [one["proof"] for one in result["schedules"]] == [
        {"proven": True, "tardinessBoundSeconds": seconds} for seconds in (5089, 3799)
    ]


@pytest.mark.parametrize(("name", "algorithm"), [("routed-10", "ALGORITHM_STUDY"), ("mixed-80", "ALGORITHM_GDE3")])
def test_tune_writes_a_table_a_plot_and_options_that_solve_reads(server, tmp_path, name, algorithm):
    problem = PROBLEMS / f"{name}.json"
    done = sheetshop("tune", problem, "--quick", "--seeds", 1, "--jobs", 4, "--workers", 2, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Stage 2 of 2" in done.stderr
    folder = tmp_path / "tuning"
    table, options = rows(folder / "tuning.csv"), json.loads((folder / "options.json").read_text())
    assert {row["stage"] for row in table} == {"1", "2"}
    assert (options["algorithm"], options["crossoverRate"]) == (algorithm, float(table[0]["cr"]))
    assert (folder / "tuning.png").read_bytes().startswith(PNG)
    flags = ["--options", folder / "options.json", "--generations", 2, "--json", "--server", server.address]
    assert options.items() <= json.loads(sheetshop("solve", problem, *flags).stdout)["run"]["options"].items()


def test_study_reports_every_experiment_and_keeps_names_as_text(tmp_path):
    own = tmp_path / "=<b>$x_{$ & 板.json"
    own.write_text(json.dumps(shop([center("laser", sheets=True)], [job("full", operation("laser", 9), share=0.9)])))
    flags = ["--quick", "--seeds", 2, "--jobs", 6, "--workers", 2, "--out", tmp_path]
    done = sheetshop("study", BUILT_IN[1], own, *flags)
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    images = re.findall('<img src="(.*?)"', page)
    assert len(images) == 6
    assert all((tmp_path / name).read_bytes().startswith(PNG) for name in images)
    assert "<b>" not in page
    assert "=&lt;b&gt;$x_{$ &amp; 板 is left out" in page  # its lot does not fit with the safety factor
    assert "the first 6 of 10" in page
    points = rows(tmp_path / "fronts.csv")
    assert {row["problem"] for row in points} == {"uniform-10", f"'{own.stem}"}
    assert len({row["series"] for row in points}) == 10


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["tune", "missing.json"], "missing.json: cannot be read"),
        (["tune", PROBLEMS / "mixed-80.json", "--algorithm", "study"], "too large for the study's algorithm"),
        (["study", "empty.json"], "empty.json: jobs: there is no job"),
        (["study", "--out", "empty.json"], "empty.json: cannot be the folder for --out"),
    ],
)
def test_bad_input_is_refused_before_any_run(tmp_path, arguments, cause):
    (tmp_path / "empty.json").write_text(json.dumps(shop([center("press")], [])))
    done = sheetshop(*arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert cause in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["empty.json"]


def test_an_interrupted_tuning_leaves_no_process(tmp_path):
    arguments = [*COMMAND, "tune", PROBLEMS / "varied-10.json", "--workers", "2"]
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as command:
        eventually(lambda: len(psutil.Process(command.pid).children()) >= 3)  # the workers, and a resource tracker
        children = psutil.Process(command.pid).children()
        command.send_signal(signal.SIGINT)
        errors = command.communicate()[1]
    assert (command.returncode, errors.splitlines()[-1]) == (1, "Interrupted.")
    assert "Traceback" not in errors
    eventually(lambda: all(map(has_gone, children)))
