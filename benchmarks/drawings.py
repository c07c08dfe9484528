"""How long the DXF reader takes over synthetic files that are made to be costly, and how true it is to real drawings.

Times are CPU seconds. With a FOLDER, it reads the drawings that the
`expected.csv` there lists, with the columns file, parts and area_mm2.
"""

import argparse
import cmath
import csv
import itertools
import math
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import shapely

from harness import print_table
from sheetshop_tables import TableError, limits
from sheetshop_tables.drawings.reader import read_drawing

Tags = Iterator[str]


def line(start: complex, end: complex) -> str:
    return f"0 LINE 10 {start.real:.4f} 20 {start.imag:.4f} 11 {end.real:.4f} 21 {end.imag:.4f} "


def circle(center: complex, radius: float) -> str:
    return f"0 CIRCLE 10 {center.real} 20 {center.imag} 40 {radius} "


def polyline(points: list[complex]) -> str:
    return f"0 LWPOLYLINE 90 {len(points)} 70 1 " + "".join(f"10 {one.real:.4f} 20 {one.imag:.4f} " for one in points)


def plate() -> str:
    return polyline([-9 - 9j, 1500 - 9j, 1500 + 1500j, -9 + 1500j])


def scatter(count: int, side: float) -> list[complex]:
    dice = random.Random(1)
    return [complex(dice.uniform(0, side), dice.uniform(0, side)) for _ in range(count)]


def wheel(count: int, depth: float) -> list[complex]:
    return [cmath.rect(700 - depth * (at % 2), math.tau * at / count) for at in range(count)]


def mesh(count: int) -> Tags:
    for corner in (complex(5 * x, 5 * y) for x in range(count) for y in range(count)):
        yield line(corner, corner + 5) + line(corner, corner + 5j)


COSTLY: dict[str, Callable[[], list[str]]] = {
    "A plate with 4,900 holes": lambda: [plate(), *(circle(20 * x + 20j * y, 5) for x in range(70) for y in range(70))],
    "An outline of 45,000 loose lines": lambda: list(itertools.starmap(line, itertools.pairwise(wheel(45_000, 0) * 2)))[
        :45_000
    ],
    "A star of 100,000 spikes": lambda: [polyline(wheel(100_000, 600))],
    "A star of 9,000 spikes": lambda: [polyline(wheel(9_000, 600))],
    "A scribble of 100,000 points": lambda: [polyline(scatter(100_000, 1000))],
    "A scribble of 5,000 points": lambda: [polyline(scatter(5_000, 1000))],
    "A hole that is a scribble": lambda: [plate(), polyline(scatter(5_000, 1000))],
    "A mesh of 45,000 lines": lambda: list(mesh(150)),
    "45,000 lines in one spot": lambda: list(itertools.starmap(line, itertools.pairwise(scatter(90_000, 1))))[::2],
    "An open scribble in a plate": lambda: [
        plate(),
        *itertools.starmap(line, itertools.pairwise(scatter(20_000, 1000))),
    ],
    "4,000 squares around each other": lambda: [
        polyline([at * one / 5 for one in (1, 1j, -1, -1j)]) for at in range(9, 4009)
    ],
    "An outline of 300,000 points": lambda: [polyline(wheel(300_000, 0))],
    "A scribble of 1,000 points": lambda: [polyline(scatter(1_000, 1000))],
    "The largest file": lambda: [line(0, 1j)] * (limits.DRAWING_BYTES // len(line(0, 1j)) - 9),
}


def timed(path: Path) -> tuple[float, Any]:
    start = time.process_time()
    try:
        outcome: Any = read_drawing(path, "mm")
    except TableError as error:
        outcome = error.faults[0].message
    return time.process_time() - start, outcome


def costly(names: list[str]) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        for name in (name for name in COSTLY if not names or any(one in name for one in names)):
            tags = f"0 SECTION 2 ENTITIES {''.join(COSTLY[name]())} 0 ENDSEC 0 EOF"
            (path := Path(folder, "part.dxf")).write_text("\n".join(tags.split()))
            seconds, outcome = timed(path)
            yield [name, f"{seconds:.1f} s", outcome[:60] if isinstance(outcome, str) else "read"]


def real(folder: Path) -> Iterator[list[str]]:
    with (folder / "expected.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            seconds, outcome = timed(folder / row["file"])
            if not isinstance(outcome, str):
                rings = (outcome.shape.outline, *(hole.points for hole in outcome.shape.holes))
                outer, *holes = ([(point.x_mm, point.y_mm) for point in ring] for ring in rings)
                outcome = f"{shapely.Polygon(outer, holes).area / float(row['area_mm2']) - 1:+.2%}"
            yield [row["file"], row["parts"], f"{seconds:.2f} s", outcome[:14]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--only", action="append", default=[], metavar="WORD", help="of a costly file's name")
    arguments = parser.parse_args()
    if arguments.folder:
        print_table(["Drawing", "Parts", "CPU", "Area beside the expected"], real(arguments.folder))
    else:
        print_table(["File", "CPU", "Outcome"], costly(arguments.only))


if __name__ == "__main__":
    main()
