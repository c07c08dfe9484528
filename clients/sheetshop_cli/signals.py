"""Handle Ctrl-C and its kin inside the event loop."""

import asyncio
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def on_first_signal(handle: Callable[[], object], *numbers: signal.Signals) -> Iterator[None]:
    """A second signal has its usual effect."""
    loop = asyncio.get_running_loop()
    usual = {number: signal.getsignal(number) for number in numbers}

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def receive(*_: object) -> None:
        restore()
        loop.call_soon_threadsafe(handle)

    for number in numbers:
        signal.signal(number, receive)
    try:
        yield
    finally:
        restore()
