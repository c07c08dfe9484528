"""An examiner process: it does one piece of a call's work after another, within a budget of time and memory."""

import gc
import os
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from typing import IO, Any

from sheetshop_service.admission import requests  # noqa: F401 - loaded before the first call waits for it
from sheetshop_service.admission.reading import Packed
from sheetshop_service.errors import CallError, TooCostlyError
from sheetshop_service.workers import wire
from sheetshop_system import limit_memory

MEMORY_BYTES = 2 * 10**9
SECONDS_BETWEEN_LOOKS = 0.2


def carry_out(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    return function(*(one.unpacked() if isinstance(one, Packed) else one for one in arguments))


def _answer(work: wire.Examine) -> wire.Examined:
    try:
        return wire.Examined(carry_out(work.function, work.arguments))
    except CallError as error:
        return wire.Examined(refusal=error)
    except MemoryError:
        cause = f"the request takes more memory to check than the limit of {MEMORY_BYTES // 10**6:,} MB"
        return wire.Examined(refusal=TooCostlyError(cause), is_last=True)
    except Exception:
        return wire.Examined(refusal=RuntimeError(traceback.format_exc()), is_last=True)


def _listen(pipe: IO[bytes], works: queue.SimpleQueue[wire.Examine]) -> None:
    """When the server's pipe closes it has gone, and so the examiner goes too."""
    try:
        while work := wire.read(pipe):
            works.put(work)
            del work
    finally:
        os._exit(0)


def _watch(seconds: float, done: threading.Event, reply: Callable[[wire.Examined], None]) -> None:
    """Processor time, so that a busy machine refuses nothing that an idle one would accept."""
    end = time.process_time() + seconds
    while not done.wait(SECONDS_BETWEEN_LOOKS):
        if time.process_time() > end:
            cause = f"the request takes longer to check than the limit of {seconds:.0f} s for its size"
            reply(wire.Examined(refusal=TooCostlyError(cause), is_last=True))
            os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    (from_server, to_server), turn = wire.private_pipes(), threading.Lock()

    def reply(answer: wire.Examined) -> None:
        with turn:
            try:
                wire.write(to_server, answer)
            except OSError:  # the server has gone
                os._exit(0)

    works: queue.SimpleQueue[wire.Examine] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(from_server, works), daemon=True).start()
    gc.set_threshold(200_000)  # a large request makes many objects and few cycles
    limit_memory(MEMORY_BYTES)
    while True:
        work, done = works.get(), threading.Event()
        threading.Thread(target=_watch, args=(work.seconds, done, reply), daemon=True).start()
        answer = _answer(work)
        done.set()
        reply(answer)
        del work, answer


if __name__ == "__main__":
    main()
