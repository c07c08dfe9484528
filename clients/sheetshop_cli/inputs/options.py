"""A run's options, as a command's arguments give them."""

import argparse
from datetime import timedelta

from sheetshop.v1.run_pb2 import Algorithm, Objective, Options
from sheetshop_cli.connection import plain_errors
from sheetshop_client.files import read_message


def options_of(arguments: argparse.Namespace) -> Options:
    """Those of the options file, and over them the flags."""
    options = Options()
    if arguments.options:
        with plain_errors(arguments.options):
            read_message(arguments.options, options)
    options.MergeFrom(
        Options(
            max_generations=arguments.generations,
            seed=arguments.seed,
            algorithm=Algorithm.Value(f"ALGORITHM_{(arguments.algorithm or 'unspecified').upper()}"),
            max_changes=vars(arguments).get("max_changes"),
            warm_start=False if arguments.no_warm_start else None,
        )
    )
    if arguments.time_limit:
        options.time_limit.FromTimedelta(timedelta(seconds=arguments.time_limit))
    if arguments.objectives:
        options.objectives[:] = [Objective.Value(f"OBJECTIVE_{name.upper()}") for name in arguments.objectives]
    return options
