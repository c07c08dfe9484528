"""Who and what a task needs, as people write it: `welder, 2 x helper, setter (setup only)`."""

import re
from typing import NamedTuple

from sheetshop_tables.vocabulary.words import any_of

_SEPARATORS = re.compile(r"[,;\n]| [+&] ")
_SETUP_ONLY = re.compile(rf" ?[(\[] ?(?:{any_of('setupOnly')}) ?[)\]]$", re.IGNORECASE)
_SEVERAL = re.compile(r"([1-9]) ?[x×] (.+)", re.IGNORECASE)


class Need(NamedTuple):
    skill: str
    setup_only: bool


def names_in(text: str) -> list[str]:
    return [name.strip() for name in _SEPARATORS.split(text) if name.strip()]


def needs_in(entry: str) -> list[Need]:
    """Of one of the `names_in` a text."""
    skill, setup_only = _SETUP_ONLY.subn("", entry)
    several = _SEVERAL.fullmatch(skill)
    return [Need(several[2] if several else skill, bool(setup_only))] * (int(several[1]) if several else 1)
