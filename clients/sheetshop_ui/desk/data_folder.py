"""What the desk keeps on disk: uploaded files, and its own notes on runs. Several desks may share one folder."""

import contextlib
import hashlib
import json
import os
import re
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any, Literal

from sheetshop_system import replace_file, storable_name

DAYS_KEPT = 90
LONGEST_NAME = 200  # bytes

Topic = Literal["about", "curve", "edits", "shop"]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def _file_name(name: str) -> str:
    """Without the characters that some system forbids. The end is kept, since the suffix says what a file is."""
    allowed = re.sub(r'[\x00-\x1f\x7f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1])
    return allowed.encode(errors="replace")[-LONGEST_NAME:].decode(errors="ignore").rstrip(". ") or "file"


class DataFolder:
    def __init__(self, root: Path) -> None:
        self._root, self._uploads, self._notes = root, root / "uploads", root / "notes"
        for path in (root, self._uploads, self._notes):
            path.mkdir(mode=0o700, parents=True, exist_ok=True)

    def keep_upload(self, name: str, data: bytes) -> str:
        """Returns its key. The same file gets the same key."""
        name = storable_name(_file_name(name))
        key = _digest(name.encode() + b"/" + data)
        (self._uploads / key).mkdir(exist_ok=True)
        self._write(self._uploads / key / name, data)
        return key

    def upload(self, key: str) -> Path | None:
        if re.fullmatch("[0-9a-f]{24}", key):
            with contextlib.suppress(OSError, StopIteration):
                os.utime(self._uploads / key)  # a shop file in daily use must not expire
                return next((self._uploads / key).iterdir())
        return None

    def note(self, topic: Topic, run_id: str = "") -> dict[str, Any]:
        """Empty if there is none."""
        try:
            return dict(json.loads(self._note_path(topic, run_id).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def keep_note(self, topic: Topic, run_id: str, note: dict[str, Any]) -> None:
        self._write(self._note_path(topic, run_id), json.dumps(note).encode())

    def forget(self, run_id: str) -> None:
        for path in self._notes.glob(f"{_digest(run_id.encode())}.*"):
            path.unlink(missing_ok=True)

    def prune(self) -> None:
        for path in (*self._uploads.iterdir(), *self._notes.iterdir()):
            with contextlib.suppress(OSError):  # another desk may be pruning too
                if path.stat().st_mtime < time.time() - (DAYS_KEPT + 1) * 86_400:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()

    def _note_path(self, topic: Topic, run_id: str) -> Path:
        return self._notes / f"{_digest(run_id.encode())}.{topic}.json"

    def _write(self, path: Path, data: bytes) -> None:
        """Whole or not at all."""
        with tempfile.TemporaryDirectory(dir=self._root) as aside:
            (draft := Path(aside) / "draft").write_bytes(data)
            replace_file(draft, path)
