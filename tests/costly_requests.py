"""Synthetic requests that cost much more to check than to send."""

from sheetshop.v1.scheduler_pb2 import SolveRequest
from sheetshop_service.admission.census import lists
from tests.shops import DAYS, job, many_jobs, operation, shop

__all__ = ["far_release", "flood", "framed", "json_flood", "limited_lists", "many_jobs"]


def far_release(calendars):
    shifts = [{"days": DAYS[:5], "start": start, "end": end} for start, end in (("06:00", "12:00"), ("12:30", "18:00"))]
    machines = [{"id": f"m{n}", "calendarId": f"c{n}"} for n in range(calendars)]
    jobs = [job(f"J{n}", operation("mill", 60)) for n in range(4)]
    jobs[2]["releaseTime"] = "2099-01-01T00:00:00Z"
    hours = [{"id": f"c{n}", "timeZone": "Europe/Amsterdam", "shifts": shifts} for n in range(calendars)]
    return shop([{"id": "mill", "machines": machines}], jobs, calendars=hours)


def _varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)


def framed(number, body):
    return _varint(number << 3 | 2) + _varint(len(body)) + body


def _fields(path):
    descriptor = SolveRequest.DESCRIPTOR
    for name in path:
        yield (field := descriptor.fields_by_name[name])
        descriptor = field.message_type


def flood(*path, count):
    """The bytes of a request with so many empty entries in the list at this path."""
    *outer, last = _fields(path)
    body = framed(last.number, b"") * count
    for field in reversed(outer):
        body = framed(field.number, body)
    return body


def json_flood(*path, count):
    """The same as JSON."""
    *outer, last = _fields(path)
    if last.message_type and last.message_type.GetOptions().map_entry:
        text = "{%s}" % ",".join(f'"{number:x}":""' for number in range(count))  # noqa: UP031
    else:
        text = f"[{','.join(['{}' if last.message_type else '0'] * count)}]"
    text = f'{{"{last.json_name}": {text}}}'
    for field in reversed(outer):
        text = f'{{"{field.json_name}": [{text}]}}' if field.is_repeated else f'{{"{field.json_name}": {text}}}'
    return text.encode()


def limited_lists(message=SolveRequest.DESCRIPTOR, path=()):
    """The path of each list that has a limit of its own, and the most entries that `flood` may give it."""
    for one in lists.counted(message).values():
        if (name := f"{message.name}.{one.field.name}") in lists.IN_ALL or name in lists.IN_ONE:
            yield (*path, one.field.name), one.in_one[1]
        if one.inner and one.field.name != "options":  # whose hint is a schedule, like a basis's
            yield from limited_lists(one.inner, (*path, one.field.name))
