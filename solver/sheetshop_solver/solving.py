"""`solve`: check the input, make the baseline, search, and check what comes out."""

import threading
import time
from collections.abc import Callable

from sheetshop_solver import algorithms, model
from sheetshop_solver.checker import checked
from sheetshop_solver.context import Context, Found
from sheetshop_solver.control import Clock, Control
from sheetshop_solver.edd.simulation import edd_schedule
from sheetshop_solver.faults import InvalidInputError
from sheetshop_solver.model import Problem
from sheetshop_solver.options import Algorithm, Options
from sheetshop_solver.result import Progress, Result, StopReason
from sheetshop_solver.validation import validate

# A cancelled run returns as much of its front as it can check in this time, and at least one schedule.
SECONDS_AFTER_CANCEL = 0.3

_warm = threading.Event()


def solve(
    problem: Problem,
    options: Options | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    control: Control | None = None,
    *,
    on_checkpoint: Callable[[bytes], None] | None = None,
    checkpoint: bytes | None = None,
) -> Result:
    """Find the Pareto front of a problem. Raises `InvalidInputError` with every fault of the problem and the options.

    `on_progress` is called after each generation, and `on_checkpoint` every few seconds; the search waits for both.
    Given a `checkpoint` of the same problem and options, it goes on from there, with the time and generations left.
    The time limit covers all but the loading of the kernels; see `warm_up`.
    """
    options, control = options or Options(), control or Control()
    began = time.monotonic()
    errors = validate(problem).errors
    if faults := [*errors, *algorithms.option_faults(options, None if errors else problem)]:
        raise InvalidInputError(faults)
    if options.algorithm is Algorithm.GDE3:
        began += _seconds_taken(warm_up)
    options = algorithms.with_defaults(options, problem, control.cores)
    clock = Clock(began, options, control)
    baseline = edd_schedule(problem)
    seconds_per_schedule = 2 * _seconds_taken(lambda: checked(problem, baseline))

    def report(progress: Progress) -> None:
        clock.reserved = seconds_per_schedule * len(progress.front)
        if on_progress:
            on_progress(progress)

    context = Context(
        problem=problem,
        options=options,
        baseline=baseline,
        clock=clock,
        on_progress=report,
        on_checkpoint=on_checkpoint,
        checkpoint=checkpoint,
    )
    found = Found([baseline], StopReason.CANCELLED) if control.cancelled and not checkpoint else algorithms.run(context)
    stopped, schedules = clock.elapsed, []
    for schedule in found.schedules:
        schedules.append(schedule if schedule is baseline else checked(problem, schedule))
        if (
            found.stop_reason is StopReason.CANCELLED
            and clock.elapsed - stopped + seconds_per_schedule > SECONDS_AFTER_CANCEL
        ):
            break
    schedules.sort(key=lambda schedule: schedule.metrics.waste_area_m2)
    return Result(
        schedules=schedules, baseline=baseline, stop_reason=found.stop_reason, options=options, progress=found.progress
    )


def _seconds_taken(action: Callable[[], object]) -> float:
    began = time.monotonic()
    action()
    return time.monotonic() - began


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Load the search's kernels. The first time on a machine they are compiled, and `on_compile` is called before."""
    if _warm.is_set():
        return
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        pending = on_compile

        def on_start(self, _: object) -> None:
            if announce := Listener.pending:
                Listener.pending = None
                announce()

        def on_end(self, _: object) -> None:
            pass

    center = model.WorkCenter(id="any", machines=[model.Machine(id="any")])
    job = model.Job(id="any", operations=[model.Operation(work_center_id="any")])
    problem = Problem(start_time=0, work_centers=[center], jobs=[job])
    options = algorithms.with_defaults(Options(max_generations=1), problem, 1)
    clock = Clock(time.monotonic(), options, Control(1))
    with event.install_listener("numba:compile", Listener()):
        algorithms.run(
            Context(
                problem=problem,
                options=options,
                baseline=edd_schedule(problem),
                clock=clock,
                on_progress=lambda _: None,
            )
        )
    _warm.set()
