"""Change the files of a folder all together or not at all."""

import contextlib
import errno
import os
import shutil
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path

from sheetshop_system import replace_file


def replace_files(folder: Path, new: Iterable[tuple[str, bytes]], old: Sequence[Path] = ()) -> list[Path]:
    """Write the `new` files, named from the folder, and remove the `old` ones. Returns the new ones' paths.

    No other file is ever replaced. After any error, or Ctrl-C, the folder is as it was.
    """
    with contextlib.ExitStack() as undo:
        _make(folder, undo)
        # Within the folder, so that a move never crosses file systems. Not by `mkdtemp`, whose private access list
        # the files would keep on Windows.
        stage = folder / f".unfinished-{uuid.uuid4().hex[:12]}"
        stage.mkdir()
        written, removed = stage / "new", stage / "old"
        undo.callback(_remove_if_empty, stage)
        _make(removed, undo)
        undo.callback(shutil.rmtree, written, ignore_errors=True)
        written.mkdir()
        targets = []
        for number, (name, content) in enumerate(new):
            (written / str(number)).write_bytes(content)
            targets.append(folder / name)
        for number, path in enumerate(old):
            _move(path, removed / str(number), undo)
        for number, target in enumerate(targets):
            _make(target.parent, undo)
            _move(written / str(number), target, undo)
        undo.pop_all()
    shutil.rmtree(stage, ignore_errors=True)
    return targets


def _make(folder: Path, undo: contextlib.ExitStack) -> None:
    for level in reversed([level for level in (folder, *folder.parents) if not level.is_dir()]):
        if os.path.lexists(level):
            raise NotADirectoryError(errno.ENOTDIR, "It is not a folder", str(level))
        level.mkdir()
        undo.callback(_remove_if_empty, level)


def _remove_if_empty(folder: Path) -> None:
    """A file that could not be put back is kept."""
    with contextlib.suppress(OSError):
        folder.rmdir()


def _move(source: Path, target: Path, undo: contextlib.ExitStack) -> None:
    if os.path.lexists(target):
        raise FileExistsError(errno.EEXIST, "Something else has that name", str(target))
    undo.callback(_move_back, source, target)  # first, as Ctrl-C may come straight after the move
    replace_file(source, target)


def _move_back(source: Path, target: Path) -> None:
    if not os.path.lexists(source):
        replace_file(target, source)
