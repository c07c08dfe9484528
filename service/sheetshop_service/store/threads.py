"""Threads for the store's queries. Python's own pool would keep a process from exiting while a query hangs."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any


class Threads:
    def __init__(self, count: int, name: str) -> None:
        self._works: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = queue.SimpleQueue()
        self._threads = [threading.Thread(target=self._work, name=name, daemon=True) for _ in range(count)]
        for thread in self._threads:
            thread.start()

    def submit(self, work: Callable[[], Any]) -> Future[Any]:
        self._works.put((future := Future[Any](), work))
        return future

    def close(self, seconds: float) -> bool:
        """Whether all have ended, with so long for each."""
        for _ in self._threads:
            self._works.put(None)
        return not any(thread.join(seconds) or thread.is_alive() for thread in self._threads)  # type: ignore[func-returns-value]

    def _work(self) -> None:
        while next_one := self._works.get():
            future, work = next_one
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(work())
                except BaseException as error:
                    future.set_exception(error)
            del next_one, future, work  # they may hold a large problem
