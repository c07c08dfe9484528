"""The pieces that messages are made of. A user's text is kept short and harmless."""

import difflib
from collections.abc import Collection, Iterable

_SHOWN_LENGTH = 60
_LISTED = 10


def printable(text: str) -> str:
    return (
        text
        if text.isprintable()
        else "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    )


def shown(text: str) -> str:
    """A user's text, short and without control characters, for use in a message."""
    return printable(text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + "…")


def quoted(text: str) -> str:
    return f'"{shown(text)}"'


def listed(names: Collection[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(map(quoted, list(names)[:_LISTED])) + more


def near_match(name: str, known: Iterable[str]) -> str:
    """The end of a sentence that offers the nearest known name, if one is near."""
    spellings = {one.casefold(): one for one in known}
    matches = difflib.get_close_matches(name[:_SHOWN_LENGTH].casefold(), spellings, 1)
    return f" (did you mean {quoted(spellings[matches[0]])}?)" if matches else ""


def setting(example: str) -> str:
    return f"`{example}` in the shop file's import section"


def column_letter(index: int) -> str:
    """Column 0 is A."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
