"""The words that cells hold, in every language. Look one up by its `word`."""

import functools
import re

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.vocabulary.language_files import LANGUAGES, spellings, split

_LONG_ENOUGH = 5  # a hint of so many letters counts inside a compound too


def word(text: str) -> str:
    """A tick has no letters, and -1 is not 1."""
    return text if not text[:1].isalpha() and len(text) < 4 else squashed(text)


def _words(key: str) -> frozenset[str]:
    return frozenset(map(word, spellings("words", key)))


def _in_order(key: str) -> list[list[str]]:
    lists = zip(*(split(language[key]) for language in LANGUAGES.values()), strict=True)
    return [[squashed(name) for name in " ".join(names).split()] for names in lists]


YES, NO = _words("yes"), _words("no")
FINISHED, CANCELLED, UNFINISHED = _words("finished"), _words("cancelled"), _words("unfinished")
ALONG_LENGTH, ALONG_WIDTH, ANY_GRAIN = _words("alongLength"), _words("alongWidth"), _words("anyGrain")
SHEET_GOODS, OTHER_GOODS = _words("sheetGoods"), _words("otherGoods")
MONTHS = _in_order("months")
DAYS = {name: number for number, names in enumerate(_in_order("days")) for name in names}  # Monday is 0


def any_of(key: str) -> str:
    """A pattern for these words as they are written, in lower case."""
    return "|".join(re.escape(name.lower()) for name in sorted(spellings("words", key), key=len, reverse=True))


@functools.cache
def _hints(key: str) -> tuple[frozenset[str], tuple[str, ...]]:
    """All of them, and those that count inside a compound too: the long ones, and those written as -zeit."""
    names = spellings("hints", key)
    inner = tuple(squashed(name) for name in names if len(name) >= _LONG_ENOUGH)
    return frozenset(map(squashed, names)), inner


def hints_at(header: str, key: str) -> bool:
    """Whether a header has one of the words under [hints]."""
    parts = [squashed(part) for part in re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header))]
    whole, (hints, inner) = "".join(parts), _hints(key)
    return not hints.isdisjoint(parts) or any(hint in whole for hint in inner)
