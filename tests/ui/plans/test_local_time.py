"""Times in the shop's zone, on the server and in the browser."""

from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.local_time import LocalTime, zone_from

AMSTERDAM = ZoneInfo("Europe/Amsterdam")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("", "both a date and a time"), ("0027-01-04T06:00", "year 27"), ("2027-03-28T02:30", "clocks go forward")],
)
def test_a_time_that_cannot_be_is_refused(typed, cause):
    with pytest.raises(RefusedError, match=cause):
        LocalTime(AMSTERDAM, 0).read(typed)


@pytest.mark.parametrize("zone", [AMSTERDAM, UTC, timezone(-timedelta(hours=3, minutes=30))])
def test_a_zone_and_a_time_survive_being_written(zone):
    local_time, summer = LocalTime(zone_from(str(zone)), 0), datetime(2027, 7, 1, 6, tzinfo=zone)
    assert local_time.typed(int(summer.timestamp())) == "2027-07-01T06:00"
    assert local_time.read("2027-07-01T06:00") == summer.timestamp()


def test_the_time_axis_follows_the_shop_through_a_change_of_clocks(page, desk):
    page.goto(f"{desk.address}/static/clock.js")
    script = """async (start) => (await import("/static/clock.js")).clock("Europe/Amsterdam")
        .ticks(start, start + 4 * 3600, 4).sort((a, b) => a.at - b.at).map((tick) => tick.text)"""
    spring, autumn = (datetime(2027, *day, tzinfo=AMSTERDAM).timestamp() for day in ((3, 28), (10, 31)))
    assert page.evaluate(script, spring) == ["Sun 28 Mar", "01:00", "03:00", "04:00", "05:00"]
    assert page.evaluate(script, autumn) == ["Sun 31 Oct", "01:00", "02:00", "02:00", "03:00"]
