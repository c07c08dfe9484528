"""Read the command line, run the command, and turn its errors into a message and an exit status."""

import importlib
import os
import sys
from collections.abc import Sequence

from sheetshop_cli.arguments import parser
from sheetshop_cli.exits import FAILED, CommandError


def main(arguments: Sequence[str] | None = None) -> int:
    parsed = parser().parse_args(arguments)
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # its own log lines would break ours; every failure is reported
    os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        # Each command is imported only when it runs, which keeps --help quick.
        status: int = importlib.import_module(f"sheetshop_cli.commands.{parsed.command}").run(parsed)
        sys.stdout.flush()
    except CommandError as error:
        print(error, file=sys.stderr)
        return error.status
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return FAILED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return FAILED
    return status
