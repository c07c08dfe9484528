"""`sheetshop replan`"""

import argparse
from datetime import UTC

from sheetshop_cli.foreground import solve_and_print
from sheetshop_cli.inputs.basis import basis_of
from sheetshop_cli.inputs.options import options_of
from sheetshop_cli.inputs.problems import ProblemSource, load_problem


def run(arguments: argparse.Namespace) -> int:
    options, basis = options_of(arguments), basis_of(arguments)

    def read() -> ProblemSource:
        source = load_problem(arguments, basis.now_time.ToDatetime(UTC))
        source.problem.start_time.CopyFrom(basis.now_time)  # so that its warnings are about now
        return source

    return solve_and_print(arguments, read, options, basis)
