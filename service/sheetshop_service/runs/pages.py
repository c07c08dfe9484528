"""Page tokens, and the pages of a problem."""

import re
from collections.abc import Iterator
from typing import Any

from sheetshop_service.convert.schedule_pages import ENTRY_BYTES, PAGE_BYTES
from sheetshop_service.errors import BadRequestError
from sheetshop_solver.model.faults import Place


def bad_token(what: str) -> BadRequestError:
    return BadRequestError([Place("pageToken").fault(f"was not given for this {what}")])


def page_number(token: str, name: str, what: str) -> int:
    if token and not (token.startswith(f"{name}/") and re.fullmatch("[1-9][0-9]{0,5}", token[len(name) + 1 :])):
        raise bad_token(what)
    return int(token[len(name) + 1 :] or 0)


def next_token(name: str, number: int, count: int) -> str:
    return f"{name}/{number + 1}" if number + 1 < count else ""


def split(message: Any) -> Iterator[Any]:
    """Pages that give the message when each is merged into those before, entries with the same id into each other."""
    if message.ByteSize() <= PAGE_BYTES:
        yield message
        return
    name = {"id": message.id} if hasattr(message, "id") else {}
    page, size = type(message)(**name), 0
    for field, piece in _pieces(message):
        more = ENTRY_BYTES + (piece.ByteSize() if field.message_type else len(str(piece).encode()))
        entries = getattr(page, field.name)
        goes_on = field.is_repeated and hasattr(piece, "id") and entries and entries[-1].id == piece.id
        if size and (size + more > PAGE_BYTES or goes_on):
            yield page
            page, size = type(message)(**name), 0
        size += more
        if field.is_repeated:
            getattr(page, field.name).append(piece)
        else:
            page.MergeFrom(type(message)(**{field.name: piece}))
    yield page


def _pieces(message: Any) -> Iterator[tuple[Any, Any]]:
    for field, value in message.ListFields():
        for entry in value if field.is_repeated else [value]:
            divisible = field.message_type and (not field.is_repeated or hasattr(entry, "id"))
            for piece in split(entry) if divisible else [entry]:
                yield field, piece
