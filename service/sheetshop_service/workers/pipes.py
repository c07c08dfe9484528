"""A worker process's pipes, each on a thread. On Windows no event loop can wait on an ordinary pipe."""

import contextlib
import queue
import threading
from collections.abc import Callable

from sheetshop_service.workers import launch, wire


class Pipes:
    """Starts a worker. `deliver` gets each of its notices on another thread, and last the cause of its death."""

    def __init__(
        self, deliver: Callable[[wire.Notice | str], None], start: Callable[[], launch.Process] = launch.worker
    ) -> None:
        self.process, self._deliver = start(), deliver
        self._unsent: queue.SimpleQueue[wire.Instruction | None] = queue.SimpleQueue()
        for work in (self._read, self._write):
            threading.Thread(target=work, daemon=True).start()

    def send(self, instruction: wire.Instruction) -> None:
        """Never waits, however large the instruction or busy the worker."""
        self._unsent.put(instruction)

    def _write(self) -> None:
        assert self.process.stdin
        # A closed pipe gives EPIPE, or on Windows EINVAL. The reader tells of the death.
        with contextlib.suppress(OSError), self.process.stdin as pipe:
            while instruction := self._unsent.get():
                wire.write(pipe, instruction)
                del instruction  # it may be large, and the next may be long in coming

    def _read(self) -> None:
        assert self.process.stdout
        try:
            with self.process.stdout as pipe:
                while notice := wire.read(pipe):
                    self._deliver(notice)
        except Exception as error:
            self.process.kill()
            self.process.wait()
            cause = f"the worker process wrote something that cannot be read ({type(error).__name__})"
        else:
            status = self.process.wait()
            end = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            cause = f"the worker process {end}"
        self._unsent.put(None)
        self._deliver(cause)
