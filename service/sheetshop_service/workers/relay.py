"""What runs on a dask worker: a task that passes messages between a server and a warm worker process.

The search stays in a process of its own, as it does locally. It needs the global random state to itself, and a hung
one can then be killed. The server asks for news, rather than the task sending it, so that the dask scheduler keeps
nothing, and so that silence shows that the server has died.
"""

import contextlib
import pickle
import queue
from typing import Any

from sheetshop_service.workers import wire
from sheetshop_service.workers.pipes import Pipes

SECONDS_OF_SILENCE = 15  # after which the server is taken for dead


class _Process:
    def __init__(self) -> None:
        self.notices: queue.SimpleQueue[wire.Notice | str] = queue.SimpleQueue()  # a str is the cause of its death
        pipes = Pipes(self._keep)
        self.popen, self.send = pipes.process, pipes.send

    def _keep(self, notice: wire.Notice | str) -> None:
        if not isinstance(notice, wire.Compiling | wire.Ready):
            self.notices.put(notice)


_idle: queue.SimpleQueue[_Process] = queue.SimpleQueue()
_tasks: dict[str, tuple[_Process, queue.SimpleQueue[list[wire.Instruction] | bool]]] = {}


def warm_up(dask_worker: Any) -> None:
    """Start a process for each of the dask worker's threads."""
    for _ in range(dask_worker.state.nthreads - len(_tasks) - _idle.qsize()):
        _idle.put(_Process())


def _idle_process() -> _Process:
    with contextlib.suppress(queue.Empty):
        while (process := _idle.get_nowait()).popen.poll() is not None:
            pass
        return process
    return _Process()


def serve(key: str) -> None:
    """The task. It holds a thread of the dask worker for as long as its run lasts."""
    process, mail = _tasks[key] = _idle_process(), queue.SimpleQueue()
    try:
        while isinstance(instructions := mail.get(timeout=SECONDS_OF_SILENCE), list):
            for instruction in instructions:
                process.send(instruction)
        is_reusable = instructions
    except queue.Empty:
        is_reusable = False
    if not is_reusable:
        process.popen.kill()
    _idle.put(process if is_reusable else _Process())
    del _tasks[key]


def exchange(key: str, instructions: list[wire.Instruction]) -> bytes | None:
    """Deliver instructions, and return the pickled process id and new notices. None if the task is not here."""
    if not (task := _tasks.get(key)):
        return None
    process, mail = task
    mail.put(instructions)
    return pickle.dumps((process.popen.pid, [process.notices.get() for _ in range(process.notices.qsize())]))


def dismiss(key: str, is_reusable: bool) -> None:
    if task := _tasks.get(key):
        task[1].put(is_reusable)
