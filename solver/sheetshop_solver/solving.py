"""`solve`: check the input, make the baseline, search, and check what comes out."""

import threading
import time
from collections.abc import Callable

from sheetshop_solver import model
from sheetshop_solver.checker import checked
from sheetshop_solver.control import Clock, Control
from sheetshop_solver.edd import edd_schedule
from sheetshop_solver.faults import InvalidInputError
from sheetshop_solver.model import Problem
from sheetshop_solver.options import Algorithm, Options, option_faults, with_defaults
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
) -> Result:
    """Find the Pareto front of waste against tardiness.

    `on_progress` is called after each generation, and the search waits for it. Raises `InvalidInputError` with every
    fault of the problem and the options. The time limit covers all but the loading of the kernels; see `warm_up`.
    """
    options, control = options or Options(), control or Control()
    began = time.monotonic()
    if faults := [*validate(problem).errors, *option_faults(options, problem)]:
        raise InvalidInputError(faults)
    if options.algorithm is Algorithm.GDE3:
        began += _seconds_taken(warm_up)
    options = with_defaults(options, problem, control.cores)
    return _solve(problem, options, on_progress or (lambda progress: None), Clock(began, options, control))


def _solve(problem: Problem, options: Options, on_progress: Callable[[Progress], None], clock: Clock) -> Result:
    baseline = edd_schedule(problem)
    seconds_per_schedule = 2 * _seconds_taken(lambda: checked(problem, baseline))
    if options.algorithm is Algorithm.EDD or clock.control.cancelled:
        reason = StopReason.COMPLETED if options.algorithm is Algorithm.EDD else StopReason.CANCELLED
        return Result(schedules=[baseline], baseline=baseline, stop_reason=reason, options=options, progress=None)

    # Imported here, so that a process which only validates never loads numba or pymoo.
    from sheetshop_solver.arrays import Encoding
    from sheetshop_solver.search import Search

    def report(progress: Progress) -> None:
        clock.reserved = seconds_per_schedule * len(progress.front)
        on_progress(progress)

    encoding = Encoding(problem)
    search = Search(encoding, baseline, options, clock)
    reason = search.run(report)
    stopped, schedules = clock.elapsed, []
    for member in search.front.most_useful_first():
        schedules.append(checked(problem, encoding.schedule_of(member.genes)))
        if reason is StopReason.CANCELLED and clock.elapsed - stopped + seconds_per_schedule > SECONDS_AFTER_CANCEL:
            break
    schedules.sort(key=lambda schedule: schedule.metrics.waste_area_m2)
    return Result(schedules=schedules, baseline=baseline, stop_reason=reason, options=options, progress=search.progress)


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
    options = with_defaults(Options(max_generations=1), problem, 1)
    with event.install_listener("numba:compile", Listener()):
        _solve(problem, options, lambda progress: None, Clock(time.monotonic(), options, Control(1)))
    _warm.set()
