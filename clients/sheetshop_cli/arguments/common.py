"""Arguments that several commands take."""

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


def utf8(text: str) -> str:
    if text != text.encode(errors="replace").decode():
        raise argparse.ArgumentTypeError("is not valid UTF-8")
    return text


def add_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    description = f"{summary[0].upper()}{summary[1:]}."
    command: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=description)
    command.allow_abbrev = False  # or a new flag could break a script that shortens an old one
    return command


def add_problem(command: argparse.ArgumentParser) -> None:
    command.add_argument("problem", type=Path, metavar="PROBLEM", help="a JSON file with the shop and its jobs")


def add_problem_or_table(command: argparse.ArgumentParser) -> None:
    """`problems.load_problem` reads these."""
    meaning = "a JSON file with the shop and its jobs, or a table of jobs in CSV, XLSX, XLS or ODS"
    command.add_argument("problem", type=Path, metavar="PROBLEM", help=meaning)
    add_shop(command)


def add_shop(command: argparse.ArgumentParser) -> None:
    command.add_argument("--shop", type=Path, help="for a table: the shop file, in YAML or JSON, as init writes it")
    command.add_argument("--parts", type=Path, metavar="TABLE", help="for a table: materials and sizes by item code")
    meaning = "for a table: where the DXF files are that it names (default: beside it)"
    command.add_argument("--drawings", type=Path, metavar="FOLDER", help=meaning)


def add_workers(command: Any, meaning: str = "cores to search on") -> None:
    command.add_argument("--workers", type=whole_number(1, MOST_CORES), metavar="N", help=f"{meaning} (default: all)")
