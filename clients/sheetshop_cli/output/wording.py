"""Numbers and faults as people read them."""

import sys
from collections.abc import Sequence
from datetime import UTC

from google.protobuf.timestamp_pb2 import Timestamp

from sheetshop.v1.scheduler_pb2 import Fault

NAMES_SHOWN = 10


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    """In the two largest units that matter. Days are left out, as a shop's day is not 24 hours."""
    whole = round(seconds)
    if whole < 60:
        return f"{seconds:.3g} s"
    if whole < 3600:
        return f"{whole // 60} min {whole % 60:02} s"
    hours, minutes = divmod(round(whole / 60), 60)
    return f"{hours:,} h {minutes:02} min"


def local_time(time: Timestamp) -> str:
    """In this computer's zone."""
    return f"{time.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M:%S}" if time.seconds else ""


def plain(text: str) -> str:
    """Another program's text must not steer this terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def some_of(names: Sequence[str], total: int) -> str:
    more = f" and {total - NAMES_SHOWN:,} more" if total > NAMES_SHOWN else ""
    return plain(", ".join(names[:NAMES_SHOWN])) + more


def print_faults(prefix: str, faults: Sequence[Fault], total: int) -> None:
    for fault in faults:
        print(prefix, fault.description, file=sys.stderr)
    if total > len(faults):
        print(prefix, f"… and {total - len(faults):,} more", file=sys.stderr)
