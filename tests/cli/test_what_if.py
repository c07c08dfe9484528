"""`sheetshop what-if` on a real server."""

import json

import pytest

from make_shop import stamp
from sheetshop.v1.run_pb2 import Options
from tests.servers import sheetshop
from tests.shops import center, job, message, operation, shop

HOUR = 3600
FRIDAY = 4 * 24 * HOUR
DAYS = {"id": "days", "timeZone": "UTC", "shifts": [{"days": ["MONDAY", "FRIDAY"], "start": "05:00", "end": "09:00"}]}


@pytest.fixture
def what_if(server, client, write, request):
    """A and B take four hours each on the one saw, and are due on Friday at 09:00. B has to wait for Monday."""
    saw = center("saw") | {"machines": [{"id": "saw-1", "calendarId": "days"}]}
    jobs = [job(name, operation("saw", 4 * HOUR), due=FRIDAY + 4 * HOUR) for name in "AB"]
    problem, name = shop([saw], jobs, calendars=[DAYS], startTime=stamp(FRIDAY)), request.node.name
    result = client.solve(message(problem), Options(max_generations=2))
    client.release_schedule(name, result.run.id, result.schedules[0].id)

    def run(*flags, status=0):
        basis = ["--shop-id", name, "--now", stamp(FRIDAY), "--server", server.address]
        done = sheetshop("what-if", write(problem), *basis, "--generations", 3, *flags)
        assert done.returncode == status, done.stderr
        return done

    return run


def test_ideas_are_held_against_a_re_plan_and_leave_nothing_behind(what_if, client, request):
    told = json.loads(what_if("--together", "--json").stdout)
    assert told["replanned"]["metrics"]["weightedTardinessSeconds"] == 72 * HOUR
    assert [(one["idea"], one["gainSeconds"] / HOUR, len(one["onTimeJobIds"])) for one in told["ideas"]] == [
        ("One more machine like saw-1", 72, 1),
        ("A shift on Sat 9 Jan, 05:00–13:00", 48, 0),
        ("All of these together", 72, 1),
    ]
    assert [release.revision for release in client.list_releases(request.node.name)] == [1]
    assert not [run for run in client.list_runs() if run.request_id.startswith("what-if")]


def test_the_table_says_what_an_idea_gains_and_a_wrong_name_is_refused(what_if):
    assert "A shift on Sat 9 Jan, 05:00–07:00: 2 h less lateness." in what_if("--saturday-hours", "5:00-7:00").stdout
    assert 'named "drill". It has saw, saw-1.' in what_if("--add-machine", "drill", status=2).stderr
