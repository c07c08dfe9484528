"""A worker process: it loads the kernels once, then solves one run after another."""

import _thread
import gc
import math
import os
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable
from types import FrameType
from typing import IO

from sheetshop.v1 import problem_pb2, run_pb2
from sheetshop_service.convert import states
from sheetshop_service.convert.to_messages import outcome_messages, progress_message
from sheetshop_service.convert.to_model import options_from, problem_from
from sheetshop_service.workers import wire
from sheetshop_solver import Control, Progress, Result, warm_up
from sheetshop_solver.algorithms.control import Timer
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.runs.solve import solve_valid, warm_up_nester

JOBS_SET_UP_AT_ONCE = 4_000  # with more, a cancelled run has no hope of a front in time
SECONDS_FOR_A_FRONT = 0.6  # of the processor, that a cancelled run gets if it has none yet


class _GaveUp(BaseException):
    pass


class _Computation:
    def __init__(self, instruction: wire.Solve, control: Control, notify: Callable[[wire.Notice], None]) -> None:
        self._instruction, self._control, self._notify = instruction, control, notify
        self._may_give_up = self._is_out_of_time = False

    def outcome(self) -> wire.Solved | wire.Failed:
        try:
            try:
                result = self._solve()
            finally:
                self._may_give_up = False
            run, pages = outcome_messages(result)
            return wire.Solved(run.SerializeToString(), pages, len(result.nearest.violations) if result.nearest else 0)
        except _GaveUp:
            return wire.Solved(states.cancelled().SerializeToString(), {})
        except Exception as error:
            return wire.Failed(f"{type(error).__name__}: {error}", traceback.format_exc())

    def _solve(self) -> Result:
        """The server has admitted the problem, and the options are those in force."""
        began, instruction = time.monotonic(), self._instruction
        message = problem_pb2.Problem.FromString(instruction.problem)
        given = run_pb2.Options.FromString(instruction.options)
        # The exact model's threads would search on.
        self._may_give_up = not instruction.checkpoint and given.algorithm != run_pb2.ALGORITHM_EXACT
        signal.signal(signal.SIGINT, self._give_up)
        grace = SECONDS_FOR_A_FRONT if len(message.jobs) <= JOBS_SET_UP_AT_ONCE else 0
        threading.Thread(target=self._interrupt_if_cancelled, args=(grace,), daemon=True).start()
        problem, options = problem_from(message), options_from(given)
        if problem.nesting.shapes:
            began += _seconds_to_load_the_nester()
        timer = Timer(began, options, self._control)
        return solve_valid(Instance(problem), options, timer, self._advance, self._save, instruction.checkpoint)

    def _interrupt_if_cancelled(self, grace: float) -> None:
        """A run that has no front yet has nothing to keep, and may take seconds to make its baseline."""
        end = math.inf
        while self._may_give_up:
            if self._control.cancelled:
                end = min(end, time.process_time() + grace)
            if time.process_time() >= end:
                self._is_out_of_time = True
                _thread.interrupt_main(signal.SIGINT)
            time.sleep(0.02)

    def _give_up(self, _: int, frame: FrameType | None) -> None:
        """Not in the midst of an import, which would leave the module broken for the next run."""
        is_importing = any("importlib" in one.f_code.co_filename for one, _ in traceback.walk_stack(frame))
        if self._may_give_up and self._is_out_of_time and not is_importing:
            self._may_give_up = False
            raise _GaveUp

    def _advance(self, progress: Progress) -> None:
        self._may_give_up = False
        self._notify(wire.Advanced(progress_message(progress).SerializeToString(), progress.generations_to_feasible))

    def _save(self, checkpoint: bytes) -> None:
        self._may_give_up = False
        self._notify(wire.Checkpointed(checkpoint))


def _seconds_to_load_the_nester() -> float:
    """They are not the run's. It has a thread of its own, so that a run which gives up does not break off a compile."""
    began, loading = time.monotonic(), threading.Thread(target=warm_up_nester, daemon=True)
    loading.start()
    while loading.is_alive():
        time.sleep(0.005)
    return time.monotonic() - began


def _pulse(has_run: threading.Event, notify: Callable[[wire.Notice], None]) -> None:
    """Its silence tells the server that this process has been stopped, or is stuck with the interpreter's lock."""
    while has_run.wait():
        time.sleep(1)
        if has_run.is_set():
            notify(wire.Pulse())


def _listen(
    pipe: IO[bytes], instructions: queue.SimpleQueue[tuple[wire.Solve, Control]], has_run: threading.Event
) -> None:
    """Obey the server. When its pipe closes it has gone, however it died, and so the worker goes too."""
    control = Control()
    try:
        while instruction := wire.read(pipe):
            match instruction:
                case wire.Solve():
                    control = Control(1)
                    has_run.set()
                    instructions.put((instruction, control))
                case wire.UseCores(cores):
                    control.cores = cores
                case wire.Cancel():
                    control.cancel()
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # until a run handles it
    (from_server, to_server), turn, has_run = wire.private_pipes(), threading.Lock(), threading.Event()

    def notify(message: wire.Notice) -> None:
        try:
            with turn:
                wire.write(to_server, message)
        except OSError:  # the server has gone
            os._exit(0)

    instructions: queue.SimpleQueue[tuple[wire.Solve, Control]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(from_server, instructions, has_run), daemon=True).start()
    threading.Thread(target=_pulse, args=(has_run, notify), daemon=True).start()
    # Loading and solving make many objects and few cycles; looking for those would slow a large run's set-up.
    gc.set_threshold(200_000)
    warm_up(lambda: notify(wire.Compiling()))
    gc.freeze()
    notify(wire.Ready())
    while True:
        instruction, control = instructions.get()
        notify(wire.Started())
        outcome = _Computation(instruction, control, notify).outcome()
        has_run.clear()
        notify(outcome)
        del instruction, outcome
        gc.collect()


if __name__ == "__main__":
    main()
