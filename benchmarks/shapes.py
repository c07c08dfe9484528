"""Nesting by outlines: synthetic shops beside their boxes and EDD, and ESICUP's strips beside two peers.

shapes.py shops
shapes.py strips FOLDER [PYTHON]    FOLDER holds strip/; PYTHON has spyrrow and packingsolver
"""

import csv
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from google.protobuf.json_format import MessageToDict, ParseDict

from harness import HERE, Json, against_baseline, check, point, print_table

# isort: split
from extend_shop import shapes
from make_shop import make_problem
from public_problem import load
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Control, Options, solve, warm_up
from sheetshop_solver.runs.solve import warm_up_nester

CORES, STRIP_SECONDS = 2, 10
POINTS_BELOW = (5, 4, 3, 2, 1, 0)  # the record's density
PEERS = ("spyrrow", "packingsolver")


def solved(problem: Json, seconds: float) -> tuple[Json, float, float]:
    """The result, passed by the reference checker, and the seconds to the first front and to the end."""
    model, fronts = problem_from(ParseDict(problem, Problem())), list[float]()
    began = time.monotonic()
    result = solve(model, Options(time_limit=seconds), lambda _: fronts.append(time.monotonic()), Control(CORES))
    ended, answer = time.monotonic(), MessageToDict(result_message(result))
    if faults := check(problem, answer)[0]:
        sys.exit("\n".join(faults))
    return answer, min([*fronts, ended]) - began, ended - began


def boxes(jobs: int) -> Json:
    nesting = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
    return make_problem(jobs, "mixed", "spread", 1, True) | {"nesting": nesting}


def shop_rows() -> Iterator[list[object]]:
    """Memory is this process's peak so far, which includes the reference checker."""
    for name, problem, seconds in (
        ("262 jobs, outlines", shapes(boxes(262)), 20),
        ("262 jobs, their boxes", boxes(262), 20),
        ("2,620 jobs, outlines", shapes(boxes(2620)), 60),
    ):
        result, first, whole = solved(problem, seconds)
        sheets, late = point(result["baseline"])
        fewest, its_late = point(result["schedules"][0])
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
        shares = (f"{its_late / late:.0%}", f"{against_baseline(result):.0%}")
        yield [name, sheets, fewest, *shares, f"{first:.1f} s", f"{whole:.1f} s", f"{megabytes:.0f} MB"]


def densest(folder: Path, name: str, record: float) -> tuple[float, float]:
    """On ever shorter sheets, each solved afresh in the time that is left: the seconds for the first, and the best."""
    left, first, best = float(STRIP_SECONDS), 0.0, 0.0
    for points in POINTS_BELOW:
        if best >= record - points:
            continue
        problem = load(folder, f"strip_{name}_{points}")
        result, _, seconds = solved(problem, left)
        if len(sheets := result["schedules"][0]["sheets"]) > 1:
            break
        rest, kind = sheets[0].get("reusable", {}), problem["sheetTypes"][0]
        is_at_end = rest.get("widthMm") == kind["widthMm"] and rest["xMm"] + rest["lengthMm"] > kind["lengthMm"] - 1e-3
        best = (record - points) * kind["lengthMm"] / (rest["xMm"] if is_at_end else kind["lengthMm"])
        first, left = first or seconds, left - seconds
        if left < 0.1:
            break
    return first, best


def peer_density(python: str, peer: str, path: Path) -> str:
    command = [python, HERE / "peers" / "strips.py", peer, path, str(STRIP_SECONDS), str(CORES)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=STRIP_SECONDS + 2)
    except subprocess.TimeoutExpired:
        return "too late"
    if done.returncode:
        return f"failed ({done.returncode})"
    return f"{density:.1f}" if (density := float(done.stdout.split()[-1])) else "none"


def strip_rows(folder: Path, python: str = "") -> Iterator[list[object]]:
    with open(folder / "strip" / "records.csv", encoding="utf-8") as file:
        records = {row["name"]: float(row["density_percent"]) for row in csv.DictReader(file)}
    for name, record in records.items():
        first, best = densest(folder, name, record)
        peers = [peer_density(python, peer, folder / "strip" / f"{name}.json") if python else "" for peer in PEERS]
        yield [name, f"{record:.1f}", *((f"{first:.1f} s", f"{best:.1f}") if best else ("no", "")), *peers]


if __name__ == "__main__":
    warm_up()
    warm_up_nester()
    if sys.argv[1:] == ["shops"]:
        late = ["Its tardiness, of EDD's", "Least on no more than EDD's sheets"]
        print_table(["Shop", "EDD's sheets", "Fewest sheets", *late, "First front", "All", "Memory"], shop_rows())
    elif sys.argv[1:2] == ["strips"] and len(sys.argv) in (3, 4):
        heading = ["Strip", "Record", "One sheet at 5 points below", "Our densest", *PEERS]
        print_table(heading, strip_rows(Path(sys.argv[2]), *sys.argv[3:]))
    else:
        sys.exit(__doc__)
