"""The arguments of `what-if`."""

import argparse
import re
from datetime import time
from typing import Any

from sheetshop_cli.arguments.common import add_command, utf8, whole_number
from sheetshop_cli.arguments.schedules import add_basis, add_effort
from sheetshop_cli.arguments.service import add_server


def _hours(text: str) -> tuple[time, time]:
    clock = "([01]?[0-9]|2[0-3]):([0-5][0-9])"
    if not (found := re.fullmatch(f"{clock}[-–]{clock}", text.replace("24:00", "00:00"))):
        raise argparse.ArgumentTypeError(f"must be hours such as 06:00-14:00, not {text!r}")
    return time(int(found[1]), int(found[2])), time(int(found[3]), int(found[4]))


def add_commands(commands: Any) -> None:
    command = add_command(commands, "what-if", "say what more people, machines or hours would gain, or late steel cost")
    add_basis(command)
    command.set_defaults(options=None, algorithm=None, objectives=None, no_warm_start=False)
    ideas = command.add_argument_group(
        "ideas", "Each is planned on its own. Without any, the command tries one of each kind on the bottlenecks."
    )
    several: dict[str, Any] = {"action": "append", "default": [], "type": utf8, "metavar": "NAME"}
    ideas.add_argument("--add-machine", **several, help="one more like this machine, or in this work centre")
    ideas.add_argument("--add-resource", **several, help="one more like this person or tool, or with this skill")
    ideas.add_argument("--saturday", action="store_true", help="a shift on the coming Saturday")
    meaning = "its hours, such as 06:00-12:00 (default: eight from the start of the first shift)"
    ideas.add_argument("--saturday-hours", type=_hours, metavar="FROM-TO", help=meaning)
    meaning = "the deliveries that are still to come arrive so many days later"
    ideas.add_argument("--late-steel", type=whole_number(1, 365), metavar="DAYS", help=meaning)
    ideas.add_argument("--sheet-type", type=utf8, metavar="ID", help="only those of this sheet type (default: all)")
    ideas.add_argument("--together", action="store_true", help="also plan all the ideas at once")
    meaning = "no plan that is compared has more of it than the plan in force (default: waste)"
    command.add_argument("--goal", choices=["waste", "cost"], help=meaning)
    add_effort(command, "for each search (default: 10)")
    add_server(command)
    command.add_argument("--json", action="store_true", help="print each plan's figures as JSON")
