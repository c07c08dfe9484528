"""Measure the plant rules: nesting and replay. docs/figures.md has the method and the results."""

import argparse
import resource
from statistics import median

from google.protobuf.json_format import ParseDict

from harness import Json, against_baseline, point, print_table, run_command

# isort: split
from make_shop import make_history, make_problem
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.to_model import problem_from
from sheetshop_solver.schedules.layouts import can_lay_out

NESTING = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
SAFETY_FACTOR = 0.74


def nesting(arguments: argparse.Namespace) -> None:
    by_area = make_problem(262, "mixed", "spread", 1, plant=True)
    nested = by_area | {"nesting": NESTING}
    model = problem_from(ParseDict(nested, Problem()))
    jobs, (kind,) = {job.id: job for job in model.jobs}, model.sheet_types

    def row(name: str, problem: Json) -> list[object]:
        result, _ = run_command("solve", problem, "--time-limit", 30)
        sheets = result["schedules"][0]["sheets"]
        lots = ([(jobs[part["jobId"]], part["quantity"]) for part in sheet["parts"]] for sheet in sheets)
        failures = sum(not can_lay_out(one, kind, model.nesting) for one in lots)
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6
        return [
            name,
            len(sheets),
            point(result["baseline"])[0],
            f"{against_baseline(result):.2f}",
            failures,
            f"{memory:.0f} MB",
        ]

    # A part above the usable share is given just that share, and so a sheet to itself.
    most = kind.area_mm2 * SAFETY_FACTOR
    safe = by_area | {
        "sheetTypes": [one | {"usableFraction": SAFETY_FACTOR} for one in by_area["sheetTypes"]],
        "jobs": [job | {"partAreaMm2": min(most, job["partLengthMm"] * job["partWidthMm"])} for job in by_area["jobs"]],
    }
    heading = [
        "Fit",
        "Fewest sheets",
        "EDD's sheets",
        "Tardiness ÷ EDD's",
        "Sheets without a layout",
        "Largest process",
    ]
    print_table(heading, (row(*case) for case in (("Rectangles", nested), (f"Area × {SAFETY_FACTOR}", safe))))


def replay(arguments: argparse.Namespace) -> None:
    history = make_history(1830, "mixed", 1)
    runs = [
        run_command("replay", history, "--policy", "gde3", "--seed", seed + 1)[0] for seed in range(arguments.seeds)
    ]
    (sheets, late), ours = point(runs[0]["baseline"]), [point(result["schedules"][0]) for result in runs]
    shares = [f"{median(one[axis] for one in ours) / edd:.3f}" for axis, edd in enumerate((sheets, late))]
    print_table(["Jobs", "EDD's sheets", "Sheets ÷ EDD's", "Tardiness ÷ EDD's"], [["1,830", sheets, *shares]])
    short, long = (run_command("replay", make_history(n, "mixed", 1), "--policy", "edd")[1] for n in (1830, 20_305))
    print_table(
        ["EDD, 1,830 jobs", "EDD, 20,305 jobs", "Ratio"], [[f"{short:.1f} s", f"{long:.1f} s", f"{long / short:.1f}"]]
    )


def main() -> None:
    parts = {part.__name__: part for part in (nesting, replay)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    parts[arguments.part](arguments)


if __name__ == "__main__":
    main()
