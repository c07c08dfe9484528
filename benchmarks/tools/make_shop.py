#!/usr/bin/env python3
"""Print a synthetic sheet-metal scheduling problem in the API's JSON form.

The shop is the one in Weijers (2023): laser, picking, milling, tapping, bending and logistics,
sized for about 190 jobs in a 16-hour day. The order data of that study is not public, so the
distributions of sizes, times and routes here are this script's own assumptions.
"""

import argparse
import json
import math
import random
from datetime import UTC, datetime, timedelta

START = datetime(2027, 1, 4, 5, tzinfo=UTC)  # Monday, 06:00 in Amsterdam
SHEET_LENGTH, SHEET_WIDTH = 3000, 1500
SHEET_SETUP = {"laser": 240, "picking": 90}
TOOLS = ["V8", "V12", "V16", "V24", "V40", "V80"]
FAMILIES = [
    ("S355", 4), ("S355", 6), ("S355", 8), ("S700", 6), ("S355", 3), ("S355", 10), ("S700", 8),
    ("S700", 10), ("S355", 12), ("DC01", 2), ("1.4301", 3), ("S355", 15), ("AlMg3", 3),
    ("S700", 12), ("S355", 20), ("DC01", 1.5), ("1.4301", 2), ("AlMg3", 5),
]  # fmt: skip
# kind: (number of material and thickness families, factor on the chance of each later operation)
KINDS = {"mixed": (18, 1.0), "varied": (8, 2.0), "uniform": (2, 0.4), "routed": (3, 2.0)}
# work centre: (chance that a job needs it, median seconds)
LATER = {"milling": (0.08, 1100), "tapping": (0.18, 480), "bending": (0.42, 420)}


def stamp(seconds: float) -> str:
    return (START + timedelta(seconds=int(seconds))).strftime("%Y-%m-%dT%H:%M:%SZ")


def work_centers() -> list[dict]:
    def center(name: str, mode: str, machines: int = 1) -> dict:
        return {
            "id": name,
            "mode": f"WORK_CENTER_MODE_{mode}",
            "machines": [{"id": f"{name}-{i + 1}"} for i in range(machines)],
        }

    bending = center("bending", "JOB", 2) | {
        "setupDuration": "60s",
        "changeovers": [
            {"fromClass": a, "toClass": b, "duration": f"{240 + 60 * abs(i - k) + 60 * (k > i)}s"}
            for i, a in enumerate(TOOLS)
            for k, b in enumerate(TOOLS)
            if a != b
        ],
    }
    sheets = [center(n, "SHEET") | {"setupDuration": f"{s}s"} for n, s in SHEET_SETUP.items()]
    later = [center("milling", "JOB"), center("tapping", "JOB"), bending]
    return [*sheets, *later, center("logistics", "JOB")]


def make_job(rng: random.Random, number: int, kind: str, large_lots: bool) -> dict:
    families, routing = KINDS[kind]
    weights = [1 / (rank + 1) for rank in range(families)]
    material, thickness = rng.choices(FAMILIES[:families], weights)[0]
    most = SHEET_LENGTH * SHEET_WIDTH * (4 if large_lots else 0.7)
    while True:
        length = min(2800, max(40, round(rng.lognormvariate(math.log(480), 0.75))))
        width = min(1400, max(30, round(length * rng.uniform(0.25, 0.9))))
        quantity = min(120, max(1, round(rng.lognormvariate(math.log(4), 1.0))))
        if length * width * quantity <= most:
            break
    cut_mm = 2.6 * (length + width) * quantity
    route = [
        ("laser", 15 + cut_mm / (150 / thickness**0.65) * rng.uniform(0.6, 1.1)),
        ("picking", 40 + 14 * quantity * rng.uniform(0.7, 1.3)),
    ]
    route += [
        (name, rng.lognormvariate(math.log(median), 0.6))
        for name, (chance, median) in LATER.items()
        if rng.random() < chance * routing
    ]
    route.append(("logistics", 150))
    operations = [{"workCenterId": name, "duration": f"{round(s)}s"} for name, s in route]
    for operation in operations:
        if operation["workCenterId"] == "bending":
            tool = int(math.log2(thickness) * 1.2) + rng.choice([-1, 0, 0, 1])
            operation["setupClass"] = TOOLS[min(len(TOOLS) - 1, max(0, tool))]
    return {
        "id": f"WO-{number:05d}",
        "material": material,
        "thicknessMm": thickness,
        "quantity": quantity,
        "partLengthMm": length,
        "partWidthMm": width,
        "operations": operations,
    }


def make_problem(jobs: int, kind: str, due: str, seed: int, plant: bool) -> dict:
    rng = random.Random(f"{jobs}/{kind}/{due}/{seed}")
    problem = {
        "startTime": stamp(0),
        "sheetTypes": [{"id": "3000x1500", "lengthMm": SHEET_LENGTH, "widthMm": SHEET_WIDTH}],
        "workCenters": work_centers(),
        "jobs": [make_job(rng, i + 1, kind, plant) for i in range(jobs)],
    }
    span = 230 * jobs * (2 if plant else 1)
    for job in problem["jobs"]:
        own = sum(int(op["duration"][:-1]) for op in job["operations"]) + sum(SHEET_SETUP.values())
        own += 60 * any("setupClass" in op for op in job["operations"])
        job["dueTime"] = stamp(own + (rng.uniform(0, span) if due == "spread" else 0))
        if due == "spread":
            job["weight"] = rng.choices([1, 2, 5], [80, 15, 5])[0]
        if plant and rng.random() < 0.15:
            job["releaseTime"] = stamp(rng.uniform(0, span / 3))
    if plant:
        days = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY"]
        shifts = [
            {"days": days, "start": "06:00", "end": "13:45"},
            {"days": days, "start": "14:00", "end": "22:00"},
        ]
        problem["calendars"] = [{"id": "shifts", "timeZone": "Europe/Amsterdam", "shifts": shifts}]
        for center in problem["workCenters"]:
            for machine in center["machines"]:
                machine["calendarId"] = "shifts"
    return problem


def make_history(jobs: int, kind: str, seed: int) -> dict:
    """A plain problem whose jobs arrive in releases of 183, about as fast as the laser cuts them."""
    problem, rng = make_problem(jobs, kind, "own", seed, False), random.Random(seed)
    for i, job in enumerate(problem["jobs"]):
        release = i // 183 * 183 * 240
        own = (datetime.fromisoformat(job["dueTime"]) - START).total_seconds()
        job["releaseTime"], job["dueTime"] = stamp(release), stamp(release + own + rng.uniform(0, 262 * 230))
    return problem


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", type=int)
    parser.add_argument("--kind", choices=KINDS, default="mixed")
    parser.add_argument(
        "--due",
        choices=["spread", "own"],
        default="spread",
        help="own: a job is due after the sum of its own times, as in the study",
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--plant", action="store_true", help="add shifts, release times and lots larger than a sheet")
    parser.add_argument("--nest", action="store_true", help="ask for rectangle placements")
    parser.add_argument("--history", action="store_true", help="release the jobs in events, for replay")
    args = parser.parse_args()
    if args.history:
        problem = make_history(args.jobs, args.kind, args.seed)
    else:
        problem = make_problem(args.jobs, args.kind, args.due, args.seed, args.plant)
    if args.nest:
        problem["nesting"] = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
    print(json.dumps(problem, separators=(",", ":")))
