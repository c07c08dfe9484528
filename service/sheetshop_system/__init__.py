"""All that differs between Linux, macOS and Windows. Any package may import it; it is not a public API.

It imports only the standard library, and little of that, since a command loads it before it starts its first worker.
"""

import os
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

if sys.platform == "win32":
    STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK)  # no other program can send it SIGTERM
    OUT_OF_CTRL_C: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
    OUT_OF_CTRL_C: dict[str, Any] = {"start_new_session": True}  # arguments of `Popen`, for a child that Ctrl-C spares

# SO_REUSEADDR lets a restarted server have its port back. On Windows it lets a second server take a port in use.
REUSE_ADDRESS = sys.platform != "win32"

SECONDS_FOR_READERS = 2


def replace_file(draft: Path, path: Path) -> None:
    """Put the draft in the file's place, in one step.

    The file keeps its owner and mode. On Windows it has its folder's access list instead.
    """
    if sys.platform == "win32":
        _replace_once_closed(draft, path)
    else:
        if path.exists():
            old = path.stat()
            draft.chmod(stat.S_IMODE(old.st_mode))
            os.chown(draft, old.st_uid, old.st_gid)
        os.replace(draft, path)


def _replace_once_closed(draft: Path, path: Path) -> None:
    """Windows refuses while a reader or a virus scanner has either file open."""
    end = time.monotonic() + SECONDS_FOR_READERS
    while True:
        try:
            return os.replace(draft, path)
        except PermissionError:
            if time.monotonic() > end:
                raise
            time.sleep(0.05)


def file_version(path: Path) -> object:
    """Differs once the file has been changed or replaced. On Windows `st_ctime` alone would not: it is the creation."""
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
