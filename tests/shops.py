"""Problems for tests, in the API's JSON form."""

import json
from itertools import pairwise
from pathlib import Path

from google.protobuf.json_format import MessageToDict, ParseDict
from hypothesis import strategies as st

from make_shop import START, make_problem, stamp
from sheetshop.v1 import problem_pb2
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.to_model import problem_from

ROOT = Path(__file__).parent.parent
PROBLEMS = ROOT / "benchmarks" / "problems"
EXAMPLES = ROOT / "examples"
ORIGIN = int(START.timestamp())
PLATE = {"id": "plate", "lengthMm": 1000, "widthMm": 1000}


def stored(name):
    return json.loads((PROBLEMS / f"{name}.json").read_text())


def message(problem):
    return ParseDict(problem, problem_pb2.Problem())


def many_jobs(hundreds):
    """A large problem as a message. It repeats its jobs, which is much quicker than making them."""
    problem = message(make_problem(100, "mixed", "spread", 1, plant=False))
    problem.jobs.extend(problem.jobs[:] * (hundreds - 1))
    for number, one in enumerate(problem.jobs):
        one.id = f"J{number}"
    return problem


def model(problem):
    return problem_from(message(problem))


def as_json(result):
    """A library result as the reference checker reads it."""
    return MessageToDict(result_message(result))


def points(result):
    return [(one.metrics.sheet_count, one.metrics.weighted_tardiness_seconds) for one in result.schedules]


def center(name, machines=1, sheets=False, **more):
    mode = "WORK_CENTER_MODE_SHEET" if sheets else "WORK_CENTER_MODE_JOB"
    return {"id": name, "mode": mode, "machines": [{"id": f"{name}-{n + 1}"} for n in range(machines)], **more}


def operation(center_id, seconds=0, **more):
    return {"workCenterId": center_id, "duration": f"{seconds}s", **more}


def job(name, *operations, due=None, release=None, share=None, **more):
    """`share` is the part of a PLATE that the job takes."""
    times = {key: stamp(value) for key, value in (("dueTime", due), ("releaseTime", release)) if value is not None}
    part = {"material": "S355", "thicknessMm": 4, "partAreaMm2": share * 1e6} if share else {}
    return {"id": name, "operations": list(operations), **times, **part, **more}


def shop(centers, jobs, **more):
    return {"startTime": stamp(0), "sheetTypes": [PLATE], "workCenters": centers, "jobs": jobs, **more}


CLASSES = ["", "a", "b", "c"]
MATERIALS = ["a", "b"]  # the same names as classes, so that changeovers apply to sheets too
seconds = st.sampled_from([0, 0, 1, 7, 30, 60, 100, 250])


@st.composite
def _centers(draw, name, sheets):
    made = center(name, draw(st.integers(1, 2) | st.integers(1, 6)), sheets, setupDuration=f"{draw(seconds)}s")
    made["defaultChangeoverDuration"] = f"{draw(seconds)}s"
    pairs = draw(st.dictionaries(st.tuples(st.sampled_from(CLASSES), st.sampled_from(CLASSES)), seconds, max_size=4))
    made["changeovers"] = [{"fromClass": a, "toClass": b, "duration": f"{s}s"} for (a, b), s in pairs.items()]
    for machine in made["machines"]:
        machine["initialSetupClass"] = draw(st.sampled_from(CLASSES))
    return made


@st.composite
def _operations(draw, at):
    made = operation(at["id"], draw(seconds))
    if draw(st.integers(0, 3)) == 3:
        machines = st.sampled_from([machine["id"] for machine in at["machines"]])
        made["machineDurations"] = draw(st.dictionaries(machines, seconds.map("{}s".format), min_size=1))
    if at["mode"] == "WORK_CENTER_MODE_JOB":
        made["setupClass"] = draw(st.sampled_from(CLASSES))
    return made


