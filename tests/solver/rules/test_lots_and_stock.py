import pytest

from tests.shops import PLATE, center, job, points, shop
from tests.solver.examples import BRAKE, HALF, LASER, bend, cut, only, solved, spans, types


def test_a_large_lot_is_bent_after_its_last_sheet():
    # Three parts to a sheet: 3 setups of 5 s and 70 s of cutting.
    problem = shop(
        [LASER | {"setupDuration": "5s"}, BRAKE], [job("A", cut(70), bend(10), share=0.3, quantity=7, due=0)]
    )
    schedule = only(problem)
    assert (len(schedule.sheets), spans(schedule, "A")) == (3, [(85, 95)])


def test_another_job_fills_the_last_sheet_of_a_large_lot():
    jobs = [job("A", cut(40), share=0.3, quantity=4), job("B", cut(10), share=0.7)]
    assert points(solved(shop([LASER], jobs))) == [(2, 0)]


@pytest.mark.parametrize(("splittable", "sheets"), [(False, 3), (True, 2)])
def test_only_a_splittable_lot_fills_the_room_beside_others(splittable, sheets):
    jobs = [job(name, cut(10), share=0.7) for name in "AB"]
    jobs.append(job("C", cut(10), share=0.1, quantity=6, splittable=splittable))
    assert points(solved(shop([LASER], jobs))) == [(sheets, 0)]


def test_a_splittable_lot_is_cut_on_two_machines_at_once():
    problem = shop([center("laser", 2, True)], [job("A", cut(100), share=0.1, quantity=10, splittable=True, due=50)])
    assert points(solved(problem)) == [(1, 50), (2, 0)]


def test_the_smallest_type_that_holds_the_parts_is_chosen():
    problem = shop([LASER], [job("A", cut(), share=0.9), job("B", cut(), share=0.4)], sheetTypes=[PLATE, HALF])
    assert types(only(problem)) == ["half", "plate"]


def test_two_small_sheets_beat_one_large_one():
    small = {"id": "small", "lengthMm": 600, "widthMm": 500}
    problem = shop([LASER], [job(name, cut(), share=0.3) for name in "AB"], sheetTypes=[PLATE, small])
    assert types(only(problem)) == ["small", "small"]


@pytest.mark.parametrize(("stock", "used"), [(0, ["plate"] * 2), (1, ["half", "plate"]), (2, ["half"] * 2)])
def test_remnants_are_used_while_they_last(stock, used):
    jobs = [job("A", cut(), share=0.4), job("B", cut(), share=0.4, material="DC01")]
    assert types(only(shop([LASER], jobs, sheetTypes=[PLATE, HALF | {"stock": stock}]))) == used


def test_the_last_large_sheet_is_kept_for_the_job_that_needs_it():
    jobs = [job("A", cut(10), share=0.4, quantity=2, due=10), job("B", cut(10), share=0.9, release=100)]
    schedule = only(shop([LASER], jobs, sheetTypes=[PLATE | {"stock": 1}, HALF]))
    assert (types(schedule), schedule.metrics.weighted_tardiness_seconds) == (["half", "half", "plate"], 0)


def test_stock_cuts_off_the_wasteful_end_of_the_front():
    jobs = [job("A", cut(10), share=0.5, due=10), job("B", cut(10), share=0.5, release=100)]
    assert points(solved(shop([LASER], jobs))) == [(1, 110), (2, 0)]
    assert points(solved(shop([LASER], jobs, sheetTypes=[PLATE | {"stock": 1}]))) == [(1, 110)]


def test_a_shortage_across_materials_is_proven():
    jobs = [job("A", cut(), share=0.1), job("B", cut(), share=0.1, material="DC01")]
    result = solved(shop([LASER], jobs, sheetTypes=[PLATE | {"stock": 1}]))
    [conflict] = result.infeasibility.conflicts
    assert (result.infeasibility.proven, conflict.job_ids, conflict.sheet_type_ids) == (True, ["A", "B"], ["plate"])
    assert (result.schedules, len(result.nearest.sheets)) == ([], 2)
