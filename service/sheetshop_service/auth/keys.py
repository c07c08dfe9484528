"""The file of API keys: on each line a caller's name, the SHA-256 of one of its keys, and that key's rights.

A key is 256 random bits, so a plain hash is as safe as a slow one.
"""

import hashlib
import os
import re
import secrets
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

from sheetshop_system import replace_file

NAME = "[A-Za-z0-9][A-Za-z0-9._@-]{0,63}"
ID_LENGTH = 8


RANGES = {"max_seconds": (1, 3_600), "max_running": (1, 100_000), "priority": (-100, 100)}


@dataclass(frozen=True, kw_only=True)
class Rights:
    max_seconds: int | None = None  # the time limit of one run
    max_running: int | None = None  # of the caller's runs, over all servers
    priority: int = 0  # a waiting run with a higher one starts first
    admin: bool = False  # it may list, get and cancel the runs of every caller

    def words(self) -> list[str]:
        given = {name.replace("_", "-"): value for name, value in asdict(self).items() if value}
        return [name if value is True else f"{name}={value}" for name, value in given.items()]


@dataclass(frozen=True)
class Entry:
    name: str
    digest: str
    rights: Rights = Rights()

    @property
    def id(self) -> str:
        return self.digest[:ID_LENGTH]


def digest_of(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def new_key(name: str, rights: Rights | None = None) -> tuple[str, Entry]:
    key = f"sheetshop_{secrets.token_urlsafe(32)}"
    return key, Entry(name, digest_of(key), rights or Rights())


def read(path: Path) -> tuple[list[Entry], list[str]]:
    """The entries, and a fault for each other line. A fault never quotes its line, which might be a key."""
    entries, faults = [], []
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").splitlines(), 1):
        match = re.fullmatch(rf"\s*({NAME})\s+sha256:([0-9a-f]{{64}})(\s.*)?", line)
        if match and (rights := _rights((match[3] or "").split())):
            entries.append(Entry(match[1], match[2], rights))
        elif line.strip():
            faults.append(
                f'{path}, line {number}: is not "NAME sha256:HASH" with rights as `sheetshop keys add` writes them'
            )
    return entries, faults


def _rights(words: list[str]) -> Rights | None:
    numbers = {}
    for word in (word for word in words if word != "admin"):
        name, _, number = word.partition("=")
        lowest, highest = RANGES.get(name := name.replace("-", "_"), (1, 0))
        if not (re.fullmatch("-?[0-9]{1,9}", number) and lowest <= int(number) <= highest):
            return None
        numbers[name] = int(number)
    return Rights(**numbers, admin="admin" in words)


def write(path: Path, entries: list[Entry]) -> None:
    """In one step, so that a server never reads half of it."""
    path = path.resolve()
    handle, draft = tempfile.mkstemp(dir=path.parent)
    try:
        with open(handle, "w", encoding="utf-8", newline="\n") as file:
            for entry in entries:
                print(entry.name, f"sha256:{entry.digest}", *entry.rights.words(), file=file)
            file.flush()
            os.fsync(handle)
        replace_file(Path(draft), path)
    finally:
        Path(draft).unlink(missing_ok=True)
