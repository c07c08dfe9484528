"""Deliveries that are late, and drags of sheets that are yet to come."""

import pytest

from make_shop import stamp
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_ui.plans.edits import Edited
from sheetshop_ui.plans.entries import AsPlanned, Move
from sheetshop_ui.plans.open_plan import step_of
from sheetshop_ui.plans.prices import is_all_steel_priced
from sheetshop_ui.plans.progress import Progress
from sheetshop_ui.plans.steel import enter_deliveries, made_late
from sheetshop_ui.plans.timing import Timing
from tests.shops import ORIGIN, PLATE, center, job, message, operation, shop
from tests.ui.plans.opening import opened

HOUR = 3600


@pytest.fixture
def plan(client):
    """A is cut in the first hour, from the one sheet in stock. B's sheet comes after three hours."""
    steel = PLATE | {"stock": 1, "deliveries": [{"time": stamp(3 * HOUR), "count": 1}]}
    jobs = [job(name, operation("laser", HOUR), due=due, share=0.9) for due, name in enumerate("AB")]
    return opened(client, message(shop([center("laser", sheets=True)], jobs, sheetTypes=[steel])))


def test_a_sheet_that_is_dragged_ahead_takes_the_stock_and_the_other_waits(plan):
    edited = Edited(Timing(plan), ORIGIN).with_entry(Move(step_of(plan.tasks[1]), plan.origin, "laser-1", ORIGIN))
    assert [(slot.start - ORIGIN) / HOUR for slot in edited.slots] == [3, 0]


def test_a_sheet_whose_steel_has_not_come_is_not_done_as_planned(plan):
    now, late = ORIGIN + 5 * HOUR, made_late([], "plate", 1, ORIGIN + 3 * HOUR, ORIGIN + 9 * HOUR)
    progress = Progress(plan, [late, AsPlanned(now)], {}, now)
    assert (progress.done, progress.reported(is_behind=False)) == ({0}, {"B": [0]})


def test_a_delivery_that_is_late_twice_is_found_under_each_of_its_dates(plan):
    first = made_late([], "plate", 1, ORIGIN + 3 * HOUR, ORIGIN + 9 * HOUR)
    second = made_late([first], "plate", 1, first.end, ORIGIN + 30 * HOUR)
    for entries in ([first, second], [second], [first, second, first, second]):  # the first expires before the second
        enter_deliveries(problem := Problem(sheet_types=plan.problem.sheet_types), entries)
        assert problem.sheet_types[0].deliveries[0].time.seconds == second.end


def test_steel_is_priced_by_its_sheet_or_by_its_weight(plan):
    by_weight, by_sheet = Problem(materials=[{"id": "S355", "price_per_kg": 1}]), Problem()
    for problem in (by_weight, by_sheet):
        problem.MergeFrom(plan.problem)
    by_sheet.sheet_types[0].price = 0
    assert list(map(is_all_steel_priced, (plan.problem, by_weight, by_sheet))) == [False, True, True]
