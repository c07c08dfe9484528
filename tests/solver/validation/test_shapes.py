import pytest

from sheetshop_solver import validate
from sheetshop_solver.model import limits
from tests.shops import job, model
from tests.solver.examples import cut, rectangle
from tests.solver.outlines import WEDGE, box, circle, nested, part, shape


def errors(problem):
    return [fault.description for fault in validate(model(problem)).errors]


@pytest.mark.parametrize(
    ("rings", "description"),
    [
        ([[]], "outline (S): needs at least 3 different points, and has 0"),
        ([[(0, 0), (5, 5), (0, 0)]], "outline (S): needs at least 3 different points, and has 2"),
        ([[(0, 0), (5, 5), (10, 10)]], "outline (S): crosses or touches itself"),
        ([[(0, 0), (300, 200), (300, 0), (0, 300)]], "outline (S): crosses or touches itself at (180, 120)"),
        ([[(0, 0), (5, 0), (0, "NaN")]], "outline (S): needs numbers from -10,000,000 to 10,000,000"),
        ([box(200_000, 5)], "outline (S): is 200000 × 5 mm, and each side must be from 0.01 to 100,000 mm"),
        ([[(0, 0), (100, 100), (50, 50.001)]], " (S): is thinner than 0.01 mm"),
        ([WEDGE, box(10, 10, 5, 5), box(10, 10, 800, 800)], "holes[1] (S): does not lie inside the outline"),
        ([WEDGE, box(10, 10, 5, 5), box(10, 10, 9, 9)], "holes (S): two of them overlap at ("),
        ([WEDGE, [(5, 5)]], "holes[0] (S): needs at least 3 different points"),
        ([circle(400, limits.POINTS_OF_A_SHAPE + 1)], "50,001 points are more than the limit of 50,000"),
    ],
)
def test_a_fault_of_a_shape_is_named_with_its_place(rings, description):
    [found] = errors(nested([part("A", "S")], shape("S", *rings)))
    assert found.startswith("shapes[0]")
    assert description in found


def test_a_ring_may_repeat_its_points_and_run_either_way():
    assert errors(nested([part("A", "S")], shape("S", [*WEDGE[::-1], WEDGE[0], WEDGE[2]], box(9, 9, 5, 5)))) == []


@pytest.mark.parametrize(
    ("one", "description"),
    [
        (part("A", "T"), 'jobs[0].shapeId (A): there is no shape "T"'),
        (part("A", "S", partLengthMm=800), 'partLengthMm (A): is 800, but that of shape "S" is 900; leave it out'),
        (job("A", cut(), share=0.1), "jobs[0] (A): is nested by its outline, so it needs a shapeId, or a length"),
        (rectangle("A", 1250, 60), "jobs[0] (A): 1250 × 60 mm fits no sheet type"),
    ],
)
def test_a_fault_of_a_job_with_outlines(one, description):
    [found] = errors(nested([one], shape("S", WEDGE)))
    assert description in found


def test_a_job_may_state_the_size_that_its_shape_has():
    assert errors(nested([part("A", "S", partLengthMm=900, partWidthMm=900)], shape("S", WEDGE))) == []


@pytest.mark.parametrize("step", [-90, 0.001, 361, "Infinity", "NaN"])
def test_a_rotation_step_out_of_range(step):
    [found] = errors(nested([rectangle("A", 5, 5)], rotationStepDeg=step))
    assert found.startswith("nesting.rotationStepDeg: must be from 0.01 to 360, or 0 for any angle")


def test_shapes_need_ids_of_their_own():
    assert errors(nested([part("A", "S")], *[shape("S", WEDGE)] * 2)) == [
        "shapes[1].id (S): is also the id of shapes[0]"
    ]


def test_too_many_points_to_place():
    [found] = errors(nested([part("A", "S", quantity=50_000)], shape("S", circle(5, 500))))
    assert "25,000,000 points of nested parts are more than the limit" in found
