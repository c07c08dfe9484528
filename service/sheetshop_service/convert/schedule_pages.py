"""Cut a schedule into the pages that are stored and sent, and join them again."""

from collections.abc import Iterable, Iterator
from typing import Any

from sheetshop.v1.schedule_pb2 import Schedule, Sheet

PAGE_BYTES = 2_000_000  # half of what a client accepts by default
ENTRY_BYTES = 8  # at most, for an entry's tag and length
ON_EVERY_PAGE = ("id", "metrics", "proof")


def schedule_pages(schedule: Schedule) -> list[Schedule]:
    """Each has the next entries of the lists of messages. Any other field is on the first."""
    if schedule.ByteSize() <= PAGE_BYTES:
        return [schedule]
    values = {field.name: value for field, value in schedule.ListFields()}
    lists = {field.name: values.pop(field.name) for field, _ in schedule.ListFields() if _is_list_of_messages(field)}
    room = PAGE_BYTES - Schedule(**values).ByteSize()
    if "sheets" in lists:
        lists["sheets"] = [piece for sheet in lists["sheets"] for piece in _pieces(sheet, room - ENTRY_BYTES)]
    header = {name: values[name] for name in ON_EVERY_PAGE if name in values}
    batches = _batches(lists, room)
    return [Schedule(**(header if number else values), **batch) for number, batch in enumerate(batches)]


def joined(pages: Iterable[bytes]) -> Schedule:
    whole = Schedule()
    for page in map(Schedule.FromString, pages):
        if whole.sheets and page.sheets and whole.sheets[-1].id == page.sheets[0].id:
            whole.sheets[-1].parts.extend(page.sheets.pop(0).parts)
        whole.MergeFrom(page)
    return whole


def _is_list_of_messages(field: Any) -> bool:
    return bool(field.is_repeated and field.message_type and not field.message_type.GetOptions().map_entry)


def _pieces(sheet: Sheet, room: int) -> Iterable[Sheet]:
    """A page ends between sheets, unless one sheet alone is more than a page."""
    if sheet.ByteSize() <= room:
        return [sheet]
    values = {field.name: value for field, value in sheet.ListFields()}
    parts = {"parts": values.pop("parts")}
    return [Sheet(**values, **batch) for batch in _batches(parts, room - Sheet(**values).ByteSize())]


def _batches(lists: dict[str, Any], room: int) -> Iterator[dict[str, Any]]:
    """The lists' entries in their order, as many at a time as fit in so many bytes."""
    batch: dict[str, Any] = {}
    left = room
    for name, entries in lists.items():
        taken = batch[name] = []
        for entry in entries[:]:
            if (size := entry.ByteSize() + ENTRY_BYTES) > left and left < room:
                yield batch
                batch, left = {name: (taken := [])}, room
            taken.append(entry)
            left -= size
    yield batch
