"""`solve`: check the input, make the baseline, search, and check what comes out."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from sheetshop_solver.algorithms import catalogue
from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.algorithms.control import Control, Timer
from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.analysis.bounds import bounds_of
from sheetshop_solver.analysis.conflicts import proven_conflicts
from sheetshop_solver.analysis.reports import explained
from sheetshop_solver.checker import checked
from sheetshop_solver.instance.earliest import Earliest
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model import limits
from sheetshop_solver.model import problem as model
from sheetshop_solver.model.faults import InvalidInputError, Place
from sheetshop_solver.model.options import Algorithm, Options
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.result import Progress, Result
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.runs.result import result_of
from sheetshop_solver.schedules.sheets import first_new_number
from sheetshop_solver.validation import examined
from sheetshop_solver.validation.hint import sound_sheets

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
    instance = examined(problem)
    if isinstance(instance, list):
        raise InvalidInputError([*instance, *catalogue.option_faults(options, None)])
    if faults := list(catalogue.option_faults(options, problem)):
        raise InvalidInputError(faults)
    if options.algorithm is Algorithm.GDE3 or problem.nesting.places_parts or options.hint:
        began += _seconds_taken(warm_up)
    if problem.nesting.shapes:
        began += _seconds_taken(warm_up_nester)
    options = catalogue.with_defaults(options, problem, control.cores)
    return solve_valid(instance, options, Timer(began, options, control), on_progress, on_checkpoint, checkpoint)


def solve_valid(
    instance: Instance,
    options: Options,
    timer: Timer,
    on_progress: Callable[[Progress], None] | None = None,
    on_checkpoint: Callable[[bytes], None] | None = None,
    checkpoint: bytes | None = None,
) -> Result:
    """For a caller that has validated the problem, and has the options in force."""
    problem = instance.problem
    earliest, baseline = Earliest(instance), edd_schedule(instance, None, first_new_number(options.hint))
    if instance.start + baseline.metrics.makespan_seconds > limits.LATEST_TIME:
        cause = "the work would end after the year 9999, or take over 100 years of working hours"
        raise InvalidInputError([Place("jobs").fault(cause)])
    conflicts, seconds_per_schedule = proven_conflicts(instance, earliest), 0.0

    @cache
    def finished_baseline() -> Schedule:
        """Its check also tells how long each schedule of the front will take."""
        nonlocal seconds_per_schedule
        began, legal = timer.elapsed, checked(problem, baseline, may_break_hard_rules=True)
        finished = explained(instance, legal, earliest.completions, options.hint)
        checks = 3 if problem.nesting.shapes else 2  # outlines must also be gathered at one end of each sheet
        seconds_per_schedule = checks * (timer.elapsed - began)
        return finished

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(progress)
        finished_baseline()
        timer.reserved = seconds_per_schedule * len(progress.front)

    # A search from a hint hardly needs the baseline, so its first answer does not wait for the check.
    is_urgent = options.hint and options.algorithm is Algorithm.GDE3
    context = Context(
        instance=instance,
        options=options,
        baseline=baseline if is_urgent else finished_baseline(),
        bounds=bounds_of(instance, earliest),
        earliest=earliest.completions,
        is_infeasible=bool(conflicts),
        timer=timer,
        on_progress=report,
        on_checkpoint=on_checkpoint,
        checkpoint=checkpoint,
        sound_sheets=sound_sheets(instance, options.hint) if options.hint else {},
    )
    # A search that has no time left would only give back its warm start, and on a large problem slowly.
    only_warm_start = options.algorithm is Algorithm.GDE3 and options.warm_start and not options.hint
    if (reason := timer.reason_to_stop()) and (only_warm_start or timer.control.cancelled) and not checkpoint:
        found = Found([] if finished_baseline().violations else [finished_baseline()], reason)
    else:
        found = catalogue.run(context)
    return result_of(replace(context, baseline=finished_baseline()), found, conflicts)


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

    # The smallest problem that calls every kernel.
    center = model.WorkCenter(id="any", works_on_sheets=True, machines=[model.Machine(id="any", cost_per_hour=1)])
    part = {"material": "any", "thickness_mm": 1.0, "part_length_mm": 1.0, "part_width_mm": 1.0}
    problem = Problem(
        start_time=0,
        sheet_types=[model.SheetType(id="any", length_mm=1, width_mm=1)],
        work_centers=[center],
        jobs=[model.Job(id="any", quantity=2, operations=[model.Operation(work_center_id="any")], **part)],  # type: ignore[arg-type]
        nesting=model.Nesting(rectangles=True),
    )
    with event.install_listener("numba:compile", Listener()):
        instance = Instance(problem)
        for hint in (edd_schedule(instance), None):
            options = catalogue.with_defaults(Options(max_generations=1, hint=hint), problem, 1)
            solve_valid(instance, options, Timer(time.monotonic(), options, Control(1)))
    _warm.set()


def warm_up_nester() -> None:
    """Load the nester of true shapes, which is compiled apart from the search."""
    from sheetshop_solver.nester.nester import load

    load()
