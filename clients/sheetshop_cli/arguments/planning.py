"""The arguments of the commands that plan."""

from pathlib import Path
from typing import Any

from sheetshop_cli.arguments.common import add_command, add_problem, add_workers, seconds, whole_number
from sheetshop_cli.arguments.service import add_server


def add_commands(commands: Any) -> None:
    for add in (_add_solve, _add_validate):
        add(commands)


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
    solve.add_argument(
        "--algorithm", choices=["gde3", "study", "exact", "edd"], help="edd is the shop's own policy (default: gde3)"
    )
    solve.add_argument("--options", type=Path, metavar="FILE", help="options in JSON, as tune writes them; flags win")
    add_server(solve)
    solve.add_argument("--json", action="store_true", help="print the whole result, with every schedule, as JSON")


def _add_validate(commands: Any) -> None:
    validate = add_command(commands, "validate", "list a problem's errors and warnings")
    add_problem(validate)
    add_server(validate)
