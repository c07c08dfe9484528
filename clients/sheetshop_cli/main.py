"""Read the command line, run the command, and turn its errors into a message and an exit status."""

import atexit
import gc
import importlib
import os
import sys
from collections.abc import Sequence

from sheetshop_cli.arguments import parser
from sheetshop_cli.arguments.service import USUAL_SERVER
from sheetshop_cli.exits import FAILED, CommandError
from sheetshop_system import is_closed_pipe

LONG_LIVED = ("serve", "ui")
SOLVING = ("solve", "replan", "quote", "what-if")


def main(arguments: Sequence[str] | None = None) -> int:
    parsed = parser().parse_args(arguments)
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # its own log lines would break ours; every failure is reported
    os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
    if parsed.command in SOLVING and (vars(parsed).get("run") or vars(parsed).get("shop_id")):
        parsed.server = parsed.server or USUAL_SERVER  # a private server has no runs or shops
    if parsed.command in SOLVING and not parsed.server:
        from sheetshop_service.workers import launch

        launch.start_ahead()  # it loads while this process does
    if parsed.command not in LONG_LIVED:
        gc.set_threshold(200_000)  # imports and problems make many objects and few cycles
    atexit.register(gc.freeze)  # or Python searches them all for cycles as it exits
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        # Each command is imported only when it runs, which keeps --help quick.
        status: int = importlib.import_module(f"sheetshop_cli.commands.{parsed.command.replace('-', '_')}").run(parsed)
        sys.stdout.flush()
    except CommandError as error:
        print(error, file=sys.stderr)
        return error.status
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return FAILED
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return FAILED
    return status
