"""What the dispatcher needs of workers, wherever they are."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

from sheetshop_service.workers import wire


class WorkerDiedError(Exception):
    pass


class Worker(Protocol):
    pid: int | None

    def send(self, instruction: wire.Instruction) -> None:
        """A dead worker shows in `receive`."""

    async def receive(self) -> wire.Notice:
        """Raises `WorkerDiedError`."""

    def kill(self) -> None: ...


class Pool(ABC):
    def __init__(self, size: int, cores: int) -> None:
        self.size = size  # the most runs at once
        self.cores = cores  # to share among them; 0 if each run has one, and no more
        self.on_free: Callable[[], None] = lambda: None

    @abstractmethod
    async def start(self) -> None:
        """Returns when runs can be taken. Raises `StartError` if they never will."""

    @abstractmethod
    async def aclose(self) -> None: ...

    @abstractmethod
    def take(self) -> Worker | None:
        """A free worker, for one run."""

    @abstractmethod
    def give_back(self, worker: Worker) -> None:
        """After its run has ended, or it has died."""
