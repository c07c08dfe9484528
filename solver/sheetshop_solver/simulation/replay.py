"""Replay an order history: plan again at each release, and run the plan until the next.

The planner sees a job only from its release on. Work that has started is a fact; the rest is planned again.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from sheetshop_solver.algorithms.control import Control
from sheetshop_solver.analysis.reports import explained
from sheetshop_solver.checker import checked
from sheetshop_solver.instance.earliest import Earliest
from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.instance.supply import after_cutting
from sheetshop_solver.model.options import Algorithm, Options
from sheetshop_solver.model.problem import Fixed, Job, Problem
from sheetshop_solver.model.result import Infeasibility, Result
from sheetshop_solver.model.schedule import Schedule, Sheet, Task
from sheetshop_solver.runs.result import CONFLICTS_LISTED
from sheetshop_solver.runs.solve import solve
from sheetshop_solver.schedules.metrics import measured
from sheetshop_solver.simulation.office import known_from
from sheetshop_solver.simulation.policies import least_late


def replay(
    problem: Problem,
    options: Options | None = None,
    on_release: Callable[[int, int], None] | None = None,
    control: Control | None = None,
) -> Result:
    """What the shop would have run, as a result's one schedule. `options` hold for each release.

    From each front it takes the least tardiness with no more waste than the shop's policy would make at that release.
    `on_release` gets the number of releases done, and of all. The baseline is the history under the shop's policy.
    """
    options = options or Options()
    # The policy never looks ahead, so its schedule of the whole history is its replay.
    by_policy = solve(problem, Options(algorithm=Algorithm.EDD))
    if options.algorithm is Algorithm.EDD:
        return by_policy
    instance = Instance(problem)
    history, known_at = _History(instance), known_from(instance)
    times, plan = sorted(set(known_at.values())) or [instance.start], None
    for number, now in enumerate(times):
        known = [job for job in problem.jobs if known_at.get(job.id, now) <= now]
        result = solve(history.problem_at(now, known), replace(options, hint=plan), control=control)
        plan = history.run(least_late(result), until=times[number + 1] if number + 1 < len(times) else None)
        if on_release:
            on_release(number + 1, len(times))
    executed = checked(problem, measured(instance, history.sheets.values(), history.tasks), may_break_hard_rules=True)
    executed = explained(instance, executed, Earliest(instance).completions)
    ended = replace(by_policy, options=replace(result.options, hint=None))
    if not executed.violations:
        return replace(ended, schedules=[executed], nearest=None, infeasibility=None)
    proof = by_policy.infeasibility if by_policy.infeasibility and by_policy.infeasibility.proven else None
    why = proof or Infeasibility(False, executed.violations[:CONFLICTS_LISTED])
    return replace(ended, schedules=[], nearest=executed, infeasibility=why)


class _History:
    """The sheets and tasks that have started, and those that the problem fixes."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._names = instance, instance.sheet_names()
        self.sheets: dict[str, Sheet] = dict(instance.fixed_sheets)
        self.tasks: list[Task] = list(instance.problem.fixed.tasks)
        self._fixed_ids: set[str] = set()  # of the sheets in the latest problem

    def run(self, plan: Schedule, until: int | None) -> Schedule:
        """Record what starts before a time. Returns the plan, with ids for its new sheets that no other plan has."""
        names = {sheet.id: sheet.id if sheet.id in self._fixed_ids else next(self._names) for sheet in plan.sheets}
        sheets = {names[sheet.id]: replace(sheet, id=names[sheet.id]) for sheet in plan.sheets}
        tasks = [replace(task, sheet_id=names[task.sheet_id]) if task.sheet_id else task for task in plan.tasks]
        recorded = set(map(key_of, self.tasks))
        for task in tasks:
            if (until is None or task.start_time < until) and key_of(task) not in recorded:
                self.tasks.append(task)
                if task.sheet_id:
                    self.sheets.setdefault(task.sheet_id, sheets[task.sheet_id])
        return replace(plan, sheets=list(sheets.values()), tasks=tasks)

    def problem_at(self, now: int, known: Sequence[Job]) -> Problem:
        """Without the jobs that no longer matter, so that a long history does not slow the planning."""
        instance, kept = self._instance, self._still_matter(now, known)
        sheets = [
            replace(s, parts=parts) for s in self.sheets.values() if (parts := [p for p in s.parts if p.job_id in kept])
        ]
        self._fixed_ids = {sheet.id for sheet in sheets}
        begun = {task.sheet_id for task in self.tasks if task.start_time < now}
        before = {task.sheet_id for task in instance.problem.fixed.tasks if task.start_time < instance.start}
        used = Counter(
            sheet.sheet_type_id for name, sheet in self.sheets.items() if name in begun and name not in before
        )
        return replace(
            instance.problem,
            start_time=now,
            sheet_types=[after_cutting(kind, used[kind.id]) for kind in instance.types.values()],
            jobs=[
                replace(job, after_job_ids=[n for n in job.after_job_ids if n in kept])
                for job in known
                if job.id in kept
            ],
            fixed=Fixed(
                sheets=sheets, tasks=[t for t in self.tasks if t.job_id in kept or t.sheet_id in self._fixed_ids]
            ),
        )

    def _still_matter(self, now: int, known: Sequence[Job]) -> set[str]:
        """Jobs with work to come, and those whose task has left a machine in its class."""
        instance, parts_done, last_classed = self._instance, Counter[str](), {}
        for task in sorted((t for t in self.tasks if t.end_time < now), key=lambda t: (t.start_time, t.end_time)):
            job = instance.jobs.get(task.job_id)
            lots = [(job, job.quantity)] if job else instance.lots_on(self.sheets[task.sheet_id])
            parts_done.update({job.id: quantity for job, quantity in lots})
            if instance.class_of(task, self.sheets):
                last_classed[task.machine_id] = lots[0][0].id
        unfinished = {job.id for job in known if parts_done[job.id] < job.quantity * len(job.operations)}
        return unfinished | set(last_classed.values())
