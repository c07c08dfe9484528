"""Measure the use of steel and money. docs/figures.md has the method and the results."""

import argparse
import csv
import random
import threading
import time
from pathlib import Path

from google.protobuf.json_format import MessageToDict, ParseDict

from harness import Json, check, print_table

# isort: split
from make_shop import KINDS, make_problem, stamp
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Control, Objective, Options, Result, solve, warm_up

NESTING = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
FORMATS = [(2000, 1000), (2500, 1250), (3000, 1250), (3100, 1500), (4000, 1500), (4000, 2000), (6000, 2000)]
PUBLISHED = {"A1": 86, "A2": 89, "A3": 88, "A4": 87}  # sheets
PRICES_PER_KG = {"S355": 1.1, "S700": 1.7, "DC01": 1.0, "1.4301": 3.9, "AlMg3": 4.8}


def solved(problem: Json, options: Options) -> Result:
    result = solve(problem_from(ParseDict(problem, Problem())), options)
    printed = MessageToDict(result_message(result))
    printed["run"]["options"]["objectives"] = [f"OBJECTIVE_{one.name}" for one in options.objectives]
    if faults := check(problem, printed)[0]:
        raise SystemExit("\n".join(faults))
    return result


def limited(arguments: argparse.Namespace, seconds: float, **more: object) -> Options:
    limit = {"max_generations": arguments.generations} if arguments.generations else {"time_limit": seconds}
    return Options(**limit, **more)  # type: ignore[arg-type]


def with_type(problem: Json, length: int, width: int, **more: object) -> Json:
    kind = {"id": f"type-{len(problem['sheetTypes'])}", "lengthMm": length, "widthMm": width, **more}
    return problem | {"sheetTypes": [*problem["sheetTypes"], kind]}


def formats(arguments: argparse.Namespace) -> None:
    """Each shop is offered a second type, and then a third."""

    def row(seed: int) -> list[object]:
        chance = random.Random(seed)
        jobs, kind, nests = chance.choice([15, 30, 60, 120]), chance.choice(list(KINDS)), seed % 3 > 0
        problems = [make_problem(jobs, kind, "spread", seed, plant=True) | ({"nesting": NESTING} if nests else {})]
        sizes = chance.sample(FORMATS, 2)
        for size in sizes:
            problems.append(with_type(problems[-1], *size, **chance.choice([{}, {}, {"stock": 3}])))
        wastes = [solved(one, limited(arguments, 2)).schedules[0].metrics.waste_area_m2 for one in problems]
        worst = max(wastes[1] / wastes[0], wastes[2] / wastes[1])
        added = ", ".join(f"{length} × {width}" for length, width in sizes)
        return [
            f"{jobs} {kind}",
            "rectangles" if nests else "area",
            added,
            *(f"{w:.2f}" for w in wastes),
            f"{worst:.3f}",
        ]

    heading = ["Jobs", "Fit", "Added", "Least waste, m²", "With two types", "With three", "Worst step"]
    print_table(heading, map(row, range(arguments.first, arguments.first + arguments.shops)))


def panels(arguments: argparse.Namespace) -> None:
    if not arguments.public:
        raise SystemExit("panels needs --public FOLDER")

    def row(name: str) -> list[object]:
        with open(arguments.public / "panels" / f"data{name}.csv", encoding="utf-8") as file:
            sizes = [(float(line["item_length"]), float(line["item_width"])) for line in csv.DictReader(file)]
        part = {"material": "S", "thicknessMm": 1, "operations": [{"workCenterId": "cut", "duration": "1s"}]}
        problem = {
            "startTime": stamp(0),
            "sheetTypes": [{"id": "sheet", "lengthMm": 2440, "widthMm": 1220}],
            "workCenters": [{"id": "cut", "mode": "WORK_CENTER_MODE_SHEET", "machines": [{"id": "saw"}]}],
            "jobs": [part | {"id": f"J{n}", "partLengthMm": a, "partWidthMm": b} for n, (a, b) in enumerate(sizes)],
            "nesting": {"mode": "NESTING_MODE_RECTANGLES", "guillotine": arguments.guillotine},
        }
        result = solved(problem, limited(arguments, 20))
        return [name, len(sizes), result.bounds.sheet_count, PUBLISHED[name], result.schedules[0].metrics.sheet_count]

    print_table(["Order", "Parts", "Bound", "Published", "Ours"], map(row, PUBLISHED))


def remnants(arguments: argparse.Namespace) -> None:
    """The same shop with and without them: how long a run of 2 s takes, and one that is cancelled after 1 s."""

    def row(count: int) -> list[object]:
        problem, chance = make_problem(1000, "mixed", "spread", 1, plant=True) | {"nesting": NESTING}, random.Random(1)
        for _ in range(count):
            problem = with_type(problem, chance.randrange(300, 2500), chance.randrange(300, 1400), stock=1)
        model, began = problem_from(ParseDict(problem, Problem())), time.monotonic()
        waste = solve(model, Options(time_limit=2)).schedules[0].metrics.waste_area_m2
        seconds, control, began = time.monotonic() - began, Control(2), time.monotonic()
        threading.Timer(1, control.cancel).start()
        solve(model, Options(time_limit=60), control=control)
        return [f"{count:,}", f"{seconds:.1f} s", f"{time.monotonic() - began - 1:.1f} s", f"{waste:,.0f}"]

    print_table(["Remnants", "A run of 2 s", "From a cancel to the result", "Least waste, m²"], map(row, (0, 4999)))


def money(arguments: argparse.Namespace) -> None:
    """A shop with remnants that are paid for, and a second brake that costs twice as much as the first."""
    problem, chance = make_problem(262, "mixed", "spread", 1, plant=True) | {"nesting": NESTING}, random.Random(1)
    problem["materials"] = [{"id": name, "pricePerKg": price} for name, price in PRICES_PER_KG.items()]
    for job in chance.sample(problem["jobs"], 20):
        steel = {"material": job["material"], "thicknessMm": job["thicknessMm"]}
        problem = with_type(problem, chance.randrange(1000, 2900), 1500, stock=1, price=0, **steel)
    for center in problem["workCenters"]:
        for number, machine in enumerate(center["machines"], 1):
            machine["costPerHour"] = 60 * number

    def row(objective: Objective) -> list[object]:
        result = solved(problem, limited(arguments, 10, objectives=(objective, Objective.TARDINESS)))
        front, edd = [one.metrics for one in result.schedules], result.baseline.metrics
        late = min(one.weighted_tardiness_seconds for one in front if one.cost <= edd.cost)
        cheapest = min(one.cost for one in front)
        shares = (cheapest / edd.cost, result.bounds.cost / edd.cost, late / edd.weighted_tardiness_seconds)
        return [objective.name.lower(), *(f"{share:.3f}" for share in shares)]

    heading = ["Beside tardiness", "Least cost ÷ EDD's", "Bound ÷ EDD's", "Tardiness ÷ EDD's, at no more cost"]
    print_table(heading, map(row, (Objective.WASTE, Objective.COST)))


def main() -> None:
    parts = {part.__name__: part for part in (formats, panels, remnants, money)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--public", type=Path, help="the folder of public data, for panels")
    parser.add_argument("--guillotine", action="store_true", help="for panels")
    parser.add_argument("--shops", type=int, default=15, help="for formats")
    parser.add_argument("--first", type=int, default=1, help="the seed of the first of those")
    parser.add_argument("--generations", type=int, help="in place of the time limits")
    arguments = parser.parse_args()
    warm_up()
    for name in arguments.parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
