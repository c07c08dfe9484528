import pytest

from tests.shops import points, shop
from tests.solver.examples import LASER, RECTANGLES, only, rectangle, solved


@pytest.mark.parametrize(("locked", "sheets"), [(False, 1), (True, 2)])
def test_a_locked_grain_can_cost_a_sheet(locked, sheets):
    jobs = [rectangle("A", 1000, 600, grainLocked=True), rectangle("B", 400, 1000, grainLocked=locked)]
    assert points(solved(shop([LASER], jobs, nesting=RECTANGLES))) == [(sheets, 0)]


@pytest.mark.parametrize(("gap", "margin", "sheets"), [(10, 5, 1), (10.5, 5, 4), (10, 5.5, 4)])
def test_gap_and_margin_count_to_the_millimetre(gap, margin, sheets):
    # 5 + 490 + 10 + 490 + 5 = 1000
    nesting = RECTANGLES | {"gapMm": gap, "marginMm": margin}
    assert points(solved(shop([LASER], [rectangle("A", 490, 490, quantity=4)], nesting=nesting))) == [(sheets, 0)]


def test_the_reusable_rectangle_is_a_gap_clear_of_the_parts():
    [used] = only(shop([LASER], [rectangle("A", 1000, 300)], nesting=RECTANGLES | {"gapMm": 10})).sheets
    assert sorted([used.reusable.length_mm, used.reusable.width_mm]) == [690, 1000]
