"""`sheetshop solve`"""

import argparse

from sheetshop_cli.problems import load_problem
from sheetshop_cli.solving import options_of, solve_and_print


def run(arguments: argparse.Namespace) -> int:
    return solve_and_print(arguments, lambda: load_problem(arguments), options_of(arguments))
