"""`replay` on a disturbed floor, and `risk`."""

import json

import pytest
from google.protobuf.json_format import MessageToDict

from check_result import check as reference_check
from make_shop import make_problem
from sheetshop_cli.main import main
from sheetshop_client import InvalidInputError
from tests.papers.plans import solved
from tests.shops import center, job, message, operation, shop

ROUGH = ["--spread", "30%", "--breakdowns", "8", "--repair", "0.2", "--scrap", "0.2", "--rush", "20%"]
TIGHT = shop(
    [center("mill", 2)], [job("[b]A", operation("mill", 6000), due=6000), job("B", operation("mill", 60), due=6000)]
)


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


def test_replay_sets_four_policies_side_by_side(command, write):
    history = write(make_problem(4, "uniform", "spread", 1, plant=True))
    status, out, _ = command("replay", history, "--spread", "0.2", "--max-changes", 0, "--generations", 1)
    lines = [line.split() for line in out.splitlines()]
    assert (status, lines[2]) == (0, ["EDD", "Kept", "Calm", "Free"])
    assert out.startswith("1 working day, with 0 breakdowns, 0 rush orders and scrap in 0 jobs.")
    assert {"Steel", "Changes"} < {line[0] for line in lines if line}


def test_what_a_disturbed_floor_ran_is_a_schedule_of_the_actual_days(command, write, tmp_path):
    history, actual = make_problem(8, "uniform", "spread", 1, plant=True), tmp_path / "actual.json"
    flags = [write(history), *ROUGH, "--generations", 1, "--policy", "kept", "--json", "--actual", actual]
    status, out, _ = command("replay", *flags)
    days = json.loads(actual.read_text())
    assert (status, reference_check(days, json.loads(out))[0]) == (0, [])
    assert len(days["jobs"]) > len(history["jobs"])
    status, _, said = command("replay", *flags)
    assert (status, "needs a new file" in said) == (2, True)


@pytest.mark.parametrize("flags", [["--spread", "20"], ["--scrap", "nan"], ["--breakdowns", "0"]])
def test_a_disturbance_out_of_range_is_named(write, capsys, flags):
    with pytest.raises(SystemExit):
        main(["replay", str(write(TIGHT)), *flags])
    assert f"argument {flags[0]}: must be" in capsys.readouterr().err


def test_risk_lists_the_job_that_is_only_just_on_time(command, write, server):
    files = write(TIGHT), write(MessageToDict(solved(TIGHT).schedules[0])), "--server", server.address
    status, out, _ = command("risk", *files)
    (row,) = [line.split() for line in out.splitlines() if "Jan" in line]
    assert (status, row[0], row[5], row[9]) == (0, "[b]A", "06:40", "06:40")
    assert 48 < int(row[1][:-1]) < 60  # a little over half, as the spread is skewed
    sure = json.loads(command("risk", *files, "--spread", 0, "--samples", 100, "--json")[1])
    assert (sure["sampleCount"], [one["onTimeChance"] for one in sure["jobs"]]) == (100, [1, 1])


def test_the_call_names_a_bad_field(client):
    with pytest.raises(InvalidInputError, match="spread: must be from 0 to 2"):
        client.assess_risk(message(TIGHT), solved(TIGHT).schedules[0], spread=-1)
