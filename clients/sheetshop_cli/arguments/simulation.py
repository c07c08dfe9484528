"""The arguments of the commands that simulate the floor."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sheetshop_cli.arguments.common import add_command, add_problem_or_table, whole_number
from sheetshop_cli.arguments.schedules import add_effort, add_schedule
from sheetshop_cli.arguments.service import add_server

SPREAD = "how far work is off its stated time: one standard deviation, such as 20%%"


def add_commands(commands: Any) -> None:
    _add_replay(commands)
    _add_risk(commands)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _share(most: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        if not 0 <= (share := _number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)) <= most:
            raise argparse.ArgumentTypeError(f"must be from 0 to {most:.0%}, such as 0.2 or 20%, not {text!r}")
        return share

    return read


def _hours(text: str) -> int:
    """In seconds."""
    if not 0.01 <= (hours := _number(text.removesuffix("h"))) <= 8000:
        raise argparse.ArgumentTypeError(f"must be a number of hours from 0.01 to 8,000, not {text!r}")
    return round(hours * 3600)


def _add_replay(commands: Any) -> None:
    replay = add_command(commands, "replay", "run an order history under the shop's policy and under the search")
    add_problem_or_table(replay)
    replay.add_argument(
        "--policy", choices=["edd", "gde3", "kept", "calm", "free"], help="only this one (default: side by side)"
    )
    add_effort(replay, "to search at each release or disturbance (default: 2)")
    replay.add_argument("--json", action="store_true", help="print what the shop would have run; needs --policy")
    floor = replay.add_argument_group("a disturbed floor", "Any of these compares edd, kept, calm and free.")
    floor.add_argument("--spread", type=_share(2), metavar="SHARE", help=SPREAD)
    floor.add_argument("--breakdowns", type=_hours, metavar="HOURS", help="a machine's working hours between two")
    floor.add_argument("--repair", type=_hours, metavar="HOURS", help="that a breakdown lasts on average (default: 2)")
    floor.add_argument("--scrap", type=_share(1), metavar="SHARE", help="of the jobs, that have parts spoiled")
    floor.add_argument("--rush", type=_share(1), metavar="SHARE", help="of the jobs, that are ordered again in a hurry")
    floor.add_argument(
        "--max-changes", type=whole_number(0, 2**31 - 1), metavar="N", help="at each calm re-plan (default: 10)"
    )
    floor.add_argument("--actual", type=Path, metavar="FILE", help="write the days as they really were, as a problem")


def _add_risk(commands: Any) -> None:
    risk = add_command(commands, "risk", "give each job's chance of being on time, and its 90%% date")
    risk.description = "Give each job's chance of being on time, and its 90% date."
    add_problem_or_table(risk)
    add_schedule(risk, "the plan")
    risk.add_argument("--spread", type=_share(2), metavar="SHARE", help=f"{SPREAD} (the default)")
    risk.add_argument(
        "--samples", type=whole_number(100, 100_000), metavar="N", help="runs (default: 1,000, or fewer if it is large)"
    )
    risk.add_argument("--seed", type=whole_number(0, 2**32 - 1), metavar="N", help="for the draws (default: 1)")
    risk.add_argument("--all", action="store_true", help="list every job, and not only those at risk")
    add_server(risk)
    risk.add_argument("--json", action="store_true", help="print every job's figures as JSON")
