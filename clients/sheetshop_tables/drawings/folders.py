"""Find the file that a table's cell names."""

import functools
import os
import re
import unicodedata
from pathlib import Path

SUFFIX = ".dxf"


class DrawingFolder:
    """Letter case and the suffix may be left out. `given` is the user's folder, and no name then leads out of it or
    of the table's own.
    """

    def __init__(self, table: Path, given: Path | None) -> None:
        self.path, self._is_closed = given or table.parent, given is not None
        self._folders = list(dict.fromkeys([self.path, table.parent]))
        self._files_in = functools.cache(_files_in)
        self.find = functools.cache(self._find)

    def _find(self, name: str) -> Path | None:
        steps = re.split(r"[/\\]", name if is_dxf(name) else name + SUFFIX)
        is_outside = ".." in steps or not steps[0] or ":" in name
        # An export may have the path on another computer, of which the file's own name is still right.
        ways = [steps[-1:]] if (is_outside and self._is_closed) or steps[:2] == ["", ""] else [steps, steps[-1:]]
        for way in ways:
            for folder in self._folders:
                parent = folder / ("/".join(way[:-1]) + "/" if way[1:] else "")
                files = self._files_in(parent).get(_key(way[-1]), [])
                if found := files if len(files) == 1 else [one for one in files if one == way[-1]]:
                    return parent / found[0]
        return None

    def names(self) -> list[str]:
        return [name for names in self._files_in(self.path).values() for name in names]


def is_dxf(name: str) -> bool:
    return name.lower().endswith(SUFFIX)


def _files_in(folder: Path) -> dict[str, list[str]]:
    files: dict[str, list[str]] = {}
    try:
        with os.scandir(folder) as entries:
            for name in sorted(entry.name for entry in entries if is_dxf(entry.name) and entry.is_file()):
                files.setdefault(_key(name), []).append(name)
    except (OSError, ValueError):
        pass
    return files


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
