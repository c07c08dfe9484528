"""The arguments of the commands that make and judge schedules."""

import argparse
from datetime import datetime
from pathlib import Path
from typing import Any

from sheetshop_cli.arguments.common import add_command, add_problem_or_table, add_workers, seconds, utf8, whole_number
from sheetshop_cli.arguments.service import USUAL_SERVER, add_server

OBJECTIVES = ("waste", "tardiness", "earliness", "energy", "makespan", "changes", "cost")


def add_commands(commands: Any) -> None:
    for add in (_add_solve, _add_validate, _add_replan, _add_quote, _add_evaluate):
        add(commands)


def _objectives(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if not set(names) <= set(OBJECTIVES) or not 2 <= len(set(names)) == len(names) <= 3:
        raise argparse.ArgumentTypeError(f"must be two or three of {', '.join(OBJECTIVES)}, not {text!r}")
    return names


def instant(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        time = None
    if not time or time.utcoffset() is None or not 1 < time.year < 9999:
        raise argparse.ArgumentTypeError(f"must be a time with its zone, such as 2027-01-04T09:30+01:00, not {text!r}")
    return time


def add_effort(command: argparse.ArgumentParser, time_limit: str) -> None:
    command.add_argument("--time-limit", type=seconds, metavar="SECONDS", help=time_limit)
    command.add_argument(
        "--generations",
        type=whole_number(1, 2**31 - 1),
        metavar="N",
        help="stop after N generations; the same seed then gives the same schedules",
    )
    command.add_argument("--seed", type=whole_number(0, 2**32 - 1), metavar="N", help="for the search (default: 1)")
    add_workers(command)


def _add_search(command: argparse.ArgumentParser) -> None:
    add_effort(command, "stop after this long (default: 10)")
    command.add_argument("--no-warm-start", action="store_true", help="start from random schedules, not the EDD one")
    command.add_argument(
        "--algorithm", choices=["gde3", "study", "exact", "edd"], help="edd is the shop's own policy (default: gde3)"
    )
    meaning = f"of {', '.join(OBJECTIVES)} (default: the first two, and in a re-plan also the last)"
    command.add_argument("--objectives", type=_objectives, metavar="A,B[,C]", help=meaning)
    command.add_argument("--options", type=Path, metavar="FILE", help="options in JSON, as tune writes them; flags win")
    add_server(command)
    command.add_argument("--json", action="store_true", help="print the whole result, with every schedule, as JSON")


def add_schedule(command: argparse.ArgumentParser, meaning: str) -> None:
    command.add_argument("schedule", type=Path, metavar="SCHEDULE", help=f"{meaning}: a schedule or a result, in JSON")
    command.add_argument("--schedule-id", type=utf8, metavar="ID", help="which schedule of a result, such as 2 or kept")


def _add_solve(commands: Any) -> None:
    solve = add_command(commands, "solve", "plan a problem and print its front")
    add_problem_or_table(solve)
    _add_search(solve)


def _add_validate(commands: Any) -> None:
    validate = add_command(commands, "validate", "list a problem's errors and warnings")
    add_problem_or_table(validate)
    add_server(validate)


def add_basis(command: argparse.ArgumentParser) -> None:
    """`inputs.basis` reads these."""
    command.usage = "%(prog)s PROBLEM (SCHEDULE | --run RUN_ID | --shop-id ID) [options]"
    add_problem_or_table(command)
    add_schedule(command, "the plan in force")
    command._get_positional_actions()[-1].required = False  # with nargs="?", argparse would allow no flag before it
    where = f"on --server or else {USUAL_SERVER}"
    command.add_argument("--run", type=utf8, metavar="RUN_ID", help=f"a stored run's --schedule-id instead, {where}")
    command.add_argument("--shop-id", type=utf8, metavar="ID", help=f"that shop's latest release instead, {where}")
    command.add_argument("--now", type=instant, metavar="TIME", help="with its zone (default: this computer's clock)")
    command.add_argument(
        "--freeze",
        type=whole_number(0, 10**9),
        default=0,
        metavar="SECONDS",
        help="also leave what starts within so long from now (default: 0)",
    )
    command.add_argument(
        "--max-changes",
        type=whole_number(0, 2**31 - 1),
        metavar="N",
        help="beyond those that the plan needs to be legal",
    )


def _add_replan(commands: Any) -> None:
    replan = add_command(commands, "replan", "plan again from the schedule in force, leaving what has started")
    add_basis(replan)
    _add_search(replan)


def _add_quote(commands: Any) -> None:
    quote = add_command(commands, "quote", "say when an enquiry can be delivered, and who pays for a sooner date")
    add_basis(quote)
    quote.usage = "%(prog)s PROBLEM (SCHEDULE | --run RUN_ID | --shop-id ID) --job ID [options]"
    meaning = "a job of the enquiry, which PROBLEM already holds; may be given more than once"
    quote.add_argument("--job", action="append", type=utf8, required=True, metavar="ID", help=meaning)
    _add_search(quote)


def _add_evaluate(commands: Any) -> None:
    evaluate = add_command(commands, "evaluate", "score an edited schedule and list the rules that it breaks")
    add_problem_or_table(evaluate)
    add_schedule(evaluate, "what to score")
    add_server(evaluate)
    evaluate.add_argument("--json", action="store_true", help="print the metrics and the broken rules as JSON")
