"""Nesting by outlines, with answers that follow from the geometry. `solved` also runs the reference checker."""

import functools
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from extend_shop import shapes as with_shapes
from make_shop import make_problem
from sheetshop_solver import Algorithm, Control, InvalidInputError, Options, solve
from sheetshop_solver.nester import library, nester
from tests.shops import PLATE, as_json, model, points
from tests.solver.examples import RECTANGLES, only, rectangle, solved
from tests.solver.outlines import WEDGE, box, circle, nested, part, shape, shaped_plants
from tests.solver.rules import test_any_mix as any_mix

WEDGES = nested([part("A", "wedge"), part("B", "wedge")], shape("wedge", WEDGE))
SHOP = with_shapes(make_problem(18, "uniform", "spread", 4, True) | {"nesting": {"gapMm": 8, "marginMm": 10}})


def angles(schedule):
    return sorted(at.angle_deg for sheet in schedule.sheets for one in sheet.parts for at in one.placements)


def sheet_count(problem, **options):
    return only(problem, **options).metrics.sheet_count


@pytest.mark.parametrize(("nesting", "sheets"), [({}, 1), (RECTANGLES, 2)])
def test_in_the_older_modes_a_shape_counts_by_its_area_or_its_box(nesting, sheets):
    schedule = only(WEDGES | {"nesting": nesting})
    assert (schedule.metrics.sheet_count, schedule.metrics.waste_area_m2) == (sheets, pytest.approx(sheets - 0.81))


@pytest.mark.parametrize("algorithm", [Algorithm.EXACT, Algorithm.STUDY])
def test_the_other_algorithms_refuse_outlines_by_name_and_take_their_areas(algorithm):
    with pytest.raises(InvalidInputError, match="does not model true shapes"):
        solve(model(WEDGES), Options(algorithm=algorithm))
    assert points(solve(model(WEDGES | {"nesting": {}}), Options(algorithm=algorithm, time_limit=0.2))) == [(1, 0)]


def test_the_shops_policy_nests_by_outline_too():
    problem = nested([part("A", "wedge", quantity=5)], shape("wedge", WEDGE))
    assert [sheet.parts[0].quantity for sheet in solved(problem).baseline.sheets] == [2, 2, 1]


@pytest.mark.parametrize(("step", "sheets"), [(90, 1), (180, 1), (0, 1), (360, 2)])
def test_wedges_share_a_sheet_only_if_one_may_be_turned(step, sheets):
    assert sheet_count(WEDGES | {"nesting": WEDGES["nesting"] | {"rotationStepDeg": step}}) == sheets


@pytest.mark.parametrize(("gap", "sheets"), [(141.4, 1), (141.5, 2)])
def test_the_gap_holds_between_slanted_edges(gap, sheets):
    # In opposite corners, the long edges are 200 / √2 = 141.42 apart.
    assert sheet_count(WEDGES | {"nesting": WEDGES["nesting"] | {"gapMm": gap}}) == sheets


@pytest.mark.parametrize(("gap", "margin", "sheets"), [(10, 5, 1), (10.5, 5, 4), (10, 5.5, 4)])
def test_plain_rectangles_fit_exactly(gap, margin, sheets):
    assert sheet_count(nested([rectangle("A", 490, 490, quantity=4)], gapMm=gap, marginMm=margin)) == sheets


@pytest.mark.parametrize(("side", "sheets"), [(590, 1), (590.1, 2)])
def test_a_rectangle_fits_exactly_into_the_corner_of_an_angle(side, sheets):
    angle = shape("angle", [(0, 0), (1000, 0), (1000, 400), (400, 400), (400, 1000), (0, 1000)])
    assert sheet_count(nested([part("A", "angle"), rectangle("B", side, side)], angle, gapMm=10)) == sheets


def test_a_locked_grain_allows_a_half_turn_and_no_quarter():
    jobs = [part(name, "wedge", grainLocked=True) for name in "AB"]
    assert angles(only(nested(jobs, shape("wedge", WEDGE), rotationStepDeg=0))) == [0, 180]
    jobs = [rectangle("A", 1000, 600, grainLocked=True), rectangle("B", 400, 1000, grainLocked=True)]
    assert sheet_count(nested(jobs)) == 2


def test_a_step_without_a_quarter_turn_keeps_boxes_from_taking_one():
    assert sheet_count(nested([rectangle("A", 1000, 600), rectangle("B", 400, 1000)], rotationStepDeg=180)) == 2


@pytest.mark.parametrize("step", [0, 0.5, 15])
def test_a_lot_of_parts_that_fit_only_aslant(step):
    # At 45 degrees it takes (1340 + 70) / √2 = 997 each way.
    assert sheet_count(nested([rectangle("A", 1340, 70, quantity=2)], rotationStepDeg=step)) == 2


def test_parts_lie_in_holes_in_holes():
    rings = [shape(str(radius), circle(radius), circle(radius - 60)) for radius in (495, 400, 300, 200)]
    schedule = only(nested([part(one["id"], one["id"]) for one in rings], *rings, gapMm=10))
    assert schedule.metrics.sheet_count == 1


