"""The arguments of the commands that read spreadsheets."""

from typing import Any


def add_commands(commands: Any) -> None:
    pass
