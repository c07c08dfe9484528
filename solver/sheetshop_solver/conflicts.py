"""Proofs that the hard rules cannot all be kept. Finding none proves nothing."""

from collections import defaultdict
from collections.abc import Iterator

from sheetshop_solver import rules
from sheetshop_solver.bounds import Earliest, jobs_to_cut, least_need, shortest_duration
from sheetshop_solver.faults import listed, shown, stamp
from sheetshop_solver.model import Job
from sheetshop_solver.plant import Plant
from sheetshop_solver.schedule import Violation


def proven_conflicts(plant: Plant, earliest: Earliest) -> list[Violation]:
    alone = list(_out_of_reach(plant, earliest))
    return [*(alone or _overloads(plant)), *_shortages(plant)]


def _has_deadline(plant: Plant, job: Job) -> bool:
    """No rule is held against a job whose last operation has started."""
    if job.deadline_time is None:
        return False
    last = len(job.operations) - 1
    if last >= plant.stages(job):
        return not plant.fact(("", job.id, last))
    return plant.to_cut(job) > 0 or not all(plant.fact((name, "", last)) for name in plant.fixed_lots[job.id])


def _out_of_reach(plant: Plant, earliest: Earliest) -> Iterator[Violation]:
    for job, pin, there in earliest.late_for_pins.values():
        cause = f"is pinned on {shown(pin.machine_id)} at {stamp(pin.start_time)}"
        yield Violation(f"job {shown(job.id)} {cause}, but cannot be there before {stamp(there)}", [job.id])
    for job in plant.problem.jobs:
        if (
            job.deadline_time is not None
            and earliest.completions[job.id] > job.deadline_time
            and _has_deadline(plant, job)
        ):
            cause = f"even with the shop to itself it is complete at {stamp(earliest.completions[job.id])}"
            yield Violation(
                f"job {shown(job.id)} cannot meet its deadline of {stamp(job.deadline_time)}: {cause}", [job.id]
            )


def _overloads(plant: Plant) -> Iterator[Violation]:
    """More work with a deadline by some time than a work centre has hours until then."""
    loads: dict[str, list[tuple[int, str, int]]] = defaultdict(list)
    for job in plant.problem.jobs:
        if job.deadline_time is None or not _has_deadline(plant, job):
            continue
        for index in range(len(job.operations) - 1, -1, -1):
            operation, on_sheet = job.operations[index], index < plant.stages(job)
            if plant.fact(("", job.id, index)):
                break
            seconds = shortest_duration(operation)
            setup = plant.centers[operation.work_center_id].setup_duration
            seconds = seconds * plant.to_cut(job) // job.quantity if on_sheet else seconds + setup
            loads[operation.work_center_id].append((job.deadline_time, job.id, seconds))
    for center, load in loads.items():
        load.sort()
        needed, machines = 0, [machine.id for machine in plant.centers[center].machines]
        for place, (deadline, _, seconds) in enumerate(load):
            needed += seconds
            hours = sum(
                plant.hours[m].worked(plant.free_times[m], max(deadline, plant.free_times[m])) for m in machines
            )
            if needed > hours:
                jobs = list(dict.fromkeys(name for _, name, _ in load[: place + 1]))
                cause = f"they need {needed:,} s at {shown(center)} by {stamp(deadline)}, and it has {hours:,} s"
                yield Violation(f"jobs {listed(jobs)} cannot all meet their deadlines: {cause}", jobs)
                break


def _shortages(plant: Plant) -> Iterator[Violation]:
    """Jobs that can only go on types with limited stock, and need more sheets than there are of those."""
    for name, left in plant.stock.items():
        if left < 0:
            yield Violation(f"the fixed sheets take {-left:,} more of type {shown(name)} than are in stock", (), [name])
    confined: dict[frozenset[str], list[Job]] = defaultdict(list)
    for family, jobs in jobs_to_cut(plant).items() if plant.stock else ():
        for job in jobs:
            types = plant.family_types[family]
            usable = frozenset(kind.id for kind in types if rules.parts_per_sheet(job, kind, plant.problem.nesting))
            if usable <= plant.stock.keys():
                confined[usable].append(job)
    for names in confined:
        by_family = defaultdict(list)
        for job in (job for usable, jobs in confined.items() if usable <= names for job in jobs):
            by_family[plant.families[job.id]].append(job)
        types, stock = [plant.types[name] for name in sorted(names)], sum(max(0, plant.stock[name]) for name in names)
        needed = sum(least_need(plant, jobs, types).sheets for jobs in by_family.values())
        load = sum(rules.lot_units(job, plant.to_cut(job)) - 1 for jobs in by_family.values() for job in jobs)
        room = sum(max(0, plant.stock[kind.id]) * rules.capacity_units(kind) for kind in types)
        if needed > stock or load > room:
            short = [job.id for jobs in by_family.values() for job in jobs]
            cause = f"at least {needed:,} sheets" if needed > stock else "more area"
            yield Violation(
                f"the stock of {listed(sorted(names))} is {stock:,}, and {listed(short)} must have {cause}",
                short,
                sorted(names),
            )
