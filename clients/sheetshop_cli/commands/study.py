"""`sheetshop study`"""

import argparse
import os
import sys
from pathlib import Path

from sheetshop_cli.exits import SOLVED
from sheetshop_cli.research import prepare, print_table, read_valid, refuse, watched_workers, writing
from sheetshop_study import findings
from sheetshop_study.experiments import BUILT_IN, FULL, QUICK, Case, run_experiments
from sheetshop_study.report import PAGE, write_report


def run(arguments: argparse.Namespace) -> int:
    paths, folder, cases = arguments.problems or BUILT_IN, arguments.out, []
    for path in paths:
        case = Case.of(_name(path, paths), read_valid(path), arguments.jobs)
        refuse(path, case.faults)
        if case.jobs < case.total_jobs:
            print(f"{case.name}: using the first {case.jobs} of its {case.total_jobs:,} jobs", file=sys.stderr)
        cases.append(case)
    prepare(folder)
    effort = QUICK if arguments.quick else FULL
    with watched_workers(arguments.workers, main_search=True) as run_batch:
        run_experiments(cases, arguments.seeds, effort, run_batch)
    with writing(folder):
        write_report(cases, effort, not arguments.problems, folder)
    print_table(findings.convergence(cases))
    print(f"\nThe report is {folder / PAGE}.")
    return SOLVED


def _name(path: Path, paths: list[Path]) -> str:
    """The file's own name, unless another problem has it too."""
    name = path.stem if sum(other.stem == path.stem for other in paths) == 1 else str(path)
    return "".join(letter if letter.isprintable() else "?" for letter in os.fsencode(name).decode(errors="replace"))
