"""Put jobs on sheets and take them off. Nothing here touches a machine."""

from sheetshop_solver.kernels.chance import below, chance, distance
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import Plan, edit_lot, edit_sheet, push_loose
from sheetshop_solver.kernels.shop import NONE, Shop, duration_on, smallest_type


@inline
def _share_machines(shop: Shop, plan: Plan, sheet: int, newcomer: int) -> bool:
    """Whether each sheet operation has a machine that may do it for the newcomer and all jobs on the sheet."""
    first = shop.jobs[newcomer].first_operation
    for stage in range(shop.jobs[newcomer].first_job_operation - first):
        center = shop.centers[shop.operations[first + stage].center]
        shared = False
        for machine in range(center.first_machine, center.end_machine):
            shared = duration_on(shop, first + stage, machine) != NONE
            job = plan.sheets[sheet].first_job
            while shared and job != NONE:
                shared = duration_on(shop, shop.jobs[job].first_operation + stage, machine) != NONE
                job = plan.lots[job].next_on_sheet
            if shared:
                break
        if not shared:
            return False
    return True


@inline
def fits(shop: Shop, plan: Plan, sheet_index: int, job_index: int) -> bool:
    sheet, job = plan.sheets[sheet_index], shop.jobs[job_index]
    long_side, short_side = max(sheet.long_side, job.long_side), max(sheet.short_side, job.short_side)
    if smallest_type(shop, job.family, sheet.load + job.area, long_side, short_side) == NONE:
        return False
    return not shop.families[job.family].restricted or _share_machines(shop, plan, sheet_index, job_index)


@inline
def _choose_type(shop: Shop, plan: Plan, index: int) -> None:
    sheet = plan.sheets[index]
    sheet.type = smallest_type(shop, shop.jobs[index].family, sheet.load, sheet.long_side, sheet.short_side)
    area = shop.sheet_types[sheet.type].area if sheet.job_count else 0
    plan.state[0].area += area - sheet.area
    sheet.area = area


@inline
def put_on(shop: Shop, plan: Plan, sheet_index: int, job_index: int) -> None:
    sheet, lot, job = edit_sheet(plan, sheet_index), edit_lot(plan, job_index), shop.jobs[job_index]
    lot.sheet, lot.next_on_sheet, sheet.first_job = sheet_index, sheet.first_job, job_index
    sheet.job_count += 1
    sheet.load += job.area
    sheet.long_side, sheet.short_side = max(sheet.long_side, job.long_side), max(sheet.short_side, job.short_side)
    _choose_type(shop, plan, sheet_index)


@step
def take_off(shop: Shop, plan: Plan, leaver: int) -> None:
    """The job's lot still names the sheet, as the place near which to look for another."""
    lot = plan.lots[leaver]
    sheet = edit_sheet(plan, lot.sheet)
    if sheet.first_job == leaver:
        sheet.first_job = lot.next_on_sheet
    sheet.job_count -= 1
    sheet.load -= shop.jobs[leaver].area
    sheet.long_side = sheet.short_side = 0.0
    job = sheet.first_job
    while job != NONE:
        if plan.lots[job].next_on_sheet == leaver:
            edit_lot(plan, job).next_on_sheet = lot.next_on_sheet
        sheet.long_side = max(sheet.long_side, shop.jobs[job].long_side)
        sheet.short_side = max(sheet.short_side, shop.jobs[job].short_side)
        job = plan.lots[job].next_on_sheet
    _choose_type(shop, plan, lot.sheet)
    plan.state[0].effort += 2 + sheet.job_count // 2


@inline
def loosen(shop: Shop, plan: Plan, job: int) -> None:
    take_off(shop, plan, job)
    push_loose(plan, job)


@inline
def any_job_on(plan: Plan, sheet: int) -> int:
    job = plan.sheets[sheet].first_job
    for _ in range(below(plan, plan.sheets[sheet].job_count)):
        job = plan.lots[job].next_on_sheet
    return int(job)


@inline
def sheet_near(shop: Shop, plan: Plan, sheet: int, spread: int) -> int:
    """A sheet in use of the same family, most likely within `spread` turns of this one; or NONE."""
    family = shop.jobs[sheet].family
    first, count = shop.families[family].first_job, plan.sheets_in_use[family]
    turn = min(plan.sheets[sheet].turn, count)
    for _ in range(4):
        away = distance(plan, count) + below(plan, min(spread, count))
        other = turn + away if chance(plan, 0.5) else turn - away
        if 0 <= other < count and plan.sheets[plan.lineup[first + other]].job_count:
            return int(plan.lineup[first + other])
    return NONE


@inline
def empty_sheet(shop: Shop, plan: Plan, family_index: int) -> int:
    """A sheet that is not in use, or NONE."""
    family = shop.families[family_index]
    for place in range(family.first_job + plan.sheets_in_use[family_index], family.end_job):
        if plan.sheets[plan.lineup[place]].job_count == 0:
            return int(plan.lineup[place])
    return NONE


@step
def force_on(shop: Shop, plan: Plan, sheet: int, job: int) -> None:
    """Put a job on a sheet, and loosen others at random until it fits."""
    while not fits(shop, plan, sheet, job):
        loosen(shop, plan, any_job_on(plan, sheet))
    put_on(shop, plan, sheet, job)
