"""Many runs side by side, one on each core."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from typing import Protocol

from sheetshop_solver import Options, Problem, warm_up
from sheetshop_solver.algorithms.control import available_cores
from sheetshop_study.traces import Trace, trace

Run = tuple[Problem, Options]
OnProgress = Callable[[str, int, int], None]  # a batch's name, the runs that have ended, and all its runs


class RunBatch(Protocol):
    def __call__(self, name: str, runs: Sequence[Run]) -> list[Trace]:
        """A trace for each run, in the runs' order."""


def load_main_search(on_compile: Callable[[], None]) -> None:
    """If it must be compiled, do that once, and not in every worker."""
    warm_up(on_compile)


@contextmanager
def workers(count: int | None, on_progress: OnProgress) -> Iterator[RunBatch]:
    """Processes, not threads: pymoode draws from the global random state."""
    pool = ProcessPoolExecutor(count or available_cores(), multiprocessing.get_context("spawn"), _end_with_parent)
    others = set(multiprocessing.active_children())

    def run_batch(name: str, runs: Sequence[Run]) -> list[Trace]:
        on_progress(name, 0, len(runs))
        futures = [pool.submit(trace, *run) for run in runs]
        for done, future in enumerate(as_completed(futures), 1):
            future.result()  # a failure ends the batch at once
            on_progress(name, done, len(runs))
        return [future.result() for future in futures]

    try:
        yield run_batch
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        raise
    finally:
        pool.shutdown()


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C
    threading.Thread(target=watch, daemon=True).start()
