"""Synthetic requests that cost much more to check than to send."""

from sheetshop.v1.scheduler_pb2 import SolveRequest
from tests.shops import DAYS, job, many_jobs, operation, shop

__all__ = ["far_release", "flood", "framed", "many_jobs"]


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


def flood(*path, count):
    """The bytes of a request with so many empty entries in the list at this path."""
    descriptor, numbers = SolveRequest.DESCRIPTOR, []
    for name in path:
        numbers.append((field := descriptor.fields_by_name[name]).number)
        descriptor = field.message_type
    body = framed(numbers.pop(), b"") * count
    for number in reversed(numbers):
        body = framed(number, body)
    return body
