"""The arguments of the commands that write shop papers."""

import argparse
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from sheetshop_cli.arguments.common import add_command, add_problem_or_table, utf8, whole_number
from sheetshop_cli.arguments.schedules import instant
from sheetshop_cli.arguments.service import USUAL_SERVER, add_server

USUAL_FORMATS = ("xlsx", "csv", "html", "svg", "dxf")
FORMATS = (*USUAL_FORMATS, "today", "travellers", "changes", "steel", "people", "suppliers", "orders")


def _formats(text: str) -> list[str]:
    names = [name.strip().lower() for name in text.split(",")]
    if not set(names) <= set(FORMATS):
        raise argparse.ArgumentTypeError(f"must be one or more of {', '.join(FORMATS)}, not {text!r}")
    return names


def _zone(text: str) -> ZoneInfo:
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        raise argparse.ArgumentTypeError(f"must be a time zone, such as Europe/Amsterdam, not {text!r}") from None


def add_commands(commands: Any) -> None:
    export = add_command(commands, "export", "write a schedule's papers: workbook, CSV, report, layouts and lists")
    export.usage = "%(prog)s PROBLEM SCHEDULE [options]\n       %(prog)s --run RUN_ID [options]"
    export.usage += "\n       %(prog)s --shop-id ID [options]"
    add_problem_or_table(export)
    export.add_argument("schedule", type=Path, metavar="SCHEDULE", help="a result or a schedule, in JSON")
    for action in export._get_positional_actions():
        action.required = False  # with nargs="?", argparse would allow no flag between the two
    export.add_argument("--run", metavar="RUN_ID", help=f"a stored run instead, on --server or else {USUAL_SERVER}")
    export.add_argument("--shop-id", type=utf8, metavar="ID", help="a shop's plan in force instead, on the same server")
    export.add_argument("--revision", type=whole_number(1, 2**31 - 1), metavar="N", help="an earlier one of that shop")
    usual = "the least late one that wastes no more than due-date order, or a re-plan's calm pick"
    export.add_argument("--schedule-id", metavar="ID", help=f"such as 2 or kept (default: {usual})")
    export.add_argument("--out", type=Path, default=Path("papers"), metavar="FOLDER", help="default: papers")
    export.add_argument(
        "--format",
        type=_formats,
        action="extend",
        metavar="A[,B…]",
        help=f"of {', '.join(FORMATS)} (default: the first five)",
    )
    export.add_argument(
        "--machine", action="append", metavar="ID", help="for today: only this machine; may be repeated"
    )
    export.add_argument(
        "--person", action="append", metavar="ID", help="for people: only this person or tool; may be repeated"
    )
    export.add_argument("--job", action="append", metavar="ID", help="for travellers: only this job; may be repeated")
    export.add_argument(
        "--now", type=instant, metavar="TIME", help="for the lists of the day (default: the clock while the plan lasts)"
    )
    export.add_argument("--time-zone", type=_zone, metavar="NAME", help="for the papers' times (default: the shop's)")
    export.add_argument("--overwrite", action="store_true", help="replace earlier papers in the folder")
    export.add_argument(
        "--allow-broken", action="store_true", help="write papers, marked as such, for an edit that breaks rules"
    )
    add_server(export)
