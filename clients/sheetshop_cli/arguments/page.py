"""The arguments of the commands that open the planner's page."""

from typing import Any


def add_commands(commands: Any) -> None:
    pass
