"""What the page works out by itself."""

import asyncio
import json
import os
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sheetshop.v1.run_pb2 import ALGORITHM_EDD, Options, Run
from sheetshop_client import AsyncClient, Client
from sheetshop_papers.hours import merged, shop_zone
from sheetshop_ui import watching
from sheetshop_ui.clock import Clock, RefusedError, zone_from
from sheetshop_ui.edits import Edits, machines_for, moved, step_of
from sheetshop_ui.folder import DAYS_KEPT, Folder
from sheetshop_ui.gantt import after_working, gantt_data
from sheetshop_ui.plans import EndedRun, OpenPlan
from sheetshop_ui.reading import read
from tests.shops import message, plants

AMSTERDAM = ZoneInfo("Europe/Amsterdam")


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60))), st.integers(0, 60), st.integers(1, 30))
def test_working_time_is_counted_as_second_by_second(spans, start, seconds):
    closed = merged(spans)
    worked = [at for at in range(start, 200) if not any(shuts <= at < opens for shuts, opens in closed)]
    assert after_working(closed, start, seconds) == worked[seconds - 1] + 1


@settings(max_examples=15)
@given(plants(most_jobs=4, hard_rules=False), st.data())
def test_a_task_moved_far_enough_ahead_is_a_pin_that_can_be_kept(server, plant, data):
    problem = message(plant)
    with Client(server.address) as client:
        assume(not client.validate(problem).error_count)
        result = client.solve(problem, Options(algorithm=ALGORITHM_EDD))
        assume(result.schedules)
        clock = Clock(shop_zone(problem), problem.start_time.seconds)
        plan = OpenPlan(EndedRun(result.run, problem, clock), result.schedules[0])
        assert all(bar["start"] <= bar["work"] <= bar["end"] for bar in gantt_data(plan)["tasks"])

        task = data.draw(st.sampled_from(list(plan.schedule.tasks)))
        machine = data.draw(st.sampled_from(machines_for(plan, task)))
        pin = moved(plan, task, machine, task.start_time.seconds + data.draw(st.integers(30, 60)) * 100_000)
        edits = Edits.from_note(json.loads(json.dumps(Edits().with_pin(plan, pin).note())))
        pinned = edits.applied_to(problem)
        (first, *_) = client.solve(pinned, Options(max_generations=1, hint=plan.schedule)).schedules
        kept = next(one for one in first.tasks if step_of(one) == step_of(pin))
        assert (kept.machine_id, kept.start_time) == (machine, pin.start_time)

        assert edits.undone(step_of(pin)) == Edits()
        unpinned = Edits().without_pin(pinned, step_of(pin)).applied_to(pinned)
        assert not unpinned.fixed.tasks
        assert not unpinned.fixed.sheets


def test_the_seconds_of_search_run_on_between_generations(tmp_path, monkeypatch):
    monkeypatch.setattr(watching, "time", clock := SimpleNamespace(monotonic=lambda: 100))
    run = Run(options=Options(time_limit=timedelta(seconds=60)), progress={"sequence": 1, "elapsed": {"seconds": 5}})
    watch = watching.Watch(run, Folder(tmp_path))
    for now, seconds in ((100, 5), (120, 25), (200, 60)):
        clock.monotonic = lambda now=now: now
        assert watch.seconds == seconds


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("", "both a date and a time"), ("0027-01-04T06:00", "year 27"), ("2027-03-28T02:30", "clocks go forward")],
)
def test_a_time_that_cannot_be_is_refused(typed, cause):
    with pytest.raises(RefusedError, match=cause):
        Clock(AMSTERDAM, 0).read(typed)


@pytest.mark.parametrize("zone", [AMSTERDAM, UTC, timezone(-timedelta(hours=3, minutes=30))])
def test_a_zone_and_a_time_survive_being_written(zone):
    clock, summer = Clock(zone_from(str(zone)), 0), datetime(2027, 7, 1, 6, tzinfo=zone)
    assert clock.typed(int(summer.timestamp())) == "2027-07-01T06:00"
    assert clock.read("2027-07-01T06:00") == summer.timestamp()


def test_the_time_axis_follows_the_shop_through_a_change_of_clocks(page, desk):
    page.goto(f"{desk.address}/static/clock.js")
    script = """async (start) => (await import("/static/clock.js")).clock("Europe/Amsterdam")
        .ticks(start, start + 4 * 3600, 4).sort((a, b) => a.at - b.at).map((tick) => tick.text)"""
    spring, autumn = (datetime(2027, *day, tzinfo=AMSTERDAM).timestamp() for day in ((3, 28), (10, 31)))
    assert page.evaluate(script, spring) == ["Sun 28 Mar", "01:00", "03:00", "04:00", "05:00"]
    assert page.evaluate(script, autumn) == ["Sun 31 Oct", "01:00", "02:00", "02:00", "03:00"]


@settings(max_examples=20)
@given(st.text() | st.sampled_from(["..", "../../runs.db", "C:\\jobs.csv", "é" * 300 + ".csv"]))
def test_an_upload_stays_in_its_own_folder_whatever_its_name(tmp_path, name):
    folder = Folder(tmp_path)
    path = folder.upload(key := folder.keep_upload(name, b"jobs"))
    assert (path.resolve().parent, path.read_bytes()) == (tmp_path.resolve() / "uploads" / key, b"jobs")
    assert folder.upload(name) is None


def test_only_what_has_not_been_used_for_long_is_pruned(tmp_path):
    folder, long_ago = Folder(tmp_path), (datetime.now() - timedelta(days=DAYS_KEPT + 2)).timestamp()
    old, used = folder.keep_upload("old.csv", b""), folder.keep_upload("shop.yaml", b"")
    folder.keep_note("about", "old", {"name": "old.csv"})
    for path in tmp_path.glob("*/*"):
        os.utime(path, (long_ago, long_ago))
    folder.upload(used)
    folder.keep_note("about", "new", {"name": "new.csv"})
    folder.prune()
    assert (folder.upload(old), folder.note("about", "old")) == (None, {})
    assert (folder.upload(used).name, folder.note("about", "new")) == ("shop.yaml", {"name": "new.csv"})


def test_the_page_takes_the_shop_files_zone_before_a_calendars_as_export_does(server, tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text("Job,Saw (min)\nA,45\n")
    shop = """
workCenters: [{id: saw, machines: [{id: saw-1, calendarId: days}]}]
calendars: [{id: days, timeZone: Europe/Amsterdam, shifts: [{days: [Mon], start: "06:00", end: "14:30"}]}]
"""

    async def zone(settings):
        (path := tmp_path / "shop.yaml").write_text(shop + settings)
        async with AsyncClient(server.address) as client:
            return (await read(client, jobs, path, None)).zone

    with ThreadPoolExecutor(1) as thread:  # Playwright keeps an event loop running in this one
        assert thread.submit(asyncio.run, zone("import: {timeZone: Asia/Kolkata}")).result() == "Asia/Kolkata"
        assert thread.submit(asyncio.run, zone("")).result() == "Europe/Amsterdam"
