"""A small works with people, a die, a supplier, a delivery, prices and shapes, and a schedule worked out by hand."""

from make_shop import stamp
from tests.papers.plans import by_hand, task
from tests.shops import DAYS, center, job, operation, shop

HOUR = 3600


def _ring(*points):
    return [{"xMm": x, "yMm": y} for x, y in points]


def _calendar(name, start, end):
    return {"id": name, "timeZone": "Europe/Amsterdam", "shifts": [{"days": DAYS, "start": start, "end": end}]}


STEEL = {"material": "S355", "thicknessMm": 5}
GALVANISE = operation("galvanising", 10 * HOUR)
BEND = operation("brake", 2 * HOUR, needs=[{"skill": "V16"}], transferQuantity=1)
# From Monday 06:00. The setter goes home at 08:00, and the welder is away from 08:00 to 09:00.
PROBLEM = shop(
    [
        center("laser", sheets=True, setupDuration="1800s", needs=[{"skill": "setter", "setupOnly": True}])
        | {"machines": [{"id": "laser-1", "costPerHour": 100}]},
        center("brake", needs=[{"skill": "welder"}]) | {"machines": [{"id": "brake-1", "costPerHour": 40}]},
        center("pack"),
        {"id": "galvanising", "mode": "WORK_CENTER_MODE_OUTSIDE", "machines": [{"id": "zinc-works", "costPerHour": 5}]},
    ],
    [
        job("frame", operation("laser", 900), GALVANISE, shapeId="frame.dxf", **STEEL),
        job("wedge", operation("laser", 900), BEND, operation("pack", 600), GALVANISE, shapeId="wedge.dxf", **STEEL)
        | {"quantity": 2, "dueTime": stamp(HOUR)},
        job("lid", operation("laser", 2 * HOUR), partLengthMm=800, partWidthMm=500, **STEEL),
    ],
    sheetTypes=[
        {"id": "plate", "lengthMm": 1000, "widthMm": 1000},
        {
            "id": "half",
            "lengthMm": 1000,
            "widthMm": 600,
            "price": 30,
            "deliveries": [{"time": stamp(HOUR), "count": 4}],
        },
    ],
    resources=[
        {"id": "early-setter", "skills": ["setter"], "calendarId": "early"},
        {
            "id": "welder-1",
            "skills": ["welder"],
            "closures": [{"startTime": stamp(2 * HOUR), "endTime": stamp(3 * HOUR)}],
        },
        {"id": "die;16", "skills": ["V16"]},
    ],
    calendars=[_calendar("early", "06:00", "08:00")],
    materials=[{"id": "S355", "pricePerKg": 2, "densityKgM3": 8000}],
    currency="EUR",
    nesting={"mode": "NESTING_MODE_SHAPES", "gapMm": 5, "marginMm": 10, "rotationStepDeg": 0},
    shapes=[
        {
            "id": "frame.dxf",
            "outline": _ring((-100, -100), (800, -100), (800, 800), (-100, 800)),
            "holes": [{"points": _ring((0, 0), (700, 0), (700, 700), (0, 700))}],
        },
        {"id": "wedge.dxf", "outline": _ring((0, 0), (600, 0), (0, 400))},
    ],
)


def _laid(name, *poses):
    return {
        "jobId": name,
        "quantity": len(poses),
        "placements": [{"xMm": x, "yMm": y, "angleDeg": a} for x, y, a in poses],
    }


SCHEDULE = {
    "id": "1",
    "sheets": [
        {
            "id": "S1",
            "sheetTypeId": "plate",
            "parts": [_laid("frame", (110, 110, 0)), _laid("wedge", (120, 120, 0), (730, 530, 180))],
        },
        {"id": "S2", "sheetTypeId": "half", "parts": [_laid("lid", (60, 10, 5))]},
    ],
    "tasks": [
        task("laser-1", 0, HOUR, setup=1800, sheetId="S1", resourceIds=["early-setter"]),
        task("laser-1", HOUR, 3 * HOUR + 1800, setup=1800, sheetId="S2", resourceIds=["early-setter"]),
        task("zinc-works", HOUR, 11 * HOUR, 1, jobId="frame"),
        task("brake-1", HOUR, 4 * HOUR, 1, jobId="wedge", resourceIds=["welder-1", "die;16"]),
        task("pack-1", 4 * HOUR, 4 * HOUR + 600, 2, jobId="wedge"),
        task("zinc-works", 5 * HOUR, 15 * HOUR, 3, jobId="wedge"),
    ],
}
# The plate weighs 1 m² × 5 mm × 8,000 = 40 kg. The laser works 3.5 h, the brake 2 h, and the supplier twice 10 h.
COST = 2 * 40 + 30 + 100 * 3.5 + 40 * 2 + 5 * 20


def works(problem=PROBLEM, schedule=SCHEDULE):
    return by_hand(problem, schedule)
