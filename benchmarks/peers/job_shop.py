"""PyJobShop schedules sheets that were packed beforehand; a plain job shop has none."""

from collections import defaultdict
from itertools import pairwise, permutations

from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

from .shop import Plan, Shop, Step
from .solving import Decisions, Value


class PyJobShop:
    """It keeps the starting plan's sheets, which EDD packs first-fit by due date.

    PyJobShop lets a changeover begin before its job is there. The shop does not, so only its orders are kept.
    """

    def __init__(self, shop: Shop, start: Plan) -> None:
        self._shop, self._start, model = shop, start, Model()
        machines = {one["id"]: model.add_machine() for center in shop.centers.values() for one in center["machines"]}
        jobs = {job: model.add_job(weight=shop.weight(job), due_date=shop.due(job)) for job in shop.jobs}
        steps = [step for sheet, members in start.sheets.items() for step in shop.sheet_steps(sheet, members[0])]
        steps += [step for job in shop.jobs for step in shop.job_steps(job)]
        tasks = {step: model.add_task(jobs.get(step.job)) for step in steps}
        modes, candidates = [], defaultdict(list)
        for step, task in tasks.items():
            for machine, length in shop.lengths(step, start.sheets).items():
                model.add_mode(task, machines[machine], length)
                modes.append((step, machine))
                candidates[machine].append(step)
        for before, after in shop.precedences(start.sheets):
            model.add_end_before_start(tasks[before], tasks[after])
        for machine, own in candidates.items():
            for before, after in permutations(own, 2):
                if changeover := shop.changeover(before, after):
                    model.add_setup_time(machines[machine], tasks[before], tasks[after], changeover)
        model.set_objective(**{"weight_makespan" if _is_makespan(shop) else "weight_total_tardiness": 1})
        # Its own `solve` reports no solution but the last, and its own hint is wrong for machines with changeovers.
        built = CPModel(model.data())
        self.model = built.model
        self._tasks = dict(zip(steps, built.variables.task_vars, strict=True))
        self._modes = dict(zip(modes, built.variables.mode_vars, strict=True))

    def decisions(self) -> Decisions:
        times, queues = self._shop.times(self._start), self._start.queues
        changeovers = {pair[1]: self._shop.changeover(*pair) for queue in queues.values() for pair in pairwise(queue)}
        yield from ((task.start, times[step][0] + changeovers.get(step, 0)) for step, task in self._tasks.items())
        yield from ((self._modes[step, machine], 1) for machine, queue in queues.items() for step in queue)

    def plan_of(self, value: Value) -> Plan:
        def span(step: Step) -> tuple[int, int]:
            return value(self._tasks[step].start), value(self._tasks[step].end)

        queues = defaultdict(list)
        for (step, machine), is_chosen in self._modes.items():
            if value(is_chosen):
                queues[machine].append(step)
        return Plan(self._start.sheets, {machine: sorted(queue, key=span) for machine, queue in queues.items()})


def _is_makespan(shop: Shop) -> bool:
    """Only one job counts, which is due at once and follows all the others."""
    match [job for job in shop.jobs if shop.weight(job)]:
        case [last] if (shop.weight(last), shop.due(last)) == (1, 0):
            return {last, *shop.jobs[last].get("afterJobIds", [])} == set(shop.jobs)
    return False
