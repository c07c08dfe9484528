"""Handle Ctrl-C and its kin."""

import asyncio
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sheetshop_system import STOP_SIGNALS


@contextmanager
def on_first_signal(handle: Callable[[], object], *numbers: signal.Signals) -> Iterator[None]:
    """Call `handle` in the running event loop. A second signal has its usual effect."""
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


@contextmanager
def stop_as_interrupt() -> Iterator[None]:
    """Any other request to stop raises `KeyboardInterrupt`, as Ctrl-C does."""
    others = (number for number in STOP_SIGNALS if number != signal.SIGINT)
    usual = {number: signal.signal(number, signal.default_int_handler) for number in others}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
