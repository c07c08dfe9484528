"""The model's tasks: on which machine each runs, when, and after which changeover."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise, permutations

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from sheetshop_solver.algorithms.core.schedules import Setups, horizon, release_of
from sheetshop_solver.algorithms.exact.batches import Batching
from sheetshop_solver.model.problem import Job, Machine, Problem

DEPOT = 0  # a machine's order is a circuit through this node; its tasks are the nodes from 1


@dataclass(frozen=True, slots=True, eq=False)
class TaskChoice:
    """Operation `index` of a job, or of the sheet that it leads. Times count from the problem's start."""

    job: Job
    index: int
    on_sheet: bool
    setup_class: str
    start: IntVar
    length: IntVar
    end: IntVar
    setup: IntVar
    machines: dict[str, IntVar] = field(default_factory=dict)


class Sequencing:
    def __init__(self, model: CpModel, problem: Problem, batching: Batching, poll: Callable[[], None]) -> None:
        self._model, self._problem, self._poll, self.horizon = model, problem, poll, horizon(problem)
        self._setups = {center.id: Setups(center) for center in problem.work_centers}
        self.tasks: dict[str, list[TaskChoice]] = defaultdict(list)  # by work centre
        self.arcs: dict[str, list[tuple[TaskChoice | None, TaskChoice, IntVar]]] = {}  # by machine, if order matters
        self.completions: dict[str, IntVar] = {}  # by job

        cut = {}
        for sheet in batching.sheets:
            route = [self._task(sheet.members, index, on_sheet=True) for index in range(sheet.steps)]
            self._chain(route)
            cut[sheet.leader.id] = route[-1].end
            for job, is_on in sheet.members:
                if release := release_of(problem, job):
                    model.add(route[0].start >= release).only_enforce_if(is_on)
        for job in problem.jobs:
            places = batching.places.get(job.id, [])
            steps = places[0][0].steps if places else 0
            alone = release_of(problem, job) + sum(self._least_length(job, index) for index in range(steps))
            there = model.new_int_var(alone, self.horizon if places else alone, "")
            for sheet, is_on in places:
                model.add(there == cut[sheet.leader.id]).only_enforce_if(is_on)
            always = [(job, model.new_constant(1))]
            route = [self._task(always, index, on_sheet=False) for index in range(steps, len(job.operations))]
            self._chain(route)
            if route:
                model.add(route[0].start >= there)
            self.completions[job.id] = route[-1].end if route else there
        for center_id, tasks in self.tasks.items():
            self._share_machines(self._setups[center_id], tasks)

    def _least_length(self, job: Job, index: int) -> int:
        operation = job.operations[index]
        setup = self._setups[operation.work_center_id].center.setup_duration
        return setup + min(operation.machine_durations.values(), default=operation.duration)

    def _chain(self, route: list[TaskChoice]) -> None:
        for before, after in pairwise(route):
            self._model.add(after.start >= before.end)

    def _task(self, members: list[tuple[Job, IntVar]], index: int, on_sheet: bool) -> TaskChoice:
        """It runs on one machine if its first member is there, and otherwise on none."""
        self._poll()
        model, (leader, is_there) = self._model, members[0]
        setups = self._setups[leader.operations[index].work_center_id]
        task = TaskChoice(
            leader,
            index,
            on_sheet,
            setups.class_of(leader, leader.operations[index]),
            start=model.new_int_var(0, self.horizon, ""),
            length=model.new_int_var(self._least_length(leader, index), self.horizon, ""),
            end=model.new_int_var(0, self.horizon, ""),
            setup=model.new_int_var(setups.center.setup_duration, setups.longest, ""),
        )
        model.add(task.start + task.length == task.end)
        operations = [(job.operations[index], is_on) for job, is_on in members]
        for machine in setups.center.machines:
            runs = task.machines[machine.id] = model.new_bool_var("")
            work = [op.machine_durations.get(machine.id, op.duration) * is_on for op, is_on in operations]
            model.add(task.length == task.setup + LinearExpr.sum(work)).only_enforce_if(runs)
            barred = [
                ~is_on for op, is_on in operations if op.machine_durations and machine.id not in op.machine_durations
            ]
            model.add_bool_and(barred).only_enforce_if(runs)
        model.add_exactly_one([~is_there, *task.machines.values()])
        self.tasks[setups.center.id].append(task)
        return task

    def _share_machines(self, setups: Setups, tasks: list[TaskChoice]) -> None:
        model, machines = self._model, setups.center.machines
        for machine in machines:
            model.add_no_overlap(
                model.new_optional_interval_var(task.start, task.length, task.end, task.machines[machine.id], "")
                for task in tasks
            )
        classes = sorted({task.setup_class for task in tasks} | {machine.initial_setup_class for machine in machines})
        met = {}  # the class that a task finds on its machine
        for task in tasks:
            times = [setups.between(previous, task.setup_class) for previous in classes]
            met[task] = model.new_int_var(0, len(classes) - 1, "")
            model.add_element(met[task], times, task.setup)
        if setups.longest > setups.center.setup_duration:
            for machine in machines:
                self._order(machine, tasks, {name: number for number, name in enumerate(classes)}, met)

    def _order(
        self, machine: Machine, tasks: list[TaskChoice], classes: dict[str, int], met: dict[TaskChoice, IntVar]
    ) -> None:
        """Choose each task's direct successor, which meets the class that the task leaves behind."""
        model, nodes, arcs = self._model, list(enumerate(tasks, DEPOT + 1)), self.arcs.setdefault(machine.id, [])
        idle = model.new_bool_var("")
        circuit = [(DEPOT, DEPOT, idle), *((node, node, ~task.machines[machine.id]) for node, task in nodes)]
        for node, task in nodes:
            is_first = model.new_bool_var("")
            circuit += [(DEPOT, node, is_first), (node, DEPOT, model.new_bool_var(""))]
            arcs.append((None, task, is_first))
            model.add(met[task] == classes[machine.initial_setup_class]).only_enforce_if(is_first)
            model.add_implication(idle, ~task.machines[machine.id])
        for (node, task), (next_node, successor) in permutations(nodes, 2):
            self._poll()
            follows = model.new_bool_var("")
            circuit.append((node, next_node, follows))
            arcs.append((task, successor, follows))
            model.add(successor.start >= task.end).only_enforce_if(follows)
            left = classes[task.setup_class] if task.setup_class else met[task]
            model.add(met[successor] == left).only_enforce_if(follows)
        model.add_circuit(circuit)
