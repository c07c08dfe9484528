"""Cut a problem into the pages that are sent."""

from collections.abc import Iterator
from typing import Any

from sheetshop_service.convert.schedule_pages import ENTRY_BYTES, PAGE_BYTES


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
