"""All that differs between Linux, macOS and Windows. Any package may import it; it is not a public API.

It imports only the standard library, and little of that, since a command loads it before it starts its first worker.
"""

import errno
import os
import re
import shlex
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
    # A closed terminal sends SIGHUP, unless the program was started with nohup.
    _HANG_UP = () if signal.getsignal(signal.SIGHUP) is signal.SIG_IGN else (signal.SIGHUP,)
    STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, *_HANG_UP)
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


def is_same_file(one: Path, other: Path) -> bool:
    """Their resolved paths do not tell: on macOS, Jobs.csv is jobs.csv."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def storable_name(name: str) -> str:
    """A name without forbidden characters, changed if this system could still not keep a file by it.

    Windows takes aux.csv for a device, and allows a whole path 260 characters. The end, with the suffix, is kept.
    """
    if sys.platform == "win32":
        name = name[-100:]
        if re.fullmatch(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", name, re.IGNORECASE):
            name = f"_{name}"
    return name


def command_line(*words: object) -> str:
    """For the user to paste. The command prompt of Windows knows no single quotes."""
    if sys.platform == "win32":
        return " ".join(str(word) if re.fullmatch(r"[\w.:/\\-]+", str(word)) else f'"{word}"' for word in words)
    return shlex.join(map(str, words))


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader has gone, which Windows reports as an invalid argument."""
    if sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename:
        return True
    return isinstance(error, BrokenPipeError)


def limit_memory(more_bytes: int) -> None:
    """This process then gets `MemoryError` rather than grow by more. Only Linux enforces such a limit."""
    if sys.platform == "linux" and os.path.exists("/proc/self/statm"):
        import resource

        size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        if hard == resource.RLIM_INFINITY or size + more_bytes < hard:
            resource.setrlimit(resource.RLIMIT_AS, (size + more_bytes, hard))


def resident_bytes(pid: int) -> int:
    """The memory that a process holds. 0 if it has gone, and on other systems than Linux."""
    try:
        if sys.platform == "linux":
            return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        pass
    return 0
