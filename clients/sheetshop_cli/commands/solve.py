"""`sheetshop solve`"""

import argparse

from sheetshop_cli.foreground import solve_and_print
from sheetshop_cli.inputs.options import options_of
from sheetshop_cli.inputs.problems import load_problem


def run(arguments: argparse.Namespace) -> int:
    return solve_and_print(arguments, lambda: load_problem(arguments), options_of(arguments))
