"""What a re-plan is told of the floor, and how an export differs from the plan."""

import pytest

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_ui.plans.entries import AsPlanned, Count, CutShort, Down, Export, Tick
from sheetshop_ui.plans.hours import enter_hours, exceptions
from sheetshop_ui.plans.orders import differences
from sheetshop_ui.plans.progress import Progress
from tests.shops import ORIGIN, center, job, message, operation, shop
from tests.ui.plans.opening import opened

HOUR = 3600


@pytest.fixture
def plan(client):
    """A and B share a sheet, which is cut in the first hour. They are bent in the second and in the third."""
    route = (operation("laser", HOUR // 2), operation("brake", HOUR))
    jobs = [job(name, *route, due=due, share=0.01, quantity=4) for due, name in enumerate("AB")]
    return opened(client, message(shop([center("laser", sheets=True), center("brake")], jobs)))


def progress(plan, hours, *entries, exported=None):
    return Progress(plan, entries, exported or {}, ORIGIN + int(hours * HOUR))


def test_work_that_nobody_has_called_done_is_in_doubt_until_the_planner_says_which(plan):
    silent = progress(plan, 2)
    assert (silent.is_in_doubt, silent.done, silent.open) == (True, set(), {0, 1})
    assert silent.reported(is_behind=True) == {"A": [0, 0], "B": [0, 0]}
    told = progress(plan, 2, AsPlanned(ORIGIN + 2 * HOUR))
    assert (told.is_in_doubt, told.done, told.reported(is_behind=False)) == (False, {0, 1}, {})


def test_a_tick_covers_the_steps_before_it_and_so_the_whole_sheet(plan):
    ahead = progress(plan, 0.5, Tick(("", "B", 1)))
    assert (ahead.done, ahead.reported(is_behind=False)) == ({0, 2}, {"A": [4, 0], "B": [4, 4]})
    assert progress(plan, 3, Tick(("", "B", 1))).reported(is_behind=True) == {"A": [4, 0]}


def test_a_count_holds_against_all_as_planned_but_not_against_a_later_export_or_tick(plan):
    count, later = Count("A", (3, 3), 1), AsPlanned(ORIGIN + 3 * HOUR)
    scrapped = progress(plan, 3, count, later)
    assert (scrapped.done, scrapped.reported(is_behind=False)) == ({0, 2}, {"A": [3, 3]})
    exported = {"A": [4, 2]}
    assert progress(plan, 3, count, Export("", ""), exported=exported).expected("A") == [4, 2]
    assert progress(plan, 3, Export("", ""), count, exported=exported).expected("A") == [3, 3]
    assert progress(plan, 3, Count("A", (4, 1)), Tick(("", "A", 1))).expected("A") == [4, 4]


def test_all_as_planned_leaves_out_what_a_breakdown_has_held_up(plan):
    down = Down("laser-1", ORIGIN + 600, ORIGIN + 9 * HOUR)
    held = progress(plan, 3, down, AsPlanned(ORIGIN + 3 * HOUR))
    assert (held.done, held.open) == (set(), set())


def test_a_breakdown_is_entered_once_however_often_and_can_be_cut_short(plan):
    problem, down = Problem(work_centers=plan.problem.work_centers), Down("brake-1", 100, 900)
    for _ in range(2):
        enter_hours(problem, [down, CutShort("brake-1", "", 100, 900, at=500)])
        assert exceptions(problem, 0) == [Down("brake-1", 100, 500)]
    enter_hours(problem, [down, CutShort("brake-1", "", 100, 900, at=100)])
    assert exceptions(problem, 0) == []


def test_an_order_that_leaves_the_export_is_finished_only_if_its_work_is(plan):
    export = Problem(jobs=[plan.jobs["A"]])
    export.jobs[0].id = "C"
    kinds = [(one.job.id, one.kind) for one in differences(plan, export, progress(plan, 2).is_finished)]
    assert kinds == [("C", "new"), ("A", "finished"), ("B", "gone")]
    export = Problem(jobs=plan.problem.jobs)
    export.jobs[0].quantity, export.jobs[1].operations[1].duration.seconds = 6, 60
    assert [one.words for one in differences(plan, export, bool)] == ["quantity 4 → 6", "other times or tools"]
