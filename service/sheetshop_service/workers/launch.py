"""Start worker processes. This module imports next to nothing, so that a command can start one before it loads."""

import atexit
import contextlib
import os
import subprocess
import sys

if sys.platform == "win32":
    from asyncio.windows_utils import Popen  # whose pipes an event loop can wait on
else:
    from subprocess import Popen

Process = subprocess.Popen[bytes]

_ahead: list[Process] = []


def start_ahead() -> None:
    """Start the worker that `worker` gives next. If that fails, `worker` tries again and says why."""
    with contextlib.suppress(OSError):
        _ahead.append(process := worker())
        atexit.register(process.kill)


def worker() -> Process:
    """A fresh interpreter, since gRPC does not survive a fork; in its own session, so that Ctrl-C spares it."""
    if _ahead:
        return _ahead.pop()
    # A worker needs none of the server's settings, which may hold secrets. The search shares out the cores itself.
    kept = {name: value for name, value in os.environ.items() if not name.startswith("SHEETSHOP_")}
    return Popen(
        (sys.executable, "-P", "-m", "sheetshop_service.workers.main"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=kept | {"OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
    )
