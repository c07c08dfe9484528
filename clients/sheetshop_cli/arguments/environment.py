"""Flags that the environment can give too: --queue-size is SHEETSHOP_QUEUE_SIZE. The flag wins."""

import argparse
import os
from collections.abc import Callable
from typing import Any

_TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def _truth(text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise argparse.ArgumentTypeError(f"must be true or false, not {text!r}")
    return _TRUTH[text.lower()]


def add_setting(command: Any, flag: str, **details: Any) -> None:
    action = command.add_argument(flag, **details)
    variable = f"SHEETSHOP_{action.dest.upper()}"
    if not (given := os.environ.get(variable)):
        return
    convert: Callable[[str], Any] = _truth if action.nargs == 0 else action.type or str

    def read(text: str) -> Any:
        try:
            return convert(text)
        except argparse.ArgumentTypeError as error:
            raise argparse.ArgumentTypeError(f"{variable} {error}" if text is given else error) from None

    action.default, action.type = given, read  # argparse converts a default that is text, if the flag is absent
