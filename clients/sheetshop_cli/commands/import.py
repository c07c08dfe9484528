"""`sheetshop import`"""

import argparse
import gc

from sheetshop_cli.exits import SOLVED
from sheetshop_cli.inputs.problems import load_table
from sheetshop_cli.output.problem_json import problem_json


def run(arguments: argparse.Namespace) -> int:
    gc.disable()  # all that an import makes is needed until its end
    print(problem_json(load_table(arguments).problem))
    return SOLVED
