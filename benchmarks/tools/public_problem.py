#!/usr/bin/env python3
"""Print a public benchmark instance as a Problem. Usage: public_problem.py FOLDER NAME"""

import csv
import json
import re
import sys
from fractions import Fraction
from pathlib import Path

from machine_shop import machine_shop
from make_shop import stamp
from outlines import net_area


def best_known(folder: Path, name: str) -> int:
    with open(folder / "best.csv", encoding="utf-8") as file:
        return next(int(row["best"]) for row in csv.DictReader(file) if row["name"] == name)


def center(name: str, **more: object) -> dict:
    return {"id": name, "machines": [{"id": f"{name}-1"}], **more}


def problem(centers: list[dict], jobs: list[dict], **more: object) -> dict:
    named = [{"id": f"J{i}", **job} for i, job in enumerate(jobs)]
    return {"startTime": stamp(0), "workCenters": centers, "jobs": named, **more}


def packing(length: float, width: float, parts: list[dict], **more: object) -> dict:
    job = {"material": "S", "thicknessMm": 1, "operations": [{"workCenterId": "cut", "duration": "1s"}]}
    sheet = {"id": "sheet", "lengthMm": length, "widthMm": width}
    centers = [center("cut", mode="WORK_CENTER_MODE_SHEET")]
    return problem(centers, [job | part for part in parts], sheetTypes=[sheet], **more)


def bins(folder: Path, name: str) -> dict:
    words = " ".join(path.read_text() for path in (folder / "bpp1d").glob("binpack*.txt")).split()
    capacity, count, _, *sizes = words[words.index(name) + 1 :]
    return packing(float(capacity), 1000, [{"partAreaMm2": round(float(s) * 1000)} for s in sizes[: int(count)]])


def rectangles(folder: Path, name: str) -> dict:
    group, count, number = map(int, re.findall(r"\d+", name))
    text = (folder / "bpp2d" / f"Class_{group:02d}.2bp").read_text()
    for block in re.split(r"\n\s*\n", text.strip()):
        _, (size,), (index, _), sheet, *parts = (
            [int(w) for w in line.split() if w.isdigit()] for line in block.splitlines()
        )
        if (size, index) == (count, number):
            sizes = [{"partLengthMm": a, "partWidthMm": b} for a, b in parts]
            return packing(*sheet, sizes, nesting={"mode": "NESTING_MODE_RECTANGLES"})
    raise KeyError(name)


def one_machine(times: list, weights: list, dues: list, **setups: object) -> dict:
    jobs = [
        {"weight": int(weight), "dueTime": stamp(int(due)),
         "operations": [{"workCenterId": "m", "duration": f"{time}s", **({"setupClass": str(i)} if setups else {})}]}
        for i, (time, weight, due) in enumerate(zip(times, weights, dues, strict=True))
    ]  # fmt: skip
    return problem([center("m") | setups], jobs)


def tardiness(folder: Path, name: str) -> dict:
    size, number = map(int, re.findall(r"\d+", name))
    words = (folder / "wt" / f"wt{size}.txt").read_text().split()[3 * size * (number - 1) :]
    return one_machine(*(words[size * k : size * (k + 1)] for k in range(3)))


def changeovers(folder: Path, name: str) -> dict:
    text = (folder / "wtsds" / f"{name}.instance").read_text()
    _, times, weights, dues, setups, _ = re.split(
        r"Process Times:|Weights:|Duedates:|Setup Times:|End Problem Spec", text
    )
    table = [
        {"fromClass": a, "toClass": b, "duration": f"{s}s"} for a, b, s in map(str.split, setups.strip().splitlines())
    ]
    machines = [{"id": "m-1", "initialSetupClass": "-1"}]
    return one_machine(times.split(), weights.split(), dues.split(), changeovers=table, machines=machines)


def shop_rows(folder: Path, stem: str) -> list[list[int]]:
    lines = (folder / "jsp" / f"{stem}.txt").read_text().splitlines()
    return [[*map(int, line.split())] for line in lines if line.strip() and line[0] != "#"]


