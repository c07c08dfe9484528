"""`sheetshop solve`"""

import argparse

from sheetshop_cli.solving import options_of, solve_and_print
from sheetshop_client import read_problem


def run(arguments: argparse.Namespace) -> int:
    return solve_and_print(arguments, lambda: read_problem(arguments.problem), options_of(arguments))
