"""`sheetshop tune`"""

import argparse
import sys

from sheetshop_cli.exits import SOLVED
from sheetshop_cli.output.wording import counted
from sheetshop_cli.research import prepare, print_table, read_valid, refuse, watched_workers, writing
from sheetshop_study.tuning import Tuner
from sheetshop_study.tuning_files import OPTIONS, PLOT, TABLE, best_settings, write_tuning
from sheetshop_system import command_line

SETTINGS_SHOWN = 10


def run(arguments: argparse.Namespace) -> int:
    problem, folder = read_valid(arguments.problem), arguments.out
    tuner = Tuner(problem, arguments.algorithm, arguments.jobs, arguments.seeds, steps=2 if arguments.quick else 5)
    refuse(arguments.problem, tuner.faults)
    prepare(folder)
    jobs = f"{len(tuner.subset.jobs):,} of {counted(len(problem.jobs), 'job')}"
    print(f"Tuning --algorithm {tuner.algorithm.value} on {jobs}, {counted(arguments.seeds, 'seed')}.", file=sys.stderr)
    with watched_workers(arguments.workers, main_search=tuner.algorithm.value == "gde3") as run_batch:
        tuning = tuner.run(run_batch)
    with writing(folder):
        write_tuning(tuning, folder)
    print_table(best_settings(tuning, SETTINGS_SHOWN))
    if tuning.is_indifferent:
        print("\nEvery setting gave the same hypervolume, so this subset tells little: try more --jobs.")
    print(f"\nEvery setting is in {folder / TABLE}, and drawn in {folder / PLOT}. To use the first:")
    print(" ", command_line("sheetshop", "solve", arguments.problem, "--options", folder / OPTIONS))
    return SOLVED
