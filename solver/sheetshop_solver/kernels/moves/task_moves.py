"""Moves that change the order of tasks on machines. Each returns whether it could be made; if not, undo it."""

from sheetshop_solver.kernels.moves.links import any_machine, last_before, lift_job, place_task, work_on
from sheetshop_solver.kernels.moves.reorder import reorder
from sheetshop_solver.kernels.runtime.jit import routine
from sheetshop_solver.kernels.state.chance import below, chance, distance
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import LIFTED, Draft, is_task
from sheetshop_solver.parameters import PARAMETERS

TASK_MOVES = PARAMETERS.task_moves


@routine
def walk(data: Data, draft: Draft, task: int, steps: int) -> int:
    """The task so many places later on the machine, or earlier; it stops at the last task and at the head."""
    for _ in range(steps):
        if is_task(data, draft.tasks[task].after):
            task = draft.tasks[task].after
    for _ in range(-steps):
        if is_task(data, task):
            task = draft.tasks[task].before
    return task


@routine
def _place_near(data: Data, draft: Draft, task: int) -> int:
    """A task or head to go behind: on any machine that may do `task`, and most likely at about the same time."""
    machine = any_machine(data, draft, task)
    steps = distance(draft, TASK_MOVES.farthest) + chance(draft, TASK_MOVES.step_on) * below(draft, 6)
    if chance(draft, TASK_MOVES.leap):
        steps = 1 + below(draft, 1 << (1 + below(draft, 6)))
    if machine == draft.tasks[task].machine:
        return walk(data, draft, task, steps if chance(draft, 0.5) else -steps - 1)
    level = last_before(data, draft, machine, draft.tasks[task].slot)
    return walk(data, draft, level, steps - 1 if chance(draft, 0.5) else -steps)


@routine
def _move(data: Data, draft: Draft, task: int, before: int, keeps: bool) -> bool:
    """Unless it `keeps` all other tasks in their places, the rest of its job may be lifted and put back."""
    return reorder(data, draft, task, before) if keeps else place_task(data, draft, task, before)


@routine
def shift_tasks(data: Data, draft: Draft, task: int, keeps: bool) -> bool:
    """Move a task, at times with those behind it, to another place or machine."""
    before = _place_near(data, draft, task)
    if before == task or before == draft.tasks[task].before:
        return False
    machine = draft.tasks[before].machine
    for _ in range(1 if chance(draft, TASK_MOVES.single) else 1 + distance(draft, TASK_MOVES.longest_block)):
        following = draft.tasks[task].after
        if not _move(data, draft, task, before, keeps):
            return False
        before, task = task, following
        if not is_task(data, task) or draft.tasks[task].slot == LIFTED or draft.tasks[task].after == before:
            break
        if work_on(data, draft, task, machine) == NONE:
            break
    return True


@routine
def swap_tasks(data: Data, draft: Draft, task: int, keeps: bool) -> bool:
    """Let two tasks of a work centre change places."""
    other = _place_near(data, draft, task)
    if not is_task(data, other) or data.operations[other].owner == data.operations[task].owner:
        return False
    if work_on(data, draft, other, draft.tasks[task].machine) == NONE:
        return False
    vacancy = draft.tasks[task].before
    if vacancy == other or not _move(data, draft, task, other, keeps):
        return False
    return min(draft.tasks[vacancy].slot, draft.tasks[other].slot) != LIFTED and _move(
        data, draft, other, vacancy, keeps
    )


@routine
def replan_jobs(data: Data, draft: Draft, task: int) -> bool:
    """Lift the jobs of a few neighbours on a machine, to be put back where they fit best."""
    for _ in range(distance(draft, TASK_MOVES.most_lifted)):
        following = draft.tasks[task].after
        whole = chance(draft, TASK_MOVES.whole_job)
        lift_job(data, draft, data.jobs[data.operations[task].owner].first_operation if whole else task)
        task = following
        if not is_task(data, task) or draft.tasks[task].slot == LIFTED:
            break
    return True