@st.composite
def shops(draw, most_jobs=12, longest_route=3):
    """Any mix of the rules. Every job fits the first sheet type."""
    cutting = [draw(_centers(f"cut{n}", True)) for n in range(draw(st.integers(1, 2)))]
    later = [draw(_centers(f"step{n}", False)) for n in range(draw(st.integers(1, 3)))]
    routes = draw(st.lists(st.lists(st.sampled_from(cutting), min_size=1, max_size=2), min_size=1, max_size=2))
    others = [
        {"id": "small", "lengthMm": 500, "widthMm": 700},
        {"id": "strip", "lengthMm": 3000, "widthMm": 400, "usableFraction": 0.74},
        {"id": "only-a", "lengthMm": 1200, "widthMm": 1200, "material": "a", "thicknessMm": 4},
    ]
    jobs = []
    for number in range(draw(st.integers(1, most_jobs))):
        route = draw(st.sampled_from([*routes, *routes, []]))
        steps = st.lists(st.sampled_from(later), min_size=not route, max_size=max(1, longest_route - len(route)))
        made = job(
            f"J{number}",
            *[draw(_operations(at)) for at in route + draw(steps)],
            due=draw(st.integers(-50, 600) | st.none()),
            release=draw(st.none() | st.integers(-50, 400)),
            weight=draw(st.sampled_from([1, 0, 0.1, 2, 5])),
            material=draw(st.sampled_from(MATERIALS)),
            thicknessMm=4,
            quantity=draw(st.integers(1, 2)),
        )
        sizes = [{"partAreaMm2": area} for area in (1e5, 2.5e5, 1e6 / 3, 5e5)]
        sizes += [{"partLengthMm": a, "partWidthMm": b} for a, b in ((900, 100), (300, 650), (700, 700))]
        jobs.append(made | draw(st.sampled_from(sizes)))
    return shop(cutting + later, jobs, sheetTypes=[PLATE, *(kind for kind in others if draw(st.booleans()))])


DAYS = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"]


@st.composite
def _calendars(draw, name):
    """With edges in the first minutes after the start, at 06:00 in Amsterdam, where these small shops work."""
    clock = st.sampled_from(["05:58", "06:00", "06:02", "06:03", "06:05", "06:10", "06:30", "22:00"])
    days = st.just(DAYS) | st.lists(st.sampled_from(DAYS), min_size=1, unique=True)
    shift = st.fixed_dictionaries({"days": days, "start": clock, "end": clock | st.just("24:00")})
    spans = draw(st.lists(st.tuples(st.integers(-100, 600), st.integers(0, 300)), max_size=2))
    return {
        "id": name,
        "timeZone": "Europe/Amsterdam",
        "shifts": draw(st.lists(shift, min_size=1, max_size=3)),
        "closures": [{"startTime": stamp(start), "endTime": stamp(start + length)} for start, length in spans],
    }


def _add_people(draw, problem):
    """Two who can do anything are on call, so that every task can have a crew."""
    skills, hours = ["set", "run", "die"], ["", *(one["id"] for one in problem.get("calendars", []))]
    needs = st.fixed_dictionaries({"skill": st.sampled_from(skills), "setupOnly": st.booleans()})
    problem["resources"] = [{"id": "on-call", "skills": skills, "count": 2}]
    for number in range(draw(st.integers(0, 3))):
        away = draw(st.lists(st.tuples(st.integers(-100, 600), st.integers(0, 300)), max_size=1))
        resource = {"id": f"R{number}", "skills": draw(st.lists(st.sampled_from(skills), min_size=1, unique=True))}
        resource |= {"count": draw(st.sampled_from([1, 1, 2])), "calendarId": draw(st.sampled_from(hours))}
        resource["closures"] = [{"startTime": stamp(start), "endTime": stamp(start + length)} for start, length in away]
        problem["resources"].insert(draw(st.integers(0, 1)), resource)
    for one in problem["workCenters"]:
        one["needs"] = draw(st.lists(needs, max_size=2 if one["mode"] == "WORK_CENTER_MODE_SHEET" else 1))
    for step in (step for one in problem["jobs"] for step in one["operations"] if "setupClass" in step):
        step["needs"] = draw(st.lists(needs, max_size=1))


