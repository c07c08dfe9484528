"""The right size of sheet, and tight layouts of equal parts."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_solver import Algorithm, evaluate, validate
from sheetshop_solver.model.schedule import Rectangle
from tests.shops import job, model, shop
from tests.solver.examples import LASER, RECTANGLES, cut, only, rectangle, solved, types

GUILLOTINE = RECTANGLES | {"guillotine": True}


def size(length, width, **more):
    return {"id": f"{length}x{width}", "lengthMm": length, "widthMm": width, **more}


def nested(jobs, *kinds, nesting=RECTANGLES):
    return shop([LASER], jobs, sheetTypes=list(kinds), nesting=nesting)


def leanest(problem, **options):
    return solved(problem, **{"max_generations": 3, "population_size": 4, **options}).schedules[0]


@pytest.mark.parametrize(
    ("part", "plate", "nesting", "most"),
    [
        ((700, 500), (2500, 1250), RECTANGLES, 8),  # a row of three and a turned row of five; a grid holds six
        ((700, 500), (1250, 2500), GUILLOTINE, 8),
        ((690, 490), (2500, 1250), RECTANGLES | {"gapMm": 10, "marginMm": 5}, 8),
        ((600, 400), (1000, 1000), RECTANGLES, 4),  # a pinwheel
        ((600, 400), (1000, 1000), GUILLOTINE, 3),
    ],
)
@pytest.mark.parametrize("algorithm", [Algorithm.GDE3, Algorithm.EDD])
def test_equal_parts_are_turned_against_each_other(part, plate, nesting, most, algorithm):
    problem = nested([rectangle("A", *part, quantity=3 * most)], size(*plate, stock=3), nesting=nesting)
    options = {"max_generations": None, "population_size": None} if algorithm is Algorithm.EDD else {}
    assert leanest(problem, algorithm=algorithm, **options).metrics.sheet_count == 3


def test_a_small_part_goes_in_the_middle_of_a_pinwheel():
    problem = nested([rectangle("A", 600, 400, quantity=4), rectangle("B", 200, 200)], size(1000, 1000))
    assert leanest(problem).metrics.waste_area_m2 == 0


def test_two_kinds_of_part_make_a_pinwheel():
    jobs = [rectangle("A", 1300, 400, quantity=2), rectangle("B", 700, 600, quantity=2), rectangle("C", 600, 200)]
    assert leanest(nested(jobs, size(2000, 1000))).metrics.waste_area_m2 == 0


def test_a_lot_goes_on_the_format_that_it_fills():
    problem = nested([rectangle("A", 1000, 1000, quantity=120)], size(3000, 1500), size(2000, 1000))
    assert types(leanest(problem)) == ["2000x1000"] * 60


@pytest.mark.parametrize("remnants", [0, 300])
def test_blanks_are_used_though_one_large_sheet_would_hold_the_lot(remnants):
    chance = random.Random(1)
    others = [
        size(chance.randrange(1000, 1700), chance.randrange(850, 1150), id=f"R{n}", stock=1) for n in range(remnants)
    ]
    jobs = [rectangle("A", 900, 600, quantity=4), rectangle("B", 800, 800, quantity=3)]
    problem = nested(jobs, size(3000, 1500), size(900, 600, stock=4), size(800, 800, stock=3), *others)
    assert leanest(problem).metrics.waste_area_m2 == 0


def test_a_larger_format_on_offer_is_not_taken_for_its_size():
    jobs = [job(f"J{n}", cut(10), share=share) for n, share in enumerate([0.6, 0.4, 0.7, 0.3, 0.55, 0.45] * 2)]
    assert leanest(shop([LASER], jobs, sheetTypes=[size(1000, 1000), size(1900, 1000)])).metrics.waste_area_m2 == 0


def test_what_is_left_lies_at_one_end():
    jobs = [rectangle("A", 1000, 500, quantity=2), rectangle("B", 500, 500), rectangle("C", 500, 250, quantity=2)]
    [sheet] = leanest(nested(jobs, size(3000, 1500))).sheets
    assert sheet.reusable == Rectangle(1000, 0, 2000, 1500)


def test_the_checker_finds_a_pinwheel_that_no_guillotine_can_cut():
    problem = nested([rectangle("A", 600, 400, quantity=4)], size(1000, 1000))
    [violation] = evaluate(model(problem | {"nesting": GUILLOTINE}), only(problem)).violations
    assert "no cut from edge to edge can part 4 of the parts" in violation.description


def test_a_guillotine_needs_rectangles():
    problem = nested([rectangle("A", 600, 400)], size(1000, 1000), nesting={"guillotine": True})
    assert [fault.field for fault in validate(model(problem)).errors] == ["nesting.guillotine"]


def comes_apart(boxes, gap):
    """By trying every cut."""
    for axis in (0, 1):
        for line in {box[axis + 2] for box in boxes}:
            near = [box for box in boxes if box[axis + 2] <= line + 1e-5]
            far = [box for box in boxes if box[axis] >= line + gap - 1e-5]
            if far and len(near) + len(far) == len(boxes):
                return comes_apart(near, gap) and comes_apart(far, gap)
    return len(boxes) == 1


sides = st.sampled_from([70, 130, 245, 1000 / 3, 410, 600])


@given(st.lists(st.tuples(sides, sides, st.integers(1, 9), st.booleans()), min_size=1, max_size=8), st.integers(0, 1))
@settings(max_examples=30)
def test_a_guillotine_can_cut_out_every_part_and_the_offcut(parts, spaced):
    gap, jobs = (
        7.5 * spaced,
        [rectangle(str(n), a, b, quantity=count, grainLocked=locked) for n, (a, b, count, locked) in enumerate(parts)],
    )
    problem = nested(jobs, size(1500, 1000), nesting=GUILLOTINE | {"gapMm": gap, "marginMm": gap})
    for sheet in leanest(problem, max_generations=1).sheets:
        pieces = [
            (at.x_mm, at.y_mm, *parts[int(part.job_id)][:2][:: -1 if at.rotated else 1])
            for part in sheet.parts
            for at in part.placements
        ]
        pieces += [(rest.x_mm, rest.y_mm, rest.length_mm, rest.width_mm)] if (rest := sheet.reusable) else []
        assert comes_apart([(x, y, x + length, y + width) for x, y, length, width in pieces], gap)