def test_a_hole_need_not_be_convex():
    hole = [(100, 100), (900, 100), (900, 400), (400, 400), (400, 900), (100, 900)]
    jobs = [part("A", "frame"), rectangle("B", 780, 280), rectangle("C", 280, 480)]
    assert sheet_count(nested(jobs, shape("frame", box(1000, 1000), hole), gapMm=10)) == 1


def test_the_rest_is_gathered_at_one_end():
    # Head to tail, the two take 300 of the length where their boxes take 600.
    jobs = [part("A", "wedge", quantity=2, grainLocked=True)]
    [sheet] = only(nested(jobs, shape("wedge", [(0, 0), (300, 0), (0, 1000)]))).sheets
    rest = sheet.reusable
    assert (rest.x_mm, rest.length_mm, rest.width_mm) == pytest.approx((300, 700, 1000), abs=0.01)


def tight_discs(count=5):
    """Five fit a square only as on a die, for a radius of up to 207."""
    return nested([part("A", "disc", quantity=count, splittable=True)], shape("disc", circle(200)))


@functools.cache
def closing_seed():
    """Squeezing is a heuristic. With about one seed in three it misses this layout, and which depends on the Python."""
    results = (solve(model(tight_discs()), Options(max_generations=60, seed=seed)) for seed in range(6))
    return next(result.options.seed for result in results if points(result) == [(1, 0)])


def test_squeezing_closes_a_sheet_that_filling_cannot():
    result = solved(tight_discs(), max_generations=60, seed=closing_seed())
    assert (result.baseline.metrics.sheet_count, points(result)) == (2, [(1, 0)])


def test_a_checkpoint_keeps_a_layout_that_took_squeezing(monkeypatch):
    monkeypatch.setattr("sheetshop_solver.algorithms.gde3.history.SECONDS_BETWEEN_CHECKPOINTS", 0)
    problem, options, saved = model(tight_discs()), Options(max_generations=60, seed=closing_seed()), []
    generations = solve(problem, options, on_checkpoint=saved.append).progress.generation
    assert points(solve(problem, replace(options, max_generations=generations), checkpoint=saved[-1])) == [(1, 0)]


def test_a_replan_keeps_its_layouts_and_fills_in_round_them():
    plan = solved(tight_discs(), max_generations=60, seed=closing_seed()).schedules[0]
    problem = tight_discs() | {"sheetTypes": [PLATE | {"stock": 1}]}
    assert only(problem, hint=plan).sheets == plan.sheets
    problem["jobs"].append(rectangle("B", 50, 50))
    assert solved(problem, hint=plan, max_generations=1).kept.metrics.sheet_count == 1
    assert sheet_count(tight_discs(4) | {"sheetTypes": problem["sheetTypes"]}, hint=plan, max_generations=1) == 1


def test_a_quote_nests_the_enquiry_with_planned_work_if_the_stock_demands_it():
    plan, problem = only(WEDGES | {"jobs": WEDGES["jobs"][:1]}), WEDGES | {"sheetTypes": [PLATE | {"stock": 1}]}
    [sheet] = solved(problem, hint=plan, quote_job_ids=["B"]).schedules[0].sheets
    assert {one.job_id for one in sheet.parts} == {"A", "B"}


def test_a_seeded_run_is_the_same_on_any_number_of_cores():
    first, second = (
        solve(model(SHOP), Options(max_generations=2, population_size=4, seed=7), control=Control(cores))
        for cores in (1, 3)
    )
    assert as_json(first)["schedules"] == as_json(second)["schedules"]


def test_a_front_outlives_small_books_and_a_library_that_is_thinned_out(monkeypatch):
    for module in (nester, library):
        monkeypatch.setattr(module, "ENTRIES", 16)
        monkeypatch.setattr(module, "KEPT_PLACES", 200)
    result = solved(SHOP, max_generations=3, population_size=4, warm_start=False)
    assert [one.metrics for one in result.schedules] == result.progress.front


@given(shaped_plants(), st.booleans(), any_mix.objectives)
@settings(max_examples=25)
def test_any_mix_of_rules_with_shapes(problem, warm_start, wanted):
    any_mix.test_any_mix_of_rules_and_objectives.hypothesis.inner_test(problem, warm_start, wanted)


@given(shaped_plants(hard_rules=False), st.data())
@settings(max_examples=10)
def test_any_tasks_with_shapes_may_be_fixed(problem, data):
    any_mix.test_any_of_a_legal_schedules_tasks_may_be_fixed.hypothesis.inner_test(problem, data)


@given(shaped_plants(hard_rules=False), st.integers(0, 900), st.integers(0, 600), any_mix.objectives, st.data())
@settings(max_examples=10)
def test_replanning_with_shapes(problem, now, window, wanted, data):
    inner_test = any_mix.test_replanning_after_jobs_have_come_and_gone.hypothesis.inner_test
    inner_test(problem, now, window, wanted, data)


@given(shaped_plants(most_jobs=4))
@settings(max_examples=5)
def test_a_replayed_history_with_shapes_is_legal(problem):
    any_mix.test_a_replayed_history_is_legal.hypothesis.inner_test(problem)