def _add_flow_rules(draw, problem):
    """Setups of an operation's own, parts that are sent ahead, and suppliers."""
    routes = [one["operations"] for one in problem["jobs"]]
    for step in [step for route in routes for step in route] if draw(st.booleans()) else ():
        step["setupDuration"] = f"{draw(seconds)}s"
    if draw(st.integers(0, 2)) == 2:
        problem["workCenters"].append(outside := center("coat", 2, mode="WORK_CENTER_MODE_OUTSIDE"))
        outside["machines"][0]["calendarId"] = "day" if "calendars" in problem else ""
        for route in (route for route in routes if draw(st.booleans())):
            first = sum("setupClass" not in step for step in route)
            route.insert(draw(st.integers(first, len(route))), operation("coat", 3 * draw(seconds)))
    for route in routes if draw(st.booleans()) else ():
        for step in (step for step, following in pairwise(route) if "setupClass" in step and "setupClass" in following):
            step["transferQuantity"] = draw(st.integers(0, 3))


@st.composite
def plants(draw, most_jobs=8, hard_rules=True):
    """Shops with any mix of the plant rules but for fixed work. With `hard_rules` some have no legal schedule."""
    problem, uses = draw(shops(most_jobs)), lambda: draw(st.booleans())
    jobs, machines = problem["jobs"], [machine for one in problem["workCenters"] for machine in one["machines"]]
    if uses():
        problem["calendars"] = [draw(_calendars(name)) for name in ("day", "night")]
        for machine in machines:
            machine["calendarId"] = draw(st.sampled_from(["day", "day", "night", ""]))
    for machine in machines if uses() else ():
        machine |= {"powerKw": draw(st.integers(0, 9)), "idlePowerKw": draw(st.integers(0, 3))}
    for step in [step for one in jobs for step in one["operations"]] if uses() else ():
        step["transferDuration"] = f"{draw(seconds)}s"
    for one in jobs if uses() else ():
        one |= {"quantity": draw(st.integers(1, 9)), "splittable": uses()}
    if uses():
        sides = {"gapMm": draw(st.sampled_from([0, 7.5])), "marginMm": draw(st.sampled_from([0, 10]))}
        problem["nesting"] = {"mode": "NESTING_MODE_RECTANGLES", "guillotine": uses(), **sides}
        for one in jobs:
            one.pop("partAreaMm2", None)
            sizes = st.sampled_from([90, 245, 320, 1000 / 3, 486.25, 650, 980])
            one |= {"partLengthMm": draw(sizes), "partWidthMm": draw(sizes)}
    for one in jobs if uses() else ():
        one["grainLocked"] = uses()
    if uses():
        limited = problem["sheetTypes"][0 if hard_rules and uses() else 1 :]
        problem["sheetTypes"][-len(limited) or 99 :] = [kind | {"stock": draw(st.integers(0, 4))} for kind in limited]
    for index, kind in enumerate(problem["sheetTypes"]) if uses() else ():
        times = st.lists(st.integers(-50, 500), min_size=not index, max_size=3)
        deliveries = [{"time": stamp(time), "count": draw(st.integers(1, 2))} for time in draw(times)]
        if deliveries and not (hard_rules and uses()):
            deliveries.append({"time": stamp(draw(st.integers(0, 900))), "count": 1000})
        problem["sheetTypes"][index] = kind | {"deliveries": deliveries}
    if uses():
        problem["materials"] = [{"id": "a", "pricePerKg": 0.07}, {"id": "b", "pricePerKg": 0.2, "densityKgM3": 2700}]
        prices = st.sampled_from([{}, {}, {"price": 0}, {"price": 1.5}])
        problem["sheetTypes"] = [kind | draw(prices) for kind in problem["sheetTypes"]]
        for machine in machines:
            machine["costPerHour"] = draw(st.sampled_from([0, 40, 95.5, 100 / 3]))
    if uses():
        _add_people(draw, problem)
    _add_flow_rules(draw, problem)
    order = draw(st.permutations(jobs)) if uses() else []
    for place, one in enumerate(order[1:], 1):
        one["afterJobIds"] = draw(st.lists(st.sampled_from([other["id"] for other in order[:place]]), max_size=2))
    for one in jobs if hard_rules and uses() else ():
        if uses():
            one["deadlineTime"] = stamp(draw(st.integers(300, 4000) | st.just(10**7)))
    return problem
