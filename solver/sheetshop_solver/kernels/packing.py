"""Bin packing: find sheets in use for the loose jobs, by exchanging them for jobs that are easier to place.

An exchange is of one or two loose jobs against up to two on a sheet. It is accepted by annealing, and sought near a
job's last sheet first, so that few jobs move far in time.
"""

import math

from sheetshop_solver.kernels.batching import fits, force_on, loosen, put_on, sheet_near
from sheetshop_solver.kernels.chance import below, chance, uniform
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import Plan
from sheetshop_solver.kernels.shop import NONE, Shop

PAIRS_UP_TO = 12  # on sheets with more jobs, single jobs offer choice enough


@inline
def _capacity(shop: Shop, job: int) -> int:
    """That of the largest type for the job's family."""
    return int(shop.sheet_types[shop.families[shop.jobs[job].family].end_type - 1].capacity)


@inline
def _area(shop: Shop, job: int) -> int:
    return 0 if job == NONE else int(shop.jobs[job].area)


@inline
def _burden(shop: Shop, job: int) -> float:
    """How hard a loose job is to place. One large job is harder than two of half its size."""
    share = 0.0 if job == NONE else shop.jobs[job].area / _capacity(shop, job)
    return share * (1 + 0.1 * share)


@inline
def _least_to_loosen(shop: Shop, plan: Plan, sheet: int, incoming: int) -> tuple[int, int]:
    """The one or two jobs with the least area that make room for `incoming` area, or NONE."""
    needed = plan.sheets[sheet].load + incoming - _capacity(shop, sheet)
    least, best_one, best_other = plan.sheets[sheet].load + 1, NONE, NONE
    one = plan.sheets[sheet].first_job
    while one != NONE:
        area = shop.jobs[one].area
        if needed <= area < least:
            least, best_one, best_other = area, one, NONE
        other = plan.lots[one].next_on_sheet if plan.sheets[sheet].job_count <= PAIRS_UP_TO else NONE
        while other != NONE:
            if needed <= area + shop.jobs[other].area < least:
                least, best_one, best_other = area + shop.jobs[other].area, one, other
            other = plan.lots[other].next_on_sheet
        one = plan.lots[one].next_on_sheet
    return best_one, best_other


@inline
def _any_loose(plan: Plan) -> int:
    return NONE if plan.state[0].loose_jobs == 0 else int(plan.loose[below(plan, plan.state[0].loose_jobs)])


@inline
def _settle(plan: Plan, job: int) -> None:
    """Strike a job off the loose ones."""
    state, index = plan.state[0], 0
    while plan.loose[index] != job:
        index += 1
    state.loose_jobs -= 1
    plan.loose[index] = plan.loose[state.loose_jobs]


@step
def place_loose_jobs(shop: Shop, plan: Plan, vacancy: int, steps: int) -> bool:
    """True if no job is loose within so many steps. Jobs try the `vacancy` first, if it is not NONE."""
    state = plan.state[0]
    temperature = 0.0005 * 30 ** uniform(plan)
    for done in range(steps + state.loose_jobs):
        if state.loose_jobs == 0:
            break
        state.effort += 3
        job = _any_loose(plan)
        sheet = vacancy
        if sheet == NONE or not fits(shop, plan, sheet, job):
            sheet = sheet_near(shop, plan, plan.lots[job].sheet, done // 16)
        if sheet == NONE:
            continue
        if fits(shop, plan, sheet, job):
            _settle(plan, job)
            put_on(shop, plan, sheet, job)
            continue
        second = _any_loose(plan) if chance(plan, 0.5) else NONE
        second = NONE if second == job else second
        one, other = _least_to_loosen(shop, plan, sheet, _area(shop, job) + _area(shop, second))
        state.effort += plan.sheets[sheet].job_count // 2
        harder = _burden(shop, one) + _burden(shop, other) - _burden(shop, job) - _burden(shop, second)
        if one == NONE or harder == 0 or harder > -temperature * math.log(1 - uniform(plan)):
            continue
        for leaver in (one, other):
            if leaver != NONE:
                loosen(shop, plan, leaver)
        for newcomer in (job, second):
            if newcomer != NONE:
                _settle(plan, newcomer)
                force_on(shop, plan, sheet, newcomer)
    return bool(state.loose_jobs == 0)
