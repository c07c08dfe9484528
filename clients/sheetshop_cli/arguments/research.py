"""The arguments of the commands that repeat the study's experiments."""

import argparse
from pathlib import Path
from typing import Any

from sheetshop_cli.arguments.common import add_command, add_problem, add_workers, whole_number

JOBS = whole_number(1, 50_000)


def add_commands(commands: Any) -> None:
    tune = add_command(commands, "tune", "search a grid of GDE3's N, CR and F, and write the best as options")
    add_problem(tune)
    tune.add_argument(
        "--algorithm", choices=["study", "gde3"], help="to tune (default: study if it takes the problem, else gde3)"
    )
    tune.add_argument("--jobs", type=JOBS, metavar="N", help="use the N jobs due first (default: 5, or 40 for gde3)")
    _add_shared(tune, "tuning", "try 2 values of each parameter in a stage, not 5")

    study = add_command(commands, "study", "repeat the study's experiments, and write a report with plots")
    study.add_argument(
        "problems", type=Path, nargs="*", metavar="PROBLEM", help="JSON files (default: three synthetic problems)"
    )
    study.add_argument("--jobs", type=JOBS, default=10, metavar="N", help="use the first N jobs of each (default: 10)")
    _add_shared(study, "study", "make every run short, to see what the report looks like")


def _add_shared(command: argparse.ArgumentParser, folder: str, quick: str) -> None:
    command.add_argument("--seeds", type=whole_number(1, 100), default=5, metavar="N", help="runs of each (default: 5)")
    add_workers(command, "runs at once, on one core each")
    command.add_argument("--quick", action="store_true", help=quick)
    command.add_argument(
        "--out", type=Path, default=Path(folder), metavar="FOLDER", help=f"for the files (default: {folder})"
    )
