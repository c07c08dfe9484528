"""The true front of a tiny problem, by trying every batching and every order of tasks on every machine."""

import math

from sheetshop_solver.analysis.pareto import nondominated


def partitions(items):
    if not items:
        yield []
        return
    first, *rest = items
    for groups in partitions(rest):
        yield [[first], *groups]
        for index, group in enumerate(groups):
            yield [*groups[:index], [first, *group], *groups[index + 1 :]]


def true_front(problem):
    """As (waste in m², weighted tardiness), both rounded."""
    cutting = {center.id for center in problem.work_centers if center.works_on_sheets}
    routes = {
        job.id: tuple(op.work_center_id for op in job.operations if op.work_center_id in cutting)
        for job in problem.jobs
    }
    cut = [job for job in problem.jobs if routes[job.id]]
    found = []
    for sheets in partitions(cut):
        areas = [least_area(problem, jobs) for jobs in sheets]
        if None in areas or any(len({(j.material, j.thickness_mm, routes[j.id]) for j in jobs}) > 1 for jobs in sheets):
            continue
        tasks = [(jobs, index) for jobs in sheets for index in range(len(routes[jobs[0].id]))]
        tasks += [([job], index) for job in problem.jobs for index in range(len(routes[job.id]), len(job.operations))]
        if (tardiness := least_tardiness(problem, tasks)) is not None:
            found.append((round((sum(areas) - sum(job.lot_area_mm2 for job in cut)) / 1e6, 5), round(tardiness, 5)))
    return nondominated(found)


def least_area(problem, jobs):
    def holds(kind):
        short, long = sorted((kind.length_mm, kind.width_mm))
        return sum(job.lot_area_mm2 for job in jobs) <= kind.area_mm2 * kind.usable_fraction + 1e-6 and all(
            kind.material in ("", job.material)
            and kind.thickness_mm in (0, job.thickness_mm)
            and min(job.part_length_mm, job.part_width_mm) <= short
            and max(job.part_length_mm, job.part_width_mm) <= long
            for job in jobs
        )

    return min((kind.area_mm2 for kind in problem.sheet_types if holds(kind)), default=None)


def least_tardiness(problem, tasks):
    """Append every task that may come next to every machine that may do it, unless that is too late already."""
    centers = {center.id: center for center in problem.work_centers}
    start = problem.start_time
    machines = tuple((m.id, (start, m.initial_setup_class)) for center in problem.work_centers for m in center.machines)
    jobs = tuple((job.id, (0, max(start, job.release_time or start))) for job in problem.jobs)
    least, seen, waiting = math.inf, set(), [((machines, jobs), len(tasks))]
    while waiting:
        state, tasks_left = waiting.pop()
        if state in seen or (so_far := tardiness_without_waiting(problem, centers, state)) >= least:
            continue
        seen.add(state)
        if not tasks_left:
            least = so_far
        waiting += [(after, tasks_left - 1) for task in tasks for after in next_states(centers, state, *task)]
    return least if least < math.inf else None


def tardiness_without_waiting(problem, centers, state):
    """If every job went through the rest of its route at once, on the quickest machines."""
    total = 0
    for job, (_, (done, end)) in zip(problem.jobs, state[1], strict=True):
        for op in job.operations[done:]:
            end += centers[op.work_center_id].setup_duration + min(op.machine_durations.values(), default=op.duration)
        total += job.weight * max(0, end - job.due_time) if job.due_time else 0
    return total


def next_states(centers, state, members, index):
    machines, jobs = map(dict, state)
    if any(jobs[job.id][0] != index for job in members):
        return
    operations = [job.operations[index] for job in members]
    center = centers[operations[0].work_center_id]
    current = members[0].material if center.works_on_sheets else operations[0].setup_class
    for machine in center.machines:
        if any(op.machine_durations and machine.id not in op.machine_durations for op in operations):
            continue
        free, previous = machines[machine.id]
        listed = [c.duration for c in center.changeovers if (c.from_class, c.to_class) == (previous, current)]
        unlisted = center.default_changeover_duration if previous and current and previous != current else 0
        end = max(free, *(jobs[job.id][1] for job in members)) + center.setup_duration + [*listed, unlisted][0]
        end += sum(op.machine_durations.get(machine.id, op.duration) for op in operations)
        machines_after = machines | {machine.id: (end, current or previous)}
        yield tuple(machines_after.items()), tuple((jobs | {job.id: (index + 1, end) for job in members}).items())
