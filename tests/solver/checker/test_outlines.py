"""Each rule on outlines is broken in turn, just past its tolerance."""

import math
from dataclasses import replace

import pytest

from sheetshop_solver import Algorithm, Options, Part, Placement, evaluate, solve
from tests.shops import model
from tests.solver.examples import rectangle
from tests.solver.outlines import box, nested, part, shape

FRAME = shape("frame", box(800, 800), box(600, 600, 100, 100))
AT_MARGIN = Placement(10, 10)


def violations(frame, *plates, gap=10, locked=False):
    jobs = [part("A", "frame"), rectangle("B", 300, 200, grainLocked=locked)]
    problem = model(nested(jobs, FRAME, gapMm=gap, marginMm=10, rotationStepDeg=30))
    schedule = solve(problem, Options(algorithm=Algorithm.EDD)).baseline
    [sheet] = schedule.sheets
    sheet = replace(sheet, parts=[Part("A", 1, [frame]), Part("B", 1, plates)])
    return [one.description for one in evaluate(problem, replace(schedule, sheets=[sheet])).violations]


def test_legal_places_in_a_hole():
    assert violations(AT_MARGIN, Placement(119.995, 120)) == []
    assert violations(AT_MARGIN, Placement(110, 110), gap=0) == []
    assert violations(Placement(810, 810, angle_deg=-180), Placement(350, 200, angle_deg=30)) == []


@pytest.mark.parametrize(
    ("frame", "plates", "more", "description"),
    [
        (AT_MARGIN, [Placement(119.98, 120)], {}, "overlap or lie too close"),
        (AT_MARGIN, [Placement(109.97, 110)], {"gap": 0}, "overlap or lie too close"),
        (AT_MARGIN, [Placement(200, 200, angle_deg=30)], {}, "overlap or lie too close"),
        (Placement(9.98, 10), [Placement(200, 200)], {}, "crosses the margin"),
        (Placement(10, 190.02), [Placement(200, 400)], {}, "crosses the margin"),
        (AT_MARGIN, [Placement(350, 200, angle_deg=31)], {}, "turned by 31 degrees, which is no multiple of 30"),
        (AT_MARGIN, [Placement(350, 200, angle_deg=30)], {"locked": True}, "against its grain"),
        (AT_MARGIN, [Placement(200, 200, rotated=True)], {}, "marked as rotated"),
        (AT_MARGIN, [Placement(200, 200, angle_deg=math.inf)], {}, "not a number"),
        (AT_MARGIN, [], {}, "has 0 places for 1 parts"),
    ],
)
def test_each_breach_is_found(frame, plates, more, description):
    [found] = violations(frame, *plates, **more)
    assert description in found
