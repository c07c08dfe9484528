"""The command line. Each command's `run` is in the module of its name under `commands`."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

MOST_CORES = 1024


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 20 and lowest <= int(text) <= highest):
            raise argparse.ArgumentTypeError(f"must be a whole number from {lowest:,} to {highest:,}, not {text!r}")
        return int(text)

    return read


def seconds(text: str) -> float:
    try:
        value = float(text.removesuffix("s"))
    except ValueError:
        value = math.nan
    if not 1e-6 <= value < 1e9:
        raise argparse.ArgumentTypeError(f"must be a number of seconds above 0, not {text!r}")
    return value


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"sheetshop {version('sheetshop')}")
        parser.exit()


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="sheetshop",
        description="Plan sheets and machine schedules together, and get the Pareto front of waste against tardiness.",
        epilog="Exit status: 0 done, 2 bad input, 1 anything else.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in (_add_solve, _add_validate, _add_serve):
        add(commands)
    return top


def add_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    description = f"{summary[0].upper()}{summary[1:]}."
    command: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=description)
    command.allow_abbrev = False  # or a new flag could break a script that shortens an old one
    return command


def add_problem(command: argparse.ArgumentParser) -> None:
    command.add_argument("problem", type=Path, metavar="PROBLEM", help="a JSON file with the shop and its jobs")


def add_server(command: Any) -> None:
    command.add_argument("--server", metavar="HOST:PORT", help="use this server (default: start a private one)")


def add_workers(command: Any, meaning: str = "cores to search on") -> None:
    command.add_argument("--workers", type=whole_number(1, MOST_CORES), metavar="N", help=f"{meaning} (default: all)")


def _add_solve(commands: Any) -> None:
    solve = add_command(commands, "solve", "plan a problem and print its front")
    add_problem(solve)
    solve.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="stop after this long (default: 10)")
    solve.add_argument(
        "--generations",
        type=whole_number(1, 2**31 - 1),
        metavar="N",
        help="stop after N generations; the same seed then gives the same schedules",
    )
    solve.add_argument("--seed", type=whole_number(0, 2**32 - 1), metavar="N", help="for the search (default: 1)")
    add_workers(solve, "cores for the private server to search on")
    solve.add_argument("--no-warm-start", action="store_true", help="start from random schedules, not the EDD one")
    solve.add_argument("--algorithm", choices=["gde3", "edd"], help="edd is the shop's own policy (default: gde3)")
    add_server(solve)
    solve.add_argument("--json", action="store_true", help="print the whole result, with every schedule, as JSON")


def _add_validate(commands: Any) -> None:
    validate = add_command(commands, "validate", "list a problem's errors and warnings")
    add_problem(validate)
    add_server(validate)


def _add_serve(commands: Any) -> None:
    serve = add_command(commands, "serve", "start the gRPC service on loopback")
    port = whole_number(0, 65_535)
    serve.add_argument("--port", type=port, default=50051, metavar="N", help="for gRPC; 0 takes any (default: 50051)")
    serve.add_argument("--metrics-port", type=port, default=9464, metavar="N", help="for Prometheus (default: 9464)")
    add_workers(serve, "cores to search on, and so the most runs at once")
    serve.add_argument(
        "--queue-size", type=whole_number(0, 100_000), default=32, metavar="N", help="runs that may wait (default: 32)"
    )
