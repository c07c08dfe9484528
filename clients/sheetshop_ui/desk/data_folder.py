"""What the desk keeps on disk: uploads, the shop file, drawings, entries, and notes on runs. Desks may share it."""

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
from sheetshop_ui.desk.journal import Journal, entries_of_0_1

DAYS_KEPT = 90
LONGEST_NAME = 200  # bytes

Topic = Literal["about", "curve", "edits", "shop", "files"]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def key_of(name: str, data: bytes) -> str:
    """That an upload has or would have."""
    return _digest(storable_name(_file_name(name)).encode() + b"/" + data)


def _file_name(name: str) -> str:
    """Without the characters that some system forbids. The end is kept, since the suffix says what a file is."""
    allowed = re.sub(r'[\x00-\x1f\x7f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1])
    return allowed.encode(errors="replace")[-LONGEST_NAME:].decode(errors="ignore").rstrip(". ") or "file"


class DataFolder:
    def __init__(self, root: Path) -> None:
        self._root, self._uploads, self._notes = root, root / "uploads", root / "notes"
        self._shop, self._journals = root / "shop", root / "journals"
        self.drawings = root / "drawings"
        for path in (root, self._uploads, self._notes, self._shop, self._journals, self.drawings):
            path.mkdir(mode=0o700, parents=True, exist_ok=True)

    def keep_upload(self, name: str, data: bytes) -> str:
        """Returns its key. The same file gets the same key."""
        key, name = key_of(name, data), storable_name(_file_name(name))
        (self._uploads / key).mkdir(exist_ok=True)
        self._write(self._uploads / key / name, data)
        return key

    def upload(self, key: str) -> Path | None:
        if re.fullmatch("[0-9a-f]{24}", key):
            with contextlib.suppress(OSError, StopIteration):
                os.utime(self._uploads / key)  # a shop file in daily use must not expire
                return next((self._uploads / key).iterdir())
        return None

    def uploads(self) -> dict[str, Path]:
        """By key, the latest first."""
        dated = []
        for path in self._uploads.glob("*/*"):
            with contextlib.suppress(OSError):  # another desk may be pruning
                dated.append((path.stat().st_mtime, path))
        return {path.parent.name: path for _, path in sorted(dated, reverse=True)}

    def keep_drawing(self, name: str, data: bytes) -> None:
        """In the place of any with that name. Tables name drawings in either letter case."""
        path = self.drawings / storable_name(_file_name(name))
        same = (other for other in os.listdir(self.drawings) if other.casefold() == path.name.casefold())
        path = self.drawings / next(same, path.name)
        if not path.exists() or path.read_bytes() != data:
            self._write(path, data)

    def drawing_files(self) -> list[Path]:
        return sorted(self.drawings.iterdir(), key=lambda path: path.name.casefold())

    def drawings_version(self) -> str:
        """It changes with any drawing. Empty if there are none."""
        return str(self.drawings.stat().st_mtime_ns) if any(self.drawings.iterdir()) else ""

    def shop_file(self) -> Path:
        """The one that is remembered, which may be edited in place. It does not exist until there is one."""
        note = self.note("shop")
        if "name" not in note and (upload := self.upload(note.get("key", ""))):  # as release 0.1 remembered it
            self.keep_shop(upload)
        return self._shop / str(self.note("shop").get("name", "shop.yaml"))

    def keep_shop(self, upload: Path) -> None:
        """The one that it replaces stays among the uploads, with all that was edited in it."""
        if (old := self._shop / self.note("shop").get("name", "shop.yaml")).exists():
            self.keep_upload(old.name, old.read_bytes())
        self._write(self._shop / upload.name, upload.read_bytes())
        self.keep_note("shop", "", {"name": upload.name})

    def shop_journal(self, shop_id: str) -> Journal:
        return Journal(self._journals / f"shop-{_digest(shop_id.encode())}", self._write)

    def run_journal(self, run_id: str) -> Journal:
        journal = Journal(self._journals / _digest(run_id.encode()), self._write)
        if note := self.note("edits", run_id):
            for number, entry in enumerate(entries_of_0_1(run_id, note)):
                journal.add(entry, f"{number:020}-0")
            self._note_path("edits", run_id).unlink(missing_ok=True)
        return journal

    def note(self, topic: Topic, run_id: str = "") -> dict[str, Any]:
        """Empty if there is none."""
        try:
            os.utime(path := self._note_path(topic, run_id))  # that of a plan in force must not expire
            return dict(json.loads(path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def keep_note(self, topic: Topic, run_id: str, note: dict[str, Any]) -> None:
        self._write(self._note_path(topic, run_id), json.dumps(note).encode())

    def forget(self, run_id: str) -> None:
        for path in self._notes.glob(f"{_digest(run_id.encode())}.*"):
            path.unlink(missing_ok=True)
        shutil.rmtree(self._journals / _digest(run_id.encode()), ignore_errors=True)

    def prune(self) -> None:
        self.shop_file()
        notes = (path for path in self._notes.iterdir() if path != self._note_path("shop", ""))
        for path in (*self._uploads.iterdir(), *notes, *self._journals.glob("[0-9a-f]*")):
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
