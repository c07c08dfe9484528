"""The arguments of the commands that write shop papers."""

from typing import Any


def add_commands(commands: Any) -> None:
    pass
