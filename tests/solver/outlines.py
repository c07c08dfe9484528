"""The makings of problems with true shapes."""

import math

from hypothesis import strategies as st

from extend_shop import outline
from tests.shops import job, plants, shop
from tests.solver.examples import LASER, cut

SHAPES = {"mode": "NESTING_MODE_SHAPES"}
KINDS = ["plate", "gusset", "angle", "channel", "taper", "flange", "frame"]
WEDGE = [(0, 0), (900, 0), (0, 900)]


def box(length, width, x=0, y=0):
    return [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]


def circle(radius, corners=64):
    return [
        (radius * math.cos(k * math.tau / corners), radius * math.sin(k * math.tau / corners)) for k in range(corners)
    ]


def shape(name, ring, *holes):
    outer, *inner = ([{"xMm": x, "yMm": y} for x, y in one] for one in (ring, *holes))
    return {"id": name, "outline": outer, "holes": [{"points": points} for points in inner]}


def part(name, shape_id, **more):
    return job(name, cut(10), material="S355", thicknessMm=4, shapeId=shape_id, **more)


def nested(jobs, *shapes, **nesting):
    """On sheets of 1000 × 1000."""
    return shop([LASER], jobs, shapes=list(shapes), nesting=SHAPES | nesting)


@st.composite
def shaped_plants(draw, **more):
    """Plants whose parts mostly have shapes, drawn anywhere and in either direction, in any mode."""
    problem, sizes = draw(plants(**more)), st.sampled_from([90, 245, 320, 1000 / 3, 486.25, 650, 980])
    problem["shapes"], problem["nesting"] = (
        [],
        {"gapMm": draw(st.sampled_from([0, 7.5])), "marginMm": draw(st.sampled_from([0, 10]))},
    )
    problem["nesting"] |= draw(
        st.sampled_from([SHAPES, SHAPES, SHAPES, SHAPES, {"mode": "NESTING_MODE_RECTANGLES"}, {}])
    )
    problem["nesting"]["rotationStepDeg"] = draw(st.sampled_from([90, 90, 45, 0]))
    for one in problem["jobs"]:
        for field in ("partAreaMm2", "partLengthMm", "partWidthMm"):
            one.pop(field, None)
        length, width, kind = draw(sizes), draw(sizes), draw(st.sampled_from(["", *KINDS]))
        if not kind:
            one |= {"partLengthMm": length, "partWidthMm": width}
            continue
        away, way = draw(st.sampled_from([0, -12_345.6])), draw(st.sampled_from([1, -1]))
        rings = (
            outline(kind, length, width)
            if width <= length
            else [[(y, x) for x, y in ring] for ring in outline(kind, width, length)]
        )
        problem["shapes"].append(shape(one["id"], *([(x + away, y - away) for x, y in ring[::way]] for ring in rings)))
        one["shapeId"] = one["id"]
    return problem