def operator_shop(folder: Path, name: str) -> dict:
    """As ft10_p5: a classic job shop, in which every operation also needs one of five equal operators."""
    stem, crew = name.split("_p")
    (_, machines), *routes = shop_rows(folder, stem)
    steps = (zip(route[::2], route[1::2], strict=True) for route in routes)
    jobs = [{"operations": [{"workCenterId": f"m{m}", "duration": f"{t}s"} for m, t in route]} for route in steps]
    centers = [center(f"m{m}", needs=[{"skill": "any"}]) for m in range(machines)]
    return problem(centers, jobs, resources=[{"id": "crew", "skills": ["any"], "count": int(crew)}])


def strip(folder: Path, name: str) -> dict:
    """As strip_swim_5: one sheet 1,500 mm wide holds all the parts at 5 points below the record density."""
    _, stem, points = name.split("_")
    data = json.loads((folder / "strip" / f"{stem}.json").read_text())
    with open(folder / "strip" / "records.csv", encoding="utf-8") as file:
        record = next(float(row["density_percent"]) for row in csv.DictReader(file) if row["name"] == stem)
    scale, shapes, parts = 1500 / data["strip_height"], [], []
    for i, item in enumerate(data["items"]):
        corners = dict.fromkeys(map(tuple, item["shape"]["data"]))
        shapes.append({"id": f"S{i}", "outline": [{"xMm": x * scale, "yMm": y * scale} for x, y in corners]})
        parts.append(
            {
                "shapeId": f"S{i}",
                "quantity": item["demand"],
                "splittable": True,
                "grainLocked": 90 not in item["allowed_orientations"],
            }
        )
    area = sum(net_area(shape) * part["quantity"] for shape, part in zip(shapes, parts, strict=True))
    length = round(area / 1500 / (record - float(points)) * 100, 1)
    return packing(length, 1500, parts, shapes=shapes, nesting={"mode": "NESTING_MODE_SHAPES"})


def job_shop(folder: Path, name: str) -> dict:
    stem, factor = name.split("_")
    (count, machines), *routes = shop_rows(folder, stem)
    jobs = [
        {
            "weight": 4 if 5 * i < count else 2 if 5 * i < 4 * count else 1,
            "dueTime": stamp(int(Fraction(factor) * sum(route[1::2]))),
            "operations": [
                {"workCenterId": f"m{m}", "duration": f"{t}s"} for m, t in zip(route[::2], route[1::2], strict=True)
            ],
        }
        for i, route in enumerate(routes)
    ]
    return problem([center(f"m{m}") for m in range(machines)], jobs)


def flexible_shop(folder: Path, name: str) -> dict:
    head, *routes = (folder / "fjsp" / f"{name}.txt").read_text().strip().splitlines()
    jobs = []
    for numbers in (map(int, route.split()) for route in routes):
        options = [
            {f"m{next(numbers)}": f"{next(numbers)}s" for _ in range(next(numbers))} for _ in range(next(numbers))
        ]
        jobs.append({"operations": [{"workCenterId": "shop", "machineDurations": o} for o in options]})
    last = {"dueTime": stamp(0), "afterJobIds": [f"J{i}" for i in range(len(jobs))]}
    jobs.append(last | {"operations": [{"workCenterId": "end", "duration": "0s"}]})
    shop = {"id": "shop", "machines": [{"id": f"m{m + 1}"} for m in range(int(head.split()[1]))]}
    return problem([shop, center("end")], jobs)


def load(folder: Path, name: str) -> dict:
    if re.search(r"_p\d+$", name):
        return operator_shop(folder, name)
    readers = {
        "levy": machine_shop,
        "u": bins,
        "t": bins,
        "class": rectangles,
        "wt_sds": changeovers,
        "wt": tardiness,
        "la": job_shop,
        "mk": flexible_shop,
        "strip": strip,
    }
    return next(read for prefix, read in readers.items() if name.startswith(prefix))(folder, name)


if __name__ == "__main__":
    print(json.dumps(load(Path(sys.argv[1]), sys.argv[2]), separators=(",", ":")))
