"""Whether this version makes the same schedules as another, and at what speed.

Usage: python benchmarks/compare.py OTHER_PYTHON [--rounds N]

OTHER_PYTHON is the interpreter of an environment that has the other version. Each problem is solved by both in turn,
on one core, with a seed and a number of generations. Speed is in moves for each second of processor time.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from statistics import geometric_mean, median

from harness import HERE, Json, print_table, stored

# It uses released names alone, so that any version can run it.
WORKER = """
import hashlib, json, sys, time
from google.protobuf.json_format import ParseDict
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Algorithm, Control, Objective, Options, solve, warm_up

def content(schedule):
    sheets = [(s.id, s.sheet_type_id, [(p.job_id, p.quantity, [(a.x_mm, a.y_mm, a.rotated) for a in p.placements])
              for p in s.parts]) for s in schedule.sheets]
    tasks = [(t.machine_id, t.sheet_id, t.job_id, t.operation_index, t.start_time, t.end_time) for t in schedule.tasks]
    waits = "work release predecessor sheet queue closed transfer".split()
    delays = [j.delay and [getattr(j.delay, f"{one}_seconds") for one in waits] for j in schedule.report.jobs]
    return sheets, tasks, delays

warm_up()
for line in sys.stdin:
    problem, given = json.loads(line)
    given["algorithm"] = Algorithm(given.get("algorithm", "gde3"))
    given["objectives"] = [Objective[name] for name in given.get("objectives", ["WASTE", "TARDINESS"])]
    problem, began = problem_from(ParseDict(problem, Problem())), time.process_time()
    result = solve(problem, Options(**given), control=Control(1))
    speed = result.progress.moves / (time.process_time() - began)
    bounds = result.bounds.sheet_count, round(result.bounds.waste_area_m2, 4), result.bounds.weighted_tardiness_seconds
    found = repr([bounds, *map(content, [result.baseline, *result.schedules])])
    print(json.dumps([hashlib.sha256(found.encode()).hexdigest(), speed]), flush=True)
"""


def cases() -> Iterator[tuple[str, Json, Json]]:
    options = {"seed": 7, "max_generations": 6}
    for path in sorted((HERE / "problems").glob("*-*.json")):
        yield path.stem, stored(path.stem), options
    command = [sys.executable, HERE / "tools" / "make_shop.py", "262", "--plant", "--nest"]
    plant = json.loads(subprocess.check_output(command))
    yield "plant-262", plant, options
    yield "plant-262, three objectives", plant, options | {"objectives": ["WASTE", "EARLINESS", "MAKESPAN"]}
    yield "mixed-80, cold and adaptive", stored("mixed-80"), options | {"warm_start": False, "adapt_parameters": True}
    yield "varied-5, the study's", stored("varied-5"), options | {"algorithm": "study"}


def ask(worker: subprocess.Popen[str], problem: Json, options: Json) -> tuple[str, float]:
    assert worker.stdin
    assert worker.stdout
    print(json.dumps([problem, options]), file=worker.stdin, flush=True)
    digest, speed = json.loads(worker.stdout.readline())
    return digest, speed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other")
    parser.add_argument("--rounds", type=int, default=3)
    arguments, differing, ratios = parser.parse_args(), [], []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [subprocess.Popen([python, "-P", "-c", WORKER], **pipes) for python in (sys.executable, arguments.other)]

    def rows() -> Iterator[list[str]]:
        for name, problem, options in cases():
            runs = [[ask(worker, problem, options) for worker in workers] for _ in range(arguments.rounds)]
            same = len({digest for pair in runs for digest, _ in pair}) == 1
            differing.extend([] if same else [name])
            speeds = [ours[1] / theirs[1] for ours, theirs in runs if theirs[1]]
            ratios.extend([median(speeds)] if speeds else [])
            yield [name, "the same" if same else "DIFFERENT", f"{median(speeds):.3f}" if speeds else ""]
        yield ["Geometric mean", "", f"{geometric_mean(ratios):.3f}"]

    print_table(["Problem", "Schedules", "Moves a second ÷ the other's"], rows())
    for worker in workers:
        worker.communicate()
    sys.exit(bool(differing))


if __name__ == "__main__":
    main()
