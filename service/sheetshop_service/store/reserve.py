"""Room that is held back beside a SQLite file, since on a full disk even deleting a run needs some."""

import contextlib
import os
import shutil
from pathlib import Path

RESERVE_BYTES = 4 * 2**20


class Reserve:
    def __init__(self, store: Path) -> None:
        self._path = store.with_name(f"{store.name}-reserve")

    def take(self) -> None:
        """At most half of what is free, so that it never fills the disk itself."""
        with contextlib.suppress(OSError), open(os.open(self._path, os.O_WRONLY | os.O_CREAT, 0o600), "ab") as file:
            held = self._path.stat().st_size
            wanted = min(RESERVE_BYTES, (held + shutil.disk_usage(self._path.parent).free) // 2)
            file.write(os.urandom(max(0, wanted - held)))  # zeros might take no room

    def give_up(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()
