"""The command line. Each command's `run` is in the module of its name under `commands`."""

import argparse
from typing import Any

from sheetshop_cli.arguments import page, papers, research, schedules, service, simulation, tables, what_if


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"sheetshop {version('sheetshop')}")
        parser.exit()


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="sheetshop",
        description="Plan sheets and machine schedules together, and get the Pareto front of waste against tardiness.",
        epilog="Exit status: 0 done, 2 bad input, 3 no schedule keeps the hard rules, 1 anything else.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for group in (page, tables, schedules, what_if, simulation, papers, service, research):
        group.add_commands(commands)
    return top
