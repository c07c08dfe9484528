"""What each idea does to a problem. The shop's Monday begins at 05:00 UTC."""

from datetime import UTC, time

import pytest

from make_shop import stamp
from sheetshop_papers.hours import DAY
from sheetshop_what_if import ideas
from tests.shops import ORIGIN, PLATE, center, job, message, shop

HOUR = 3600
WEEK = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY"]
SATURDAY = ORIGIN + 5 * DAY - 5 * HOUR  # midnight


def calendar(name, *hours):
    shifts = [{"days": WEEK, "start": start, "end": end} for start, end in hours]
    return {"id": name, "timeZone": "UTC", "shifts": shifts}


@pytest.fixture
def problem():
    down = [{"startTime": stamp(0), "endTime": stamp(HOUR)}]
    saws = center("saw") | {"machines": [{"id": "saw-1", "calendarId": "early", "closures": down}, {"id": "saw-2"}]}
    zinc = {"id": "zinc", "mode": "WORK_CENTER_MODE_OUTSIDE", "machines": [{"id": "bath", "calendarId": "theirs"}]}
    calendars = [
        calendar("early", ("06:00", "11:00"), ("11:30", "15:00")),
        calendar("late", ("14:00", "22:00")),
        calendar("theirs", ("04:00", "17:00")),
    ]
    welder = {"id": "crew", "skills": ["welding", "sawing"], "count": 3, "calendarId": "late", "closures": down}
    steel = PLATE | {"deliveries": [{"time": stamp(at), "count": 2} for at in (-HOUR, HOUR)]}
    jobs = [job("A", {"workCenterId": "saw", "machineDurations": {"saw-1": "60s"}})]
    return message(shop([saws, zinc], jobs, calendars=calendars, resources=[welder], sheetTypes=[steel]))


def test_one_more_machine_can_do_what_its_model_can_and_is_not_down(problem):
    before = problem.SerializeToString(deterministic=True)
    twice = ideas.together([ideas.one_more_machine(problem, name) for name in ("saw", "saw-1")]).tried_on(problem)
    extra = twice.work_centers[0].machines[2]
    assert (extra.calendar_id, list(extra.closures)) == ("early", [])
    assert sorted(twice.jobs[0].operations[0].machine_durations) == ["saw-1", "saw-1 +1", "saw-1 +2"]
    assert problem.SerializeToString(deterministic=True) == before


@pytest.mark.parametrize(("name", "skills"), [("crew", ["welding", "sawing"]), ("welding", ["welding"])])
def test_one_more_person_is_one_and_is_not_absent(problem, name, skills):
    extra = ideas.one_more_resource(problem, name).tried_on(problem).resources[1]
    assert (extra.skills, extra.calendar_id, extra.HasField("count"), len(extra.closures)) == (skills, "late", False, 0)


def test_on_saturday_the_early_shift_comes_in_with_its_break(problem):
    def opened(idea):
        calendars = idea.tried_on(problem).calendars
        spans = ([(one.start_time.seconds, one.end_time.seconds) for one in each.openings] for each in calendars)
        return [[((start - SATURDAY) / HOUR, (end - SATURDAY) / HOUR) for start, end in some] for some in spans]

    assert opened(ideas.saturday_shift(problem, ORIGIN, UTC)) == [[(6, 11), (11.5, 14)], [], []]
    assert opened(ideas.saturday_shift(problem, ORIGIN, UTC, (time(12), time(16)))) == [[(12, 15)], [(14, 16)], []]
    assert ideas.saturday_shift(problem, SATURDAY + 7 * HOUR, UTC).words == "A shift on Sat 16 Jan, 06:00–14:00"


def test_only_steel_that_is_still_to_come_is_late(problem):
    deliveries = ideas.late_steel(problem, ORIGIN, days=2).tried_on(problem).sheet_types[0].deliveries
    assert [one.time.seconds - ORIGIN for one in deliveries] == [-HOUR, HOUR + 2 * DAY]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda problem: ideas.one_more_machine(problem, "bath"), 'named "bath". It has saw, saw-1, saw-2.'),
        (lambda problem: ideas.one_more_resource(problem, "die"), 'no person, tool or skill named "die"'),
        (lambda problem: ideas.late_steel(problem, ORIGIN + DAY), "No delivery of steel is still to come"),
        (lambda problem: ideas.late_steel(problem, ORIGIN, "foil"), 'named "foil". It has plate.'),
        (lambda problem: ideas.saturday_shift(problem, ORIGIN, UTC, (time(1), time(3))), "would add no working hours"),
    ],
)
def test_an_idea_that_does_not_fit_the_shop_says_why(problem, make, words):
    with pytest.raises(ideas.UnfitIdeaError, match=words):
        make(problem)
