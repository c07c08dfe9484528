"""How long `sheetshop import` takes on a large synthetic table, beside a plain read of the same file.

Each is a process of its own, timed in CPU seconds with its start-up. The plain read only walks over the cells, with
the csv module or with openpyxl in read-only mode. Every import must give the problem that the table was made from.
"""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl import Workbook

from harness import COMMAND, Json, print_table

# isort: split
from make_shop import make_problem

JOB_HEADERS = [
    "Order",
    "Material",
    "Thickness (mm)",
    "Qty",
    "Length (mm)",
    "Width (mm)",
    "Due (UTC)",
    "Priority weight",
]
PLAIN_READS = {
    "csv": "import csv, sys; sum(map(len, csv.reader(open(sys.argv[1], newline=''))))",
    "xlsx": "import openpyxl, sys; sum(map(len, openpyxl.load_workbook(sys.argv[1], read_only=True).active.values))",
}

Row = list[Any]


def job_cells(job: Json) -> Row:
    names = ("id", "material", "thicknessMm", "quantity", "partLengthMm", "partWidthMm")
    return [*(job[name] for name in names), datetime.fromisoformat(job["dueTime"][:-1]), job["weight"]]


def minutes(operation: Json) -> float:
    return int(operation["duration"][:-1]) / 60


def wide(problem: Json) -> Iterator[Row]:
    centers = [center["id"] for center in problem["workCenters"]]
    yield [*JOB_HEADERS, *(f"{center} (min)" for center in centers), "Bending setup class"]
    for job in problem["jobs"]:
        route = {operation["workCenterId"]: operation for operation in job["operations"]}
        times = [minutes(route[center]) if center in route else None for center in centers]
        yield [*job_cells(job), *times, route.get("bending", {}).get("setupClass")]


def long(problem: Json) -> Iterator[Row]:
    """With the job's cells repeated, which is the most to read."""
    yield [*JOB_HEADERS, "Work centre", "Time (min)", "Setup class"]
    for job in problem["jobs"]:
        for operation in job["operations"]:
            yield [*job_cells(job), operation["workCenterId"], minutes(operation), operation.get("setupClass")]


def write(path: Path, rows: list[Row]) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Jobs")
    for row in rows:
        sheet.append(row)
    book.save(path)


def measure(*command: object) -> tuple[float, bytes]:
    """CPU seconds, and the output."""
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime, output


def results(problem: Json, folder: Path, repeats: int) -> Iterator[Row]:
    shop = folder / "shop.json"
    shop.write_text(json.dumps({key: value for key, value in problem.items() if key != "jobs"}))
    for shape in (wide, long):
        rows = list(shape(problem))
        for suffix, plain_read in PLAIN_READS.items():
            if not (path := folder / f"{shape.__name__}-{len(rows)}.{suffix}").exists():
                write(path, rows)
            ours, plain = [], []
            for _ in range(repeats):
                seconds, output = measure(*COMMAND, "import", path, "--shop", shop)
                if json.loads(output) != problem:
                    sys.exit(f"{path} was misread")
                ours.append(seconds)
                plain.append(measure(sys.executable, "-c", plain_read, path)[0])
            one, other = statistics.median(ours), statistics.median(plain)
            size = f"{path.stat().st_size / 1e6:.1f} MB"
            name = f"{shape.__name__}, {suffix.upper()}"
            yield [name, f"{len(rows) - 1:,}", size, f"{one:.1f} s", f"{other:.2f} s", f"{one / other:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=20_305)
    parser.add_argument("--repeats", type=int, default=3, help="the median is given")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the tables here, and use them again")
    arguments = parser.parse_args()
    problem = make_problem(arguments.jobs, "mixed", "spread", 1, False)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        heading = ["Table", "Rows", "File", "Import, CPU", "Plain read, CPU", "Ratio"]
        print_table(heading, results(problem, folder, arguments.repeats))


if __name__ == "__main__":
    main()
