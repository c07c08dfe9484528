"""For each limit, a synthetic problem that has nothing wrong with it but, perhaps, so many of one thing."""

import math
from collections.abc import Callable

from harness import Json
from make_shop import stamp
from sheetshop_solver.model import limits

STEP, CUT = {"workCenterId": "mill", "duration": "60s"}, {"workCenterId": "laser", "duration": "60s"}
PART = {"material": "S355", "thicknessMm": 4, "partLengthMm": 100, "partWidthMm": 100}
PLATE = {"id": "plate", "lengthMm": 3000, "widthMm": 1500}
WEEKDAYS = {"days": [1, 2, 3, 4, 5], "start": "06:00", "end": "18:00"}
PLACED = {"mode": "NESTING_MODE_RECTANGLES"}


def shop(jobs: list[Json] | None = None, mill: Json | None = None, **more: object) -> Json:
    laser = {"id": "laser", "mode": "WORK_CENTER_MODE_SHEET", "machines": [{"id": "laser"}]}
    return {
        "startTime": stamp(0),
        "sheetTypes": [PLATE],
        "workCenters": [laser, {"id": "mill", "machines": [{"id": "0"}]} | (mill or {})],
        "jobs": named(len(jobs or [{}]), lambda n: {"operations": [STEP]} | (jobs or [{}])[n]),
    } | more


def named(count: int, made: Callable[[int], Json] = lambda n: {}) -> list[Json]:
    return [{"id": str(number)} | made(number) for number in range(count)]


def spans(count: int) -> list[Json]:
    return [{"startTime": stamp(7_200 * n), "endTime": stamp(7_200 * n + 60)} for n in range(count)]


def cut(**more: object) -> Json:
    return PART | {"operations": [CUT]} | more


def with_calendars(count: int, job: Json | None = None, **more: object) -> Json:
    calendars = named(count, lambda n: {"timeZone": "Europe/Amsterdam", "shifts": [WEEKDAYS]} | more)
    return shop([job or {}], {"machines": named(count, lambda n: {"calendarId": str(n)})}, calendars=calendars)


