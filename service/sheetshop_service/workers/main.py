"""A worker process: it loads the kernels once, then solves one run after another."""

import gc
import os
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace

from sheetshop.v1 import problem_pb2, run_pb2
from sheetshop_service.to_messages import outcome_messages, progress_message
from sheetshop_service.to_model import options_from, problem_from
from sheetshop_service.workers import wire
from sheetshop_solver import Control, Progress, solve, warm_up


def run_order(order: wire.Solve, control: Control, report: Callable[[wire.Report], None]) -> wire.Solved | wire.Failed:
    def advance(progress: Progress) -> None:
        report(wire.Advanced(progress_message(progress).SerializeToString(), progress.generations_to_feasible))

    began = time.monotonic()
    try:
        problem = problem_from(problem_pb2.Problem.FromString(order.problem))
        options = options_from(run_pb2.Options.FromString(order.options))
        time_left = max(1e-6, (options.time_limit or 0) - (time.monotonic() - began))
        result = solve(
            problem,
            replace(options, time_limit=time_left),
            advance,
            control,
            on_checkpoint=lambda checkpoint: report(wire.Checkpointed(checkpoint)),
            checkpoint=order.checkpoint,
        )
        run, pages = outcome_messages(result)
        return wire.Solved(run.SerializeToString(), pages)
    except Exception as error:
        return wire.Failed(f"{type(error).__name__}: {error}", traceback.format_exc())


def _listen(orders: queue.SimpleQueue[tuple[wire.Solve, Control]]) -> None:
    """Obey the server. When its pipe closes it has gone, however it died, and so the worker goes too."""
    control = Control()
    try:
        while order := wire.read(sys.stdin.buffer):
            match order:
                case wire.Solve():
                    control = Control(1)
                    orders.put((order, control))
                case wire.UseCores(cores):
                    control.cores = cores
                case wire.Cancel():
                    control.cancel()
    finally:
        os._exit(0)


def main() -> None:
    pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's stray print must not garble the pipe

    def report(message: wire.Report) -> None:
        try:
            pipe.write(wire.frame(message))
            pipe.flush()
        except BrokenPipeError:
            os._exit(0)

    orders: queue.SimpleQueue[tuple[wire.Solve, Control]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()
    # Loading and solving make many objects and few cycles; looking for those would slow a large run's set-up.
    gc.set_threshold(200_000)
    warm_up(lambda: report(wire.Compiling()))
    gc.freeze()
    report(wire.Ready())
    while True:
        order, control = orders.get()
        report(wire.Started())
        report(run_order(order, control, report))
        gc.collect()


if __name__ == "__main__":
    main()
