"""Start worker processes. This module imports next to nothing, so that a command can start one before it loads."""

import atexit
import contextlib
import os
import subprocess
import sys

from sheetshop_system import OUT_OF_CTRL_C

Process = subprocess.Popen[bytes]

_ahead: list[Process] = []


def start_ahead() -> None:
    """Start the worker that `worker` gives next. If that fails, `worker` tries again and says why."""
    with contextlib.suppress(OSError):
        _ahead.append(process := worker())
        atexit.register(process.kill)


def worker() -> Process:
    return _ahead.pop() if _ahead else _start("sheetshop_service.workers.main")


def examiner() -> Process:
    return _start("sheetshop_service.workers.examiner")


def _start(module: str) -> Process:
    """A fresh interpreter, since gRPC does not survive a fork."""
    # A worker needs none of the server's settings, which may hold secrets. The search shares out the cores itself.
    kept = {name: value for name, value in os.environ.items() if not name.startswith("SHEETSHOP_")}
    return subprocess.Popen(
        (sys.executable, "-P", "-m", module),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=kept | {"OPENBLAS_NUM_THREADS": "1"},
        **OUT_OF_CTRL_C,
    )
