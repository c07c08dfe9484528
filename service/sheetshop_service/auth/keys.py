"""The file of API keys: on each line a caller's name and the SHA-256 of one of its keys.

A key is 256 random bits, so a plain hash is as safe as a slow one.
"""

import hashlib
import os
import re
import secrets
import tempfile
from dataclasses import dataclass
from pathlib import Path

from sheetshop_system import replace_file

NAME = "[A-Za-z0-9][A-Za-z0-9._@-]{0,63}"
ID_LENGTH = 8


@dataclass(frozen=True)
class Entry:
    name: str
    digest: str

    @property
    def id(self) -> str:
        return self.digest[:ID_LENGTH]


def digest_of(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def new_key(name: str) -> tuple[str, Entry]:
    key = f"sheetshop_{secrets.token_urlsafe(32)}"
    return key, Entry(name, digest_of(key))


def read(path: Path) -> tuple[list[Entry], list[str]]:
    """The entries, and a fault for each other line. A fault never quotes its line, which might be a key."""
    entries, faults = [], []
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").splitlines(), 1):
        if match := re.fullmatch(rf"\s*({NAME})\s+sha256:([0-9a-f]{{64}})\s*", line):
            entries.append(Entry(match[1], match[2]))
        elif line.strip():
            faults.append(f'{path}, line {number}: is not "NAME sha256:HASH"; `sheetshop keys add` writes such lines')
    return entries, faults


def write(path: Path, entries: list[Entry]) -> None:
    """In one step, so that a server never reads half of it."""
    path = path.resolve()
    handle, draft = tempfile.mkstemp(dir=path.parent)
    try:
        with open(handle, "w", encoding="utf-8", newline="\n") as file:
            file.writelines(f"{entry.name} sha256:{entry.digest}\n" for entry in entries)
            file.flush()
            os.fsync(handle)
        replace_file(Path(draft), path)
    finally:
        Path(draft).unlink(missing_ok=True)
