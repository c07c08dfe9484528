"""How long `sheetshop import` takes on a large synthetic table, beside a plain read of the same file.

Each is a process of its own, timed in CPU seconds with its start-up, and with compiled modules as an installed package
has them. The plain read only walks over the cells, with the csv module or with openpyxl in read-only mode. With
--against, another build's import takes its place. Every import must give the problem that the table was made from.
Last comes a workbook that would unpack to 3 GiB, to be refused.
"""

import argparse
import csv
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import zipfile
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

ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}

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


def write_bomb(path: Path) -> None:
    write(small := path.with_name("small.xlsx"), [JOB_HEADERS])
    with zipfile.ZipFile(small) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            with new.open(name, "w", force_zip64=True) as part:
                part.write(old.read(name))
                for _ in range(3 * 1024 if "worksheets" in name else 0):
                    part.write(b" " * 2**20)


def measure(*command: object, exit_status: int = 0) -> tuple[float, bytes]:
    """CPU seconds, and the output."""
    process = subprocess.Popen(
        list(map(str, command)), env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != exit_status:
        sys.exit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime, output


def results(problem: Json, folder: Path, repeats: int, against: Path | None) -> Iterator[Row]:
    shop = folder / "shop.json"
    shop.write_text(json.dumps({key: value for key, value in problem.items() if key != "jobs"}))
    write(small := folder / "small.xlsx", list(itertools.islice(wide(problem), 2)))
    for program in [COMMAND, *([[against]] if against else [])]:
        measure(*program, "import", small, "--shop", shop)  # compiles its modules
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
                peer = (
                    [against, "import", path, "--shop", shop] if against else [sys.executable, "-c", plain_read, path]
                )
                plain.append(measure(*peer)[0])
            one, other = statistics.median(ours), statistics.median(plain)
            size = f"{path.stat().st_size / 1e6:.1f} MB"
            name = f"{shape.__name__}, {suffix.upper()}"
            yield [name, f"{len(rows) - 1:,}", size, f"{one:.1f} s", f"{other:.2f} s", f"{one / other:.2f}"]
    if not (bomb := folder / "bomb.xlsx").exists():
        write_bomb(bomb)
    seconds = statistics.median(measure(*COMMAND, "import", bomb, exit_status=2)[0] for _ in range(repeats))
    yield ["3 GiB unpacked, refused", "", f"{bomb.stat().st_size / 1e6:.1f} MB", f"{seconds:.1f} s", "", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=20_305)
    parser.add_argument("--repeats", type=int, default=3, help="the median is given")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the tables here, and use them again")
    parser.add_argument("--against", type=Path, metavar="PROGRAM", help="the `sheetshop` of another build")
    arguments = parser.parse_args()
    problem = make_problem(arguments.jobs, "mixed", "spread", 1, False)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        ENVIRONMENT["PYTHONPYCACHEPREFIX"] = str(folder / "compiled")
        heading = [
            "Table",
            "Rows",
            "File",
            "Import, CPU",
            f"{'Other build' if arguments.against else 'Plain read'}, CPU",
            "Ratio",
        ]
        print_table(heading, results(problem, folder, arguments.repeats, arguments.against))


if __name__ == "__main__":
    main()