def machine_durations(count: int) -> Json:
    step = {"workCenterId": "mill", "machineDurations": dict.fromkeys(map(str, range(100)), "60s")}
    return shop([{"operations": [step]}] * (count // 100), {"machines": named(100)})


def links(count: int) -> Json:
    return shop([{}] * 100 + [{"afterJobIds": list(map(str, range(100)))}] * (count // 100))


def changeovers(count: int) -> Json:
    pairs = [{"fromClass": str(a), "toClass": str(b)} for a in range(100) for b in range(100)]
    made = named(count // len(pairs), lambda n: {"machines": [{"id": str(n)}], "changeovers": pairs})
    return shop([{"operations": [{"workCenterId": "0"}]}], workCenters=made)


def class_pairs(count: int) -> Json:
    return shop(mill={"changeovers": [{"fromClass": str(n), "toClass": "0"} for n in range(math.isqrt(count))]})


def centers(count: int) -> Json:
    made = named(count, lambda n: {"machines": [{"id": str(n)}]})
    return shop([{"operations": [{"workCenterId": "0"}]}], workCenters=made)


def types(count: int, families: int = 1) -> Json:
    kinds = named(count, lambda n: {"lengthMm": 1000 + n % 1000, "widthMm": 1000 + n // 1000})
    return shop([cut(thicknessMm=1 + n) for n in range(families)], sheetTypes=kinds)


def facts(count: int) -> Json:
    times = [{"startTime": stamp(-60 * n), "endTime": stamp(60 - 60 * n)} for n in range(100, 0, -1)]
    tasks = [
        {"jobId": str(n // 100), "machineId": "0", "operationIndex": n % 100} | times[n % 100] for n in range(count)
    ]
    return shop([{"operations": [STEP] * 100}] * (count // 100), fixed={"tasks": tasks})


def people(count: int, skills: int = 1, needs: int = 1, **more: object) -> Json:
    """Each has a calendar of its own."""
    able = {"skills": list(map(str, range(skills)))} | more
    resources = named(count, lambda n: able | {"calendarId": str(n)})
    calendars = named(count, lambda n: {"timeZone": "Europe/Amsterdam", "shifts": [WEEKDAYS]})
    jobs = [{"operations": [STEP | {"needs": [{"skill": str(n % skills)}] * needs}]} for n in range(100)]
    return shop(jobs, resources=resources, calendars=calendars)


def shapes(count: int, points: int) -> Json:
    turns = [2 * math.pi * n / points for n in range(points)]
    outline = [{"xMm": 400 * math.cos(turn), "yMm": 400 * math.sin(turn)} for turn in turns]
    jobs = [{"material": "S355", "thicknessMm": 4, "operations": [CUT], "shapeId": str(n)} for n in range(count)]
    return shop(jobs, shapes=named(count, lambda n: {"outline": outline}), nesting=PLACED)


SOUND: dict[str, tuple[Callable[[int], Json], int]] = {
    "jobs": (lambda count: shop([cut(operations=[CUT, STEP, STEP])] * count), limits.JOBS),
    "operations": (lambda count: shop([{"operations": [STEP] * 100}] * (count // 100)), limits.OPERATIONS),
    "machine durations": (machine_durations, limits.MACHINE_DURATIONS),
    "links": (links, limits.LINKS),
    "work centres": (centers, limits.WORK_CENTERS),
    "machines": (lambda count: shop(mill={"machines": named(count - 1)}), limits.MACHINES),
    "sheet types": (types, limits.SHEET_TYPES),
    "pairs of a family and a type": (lambda count: types(5_000, count // 5_000 - 1), limits.FAMILY_TYPE_PAIRS),
    "calendars": (with_calendars, limits.CALENDARS),
    "shifts in a calendar": (lambda count: with_calendars(1, shifts=[WEEKDAYS] * count), limits.SHIFTS),
    "closures in a calendar": (lambda count: with_calendars(1, closures=spans(count)), limits.CLOSURES),
    "openings in a calendar": (lambda count: with_calendars(1, openings=spans(count)), limits.CLOSURES),
    "closures of machines": (lambda n: shop(mill={"machines": [{"id": "0", "closures": spans(n)}]}), limits.CLOSURES),
    "shifts until a release": (
        lambda count: with_calendars(count // 20_000, {"releaseTime": stamp(4_000 * 7 * 86_400)}),
        limits.SHIFTS_LAID_OUT,
    ),
    "changeovers": (changeovers, limits.CHANGEOVERS),
    "pairs of classes": (class_pairs, limits.CHANGEOVER_CELLS),
    "sheets": (lambda count: shop([cut(partAreaMm2=3e6, quantity=count, splittable=True)]), limits.SHEETS),
    "nested parts": (
        lambda count: shop([cut(quantity=50_000, splittable=True)] * (count // 50_000), nesting=PLACED),
        limits.NESTED_PARTS,
    ),
    "characters in labels": (
        lambda count: shop([{"labels": dict.fromkeys("abcdefghij", "x" * 999)}] * (count // 10_000)),
        limits.LABEL_CHARACTERS,
    ),
    "fixed tasks": (facts, limits.OPERATIONS),
    "resources": (people, limits.RESOURCES),
    "skills of each of 1,000 resources": (lambda count: people(1_000, count), limits.SKILLS),
    "needs among 1,000 resources": (lambda count: people(1_000, 10, max(1, count)), limits.NEEDS),
    "closures of resources": (lambda count: people(1, closures=spans(count)), limits.CLOSURES),
    "deliveries": (
        lambda count: shop([cut()], sheetTypes=[PLATE | {"deliveries": [{"time": stamp(60), "count": 1}] * count}]),
        limits.DELIVERIES,
    ),
    "materials": (lambda count: shop(materials=named(count, lambda n: {"pricePerKg": 1})), limits.MATERIALS),
    "shapes": (lambda count: shapes(count, 4), limits.SHAPES),
    "points in a shape": (lambda count: shapes(1, count), limits.POINTS_OF_A_SHAPE),
    "points": (lambda count: shapes(count // 1_000, 1_000), limits.POINTS),
}
# The other limits are those of one list, and are tried with empty entries.
TIMES_OVER = {"jobs": 2, "operations": 2, "characters in labels": 2} | dict.fromkeys(
    ["pairs of a family and a type", "shifts until a release", "pairs of classes", "sheets", "nested parts"], 10
)
