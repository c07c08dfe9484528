"""`sheetshop import`"""

import argparse
import gc

from sheetshop_cli.exits import BAD_INPUT, SOLVED, CommandError
from sheetshop_cli.inputs.tables import read_and_tell
from sheetshop_cli.output.problem_json import problem_json
from sheetshop_tables import TableError


def run(arguments: argparse.Namespace) -> int:
    gc.disable()  # all that an import makes is needed until its end
    try:
        print(problem_json(read_and_tell(arguments).problem))
    except TableError as error:
        raise CommandError(str(error), BAD_INPUT) from None
    return SOLVED
