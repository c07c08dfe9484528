"""Proofs that the hard rules cannot all be kept. Finding none proves nothing."""

from collections import defaultdict
from collections.abc import Iterator

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.earliest import Earliest
from sheetshop_solver.instance.formats import FEW, Formats
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import jobs_to_cut, least_need
from sheetshop_solver.model.faults import listed, shown, stamp
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Violation


def proven_conflicts(instance: Instance, earliest: Earliest) -> list[Violation]:
    alone = list(_out_of_reach(instance, earliest))
    return [*(alone or _overloads(instance)), *_shortages(instance)]


def _has_deadline(instance: Instance, job: Job) -> bool:
    """No rule is held against a job whose last operation has started."""
    if job.deadline_time is None:
        return False
    last = len(job.operations) - 1
    if last >= instance.stages(job):
        return not instance.fact(("", job.id, last))
    return instance.to_cut(job) > 0 or not all(instance.fact((name, "", last)) for name in instance.fixed_lots[job.id])


def _out_of_reach(instance: Instance, earliest: Earliest) -> Iterator[Violation]:
    for job, pin, there in earliest.late_for_pins.values():
        cause = f"is pinned on {shown(pin.machine_id)} at {stamp(pin.start_time)}"
        yield Violation(f"job {shown(job.id)} {cause}, but cannot be there before {stamp(there)}", [job.id])
    for job in instance.jobs.values():
        if (
            job.deadline_time is not None
            and earliest.completions[job.id] > job.deadline_time
            and _has_deadline(instance, job)
        ):
            cause = f"even with the shop to itself it is complete at {stamp(earliest.completions[job.id])}"
            yield Violation(
                f"job {shown(job.id)} cannot meet its deadline of {stamp(job.deadline_time)}: {cause}", [job.id]
            )


def _overloads(instance: Instance) -> Iterator[Violation]:
    """More work with a deadline by some time than a work centre, or a skill, has hours until then."""
    loads: dict[tuple[str, str], list[tuple[int, str, int]]] = defaultdict(list)  # by centre or skill
    for job in instance.jobs.values():
        if job.deadline_time is None or not _has_deadline(instance, job):
            continue
        for index, step in reversed(list(enumerate(instance.routes[job.id]))):
            if instance.fact(("", job.id, index)) or not step.parts:
                break
            seconds = step.least_work(instance.to_cut(job)) if step.on_sheet else step.least_length
            if not instance.centers[step.center_id].is_outside:
                loads[step.center_id, ""].append((job.deadline_time, job.id, seconds))
            for need in step.needs:
                held = (0 if step.on_sheet else step.setup) if need.setup_only else seconds
                loads["", need.skill].append((job.deadline_time, job.id, held))
    for (center, skill), load in loads.items():
        load.sort()
        needed, crews = 0, instance.crews
        if skill:
            supply = [(crews.hours[name], instance.start, crews.resources[name].count) for name in crews.able[skill]]
        else:
            supply = [(instance.hours[m.id], instance.free_times[m.id], 1) for m in instance.centers[center].machines]
        for place, (deadline, _, seconds) in enumerate(load):
            needed += seconds
            hours = sum(count * own.worked(free, max(deadline, free)) for own, free, count in supply)
            if needed > hours:
                jobs = list(dict.fromkeys(name for _, name, _ in load[: place + 1]))
                where = f"of the skill {shown(skill)}" if skill else f"at {shown(center)}"
                cause = f"they need {needed:,} s {where} by {stamp(deadline)}, and it has {hours:,} s"
                yield Violation(f"jobs {listed(jobs)} cannot all meet their deadlines: {cause}", jobs)
                break


def _shortages(instance: Instance) -> Iterator[Violation]:
    """Jobs that can only go on types with limited stock, and need more sheets than there are of those."""
    for name, left in instance.stock.items():
        if left < 0:
            yield Violation(f"the fixed sheets take {-left:,} more of type {shown(name)} than are in stock", (), [name])
    for name, supply in instance.supplies.items():
        for sheet in map(instance.fixed_sheets.__getitem__, supply.late_pins if instance.stock[name] >= 0 else ()):
            pinned = f"sheet {shown(sheet.id)} is pinned at {stamp(instance.fixed_tasks[sheet.id, '', 0].start_time)}"
            cause = f"no sheet of type {shown(name)} is there for it by then"
            yield Violation(f"{pinned}, and {cause}", [part.job_id for part in sheet.parts], [name])
    confined: dict[frozenset[str], list[Job]] = defaultdict(list)
    for family, jobs in jobs_to_cut(instance).items() if instance.stock else ():
        formats, nesting = instance.formats[family], instance.problem.nesting
        limited = frozenset(kind.id for kind in formats.types if kind.id in instance.stock)
        for job in jobs:
            if not any(capacity.parts_per_sheet(job, kind, nesting) for kind in reversed(formats.unlimited)):
                usable = (kind.id for kind in formats.types if capacity.parts_per_sheet(job, kind, nesting))
                # Among many, all with a stock are taken to be usable. What that proves is still true.
                confined[frozenset(usable) if len(formats.types) <= FEW else limited].append(job)
    for names in confined:
        by_family = defaultdict(list)
        for job in (job for usable, jobs in confined.items() if usable <= names for job in jobs):
            by_family[instance.families[job.id]].append(job)
        types, stock = (
            [instance.types[name] for name in sorted(names)],
            sum(max(0, instance.stock[name]) for name in names),
        )
        needed = sum(least_need(instance, jobs, Formats(types)).sheets for jobs in by_family.values())
        load = sum(capacity.lot_units(job, instance.to_cut(job)) - 1 for jobs in by_family.values() for job in jobs)
        room = sum(max(0, instance.stock[kind.id]) * capacity.capacity_units(kind) for kind in types)
        if needed > stock or load > room:
            short = [job.id for jobs in by_family.values() for job in jobs]
            cause = f"at least {needed:,} sheets" if needed > stock else "more area"
            yield Violation(
                f"the stock of {listed(sorted(names))} is {stock:,}, and {listed(short)} must have {cause}",
                short,
                sorted(names),
            )
