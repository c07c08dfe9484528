"""The planner's entries on disk. Each is a file of its own, so that no tab or desk can write over another's."""

import contextlib
import json
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from google.protobuf.json_format import ParseDict

from sheetshop.v1.schedule_pb2 import Task
from sheetshop_ui.plans.entries import Due, Entries, Entry, Pin, Unpin, from_note, to_note


class Journal:
    def __init__(self, folder: Path, write: Callable[[Path, bytes], None]) -> None:
        self._folder, self._write = folder, write

    def ids(self) -> list[str]:
        return sorted(path.stem for path in self._folder.glob("*.json"))

    def entries(self) -> Entries:
        entries = {}
        for name in self.ids():
            with contextlib.suppress(FileNotFoundError):  # undone just now
                entries[name] = from_note(json.loads((self._folder / f"{name}.json").read_bytes()))
        return entries

    def add(self, entry: Entry, name: str = "") -> str:
        """Returns its id."""
        latest = max((int(name.partition("-")[0]) for name in self.ids()), default=0)  # a clock can be set back
        name = name or f"{max(time.time_ns(), latest + 1):020}-{uuid.uuid4().hex[:8]}"
        self._folder.mkdir(exist_ok=True)
        self._write(self._folder / f"{name}.json", json.dumps(to_note(entry)).encode())
        return name

    def remove(self, ids: Iterable[str]) -> None:
        for name in ids:
            (self._folder / f"{name}.json").unlink(missing_ok=True)


def entries_of_0_1(run_id: str, note: dict[str, Any]) -> Iterator[Entry]:
    """Release 0.1 kept a run's edits in one note. It named their plan only if a task was pinned."""
    yield from (Due(job, due) for job, due in note.get("dues", {}).items())
    for step, pinned in note.get("pins", []):
        if not pinned:
            yield Unpin(tuple(step))
            continue
        task = ParseDict(pinned, Task())
        yield Pin(tuple(step), (run_id, note["plan"]), task.machine_id, task.start_time.seconds, task.end_time.seconds)
