"""The arguments of the commands that repeat the study's experiments."""

from typing import Any


def add_commands(commands: Any) -> None:
    pass
