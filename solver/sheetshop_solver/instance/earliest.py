"""How soon a job can be complete."""

import functools

from sheetshop_solver.instance.hours import ALWAYS, Hours
from sheetshop_solver.instance.instance import Instance, TaskKey
from sheetshop_solver.instance.needs import first_arrival, fixed_arrival, may_be_divided
from sheetshop_solver.instance.routes import Step
from sheetshop_solver.instance.task_hours import TaskHours
from sheetshop_solver.model.problem import Job, Need
from sheetshop_solver.model.schedule import Task


class Earliest:
    """When each job would be complete if it had the shop to itself, but for the facts and its own pins."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._unhindered = {  # centres that are free and open from the start
            center.id
            for center in instance.problem.work_centers
            if all(
                not m.calendar_id and not m.closures and instance.free_times[m.id] == instance.start
                for m in center.machines
            )
        }
        self._all_there = all(hours is ALWAYS for hours in instance.crews.hours.values())
        self._shifts_of = functools.cache(
            lambda skill: {instance.crews.hours[name] for name in instance.crews.able[skill]}
        )
        self.completions: dict[str, int] = {}
        self.late_for_pins: dict[TaskKey, tuple[Job, Task, int]] = {}  # and when the job could be there
        for job in instance.jobs_in_order:
            self.completions[job.id] = self._completion(job)

    def _completion(self, job: Job) -> int:
        instance, stages, route = self._instance, self._instance.stages(job), self._instance.routes[job.id]
        there, ends = instance.release(job), []
        for name in job.after_job_ids:
            there = max(there, self.completions[name])
        for name in instance.fixed_lots.get(job.id, ()):
            ends.append(self._through(job, max(there, fixed_arrival(instance, name)), name, range(stages)))
        if instance.to_cut(job):
            ends.append(self._through(job, max(there, first_arrival(instance, job)), None, range(stages)))
        if steps := instance.job_steps(job):
            there = max(ends) + route[stages - 1].transfer if ends else there
            return self._through(job, there, "", steps)
        return max(ends)

    def _through(self, job: Job, there: int, sheet_id: str | None, indexes: range) -> int:
        """The end of some operations: on a fixed sheet, on new sheets (None), or on the job itself."""
        instance, end, all_there = self._instance, there, there
        divided = sheet_id is None and may_be_divided(instance, job)
        for index in indexes:
            key, step = (sheet_id, "", index) if sheet_id else ("", job.id, index), instance.routes[job.id][index]
            if fixed := instance.fixed_tasks.get(key):
                if instance.start <= fixed.start_time < there:
                    self.late_for_pins[key] = (job, fixed, there)
                end = fixed.end_time
            else:
                parts: float = instance.fixed_lots[job.id][sheet_id] if sheet_id else job.quantity
                if divided:  # some machine cuts its share of the parts, and at least one of those goes on from there
                    parts = 1 if index else instance.to_cut(job) / len(instance.centers[step.center_id].machines)
                end = self._end(
                    step,
                    there if there > instance.start else instance.start,
                    parts / step.parts if step.on_sheet else 1,
                )
                if step.batch_before:
                    end = max(end, all_there + step.least_lag)
            all_there = end + step.transfer
            if not step.batch:
                there = all_there
            elif fixed and fixed.start_time < instance.start:
                there = instance.start
            else:
                there = (
                    (fixed.start_time if fixed else there)
                    + step.setup
                    + step.first_batch(step.shortest)
                    + step.transfer
                )
        return end

    def _end(self, step: Step, there: int, share: float) -> int:
        instance, center = self._instance, self._instance.centers[step.center_id]
        if step.needs and not self._all_there:
            return min(self._staffed_end(step, name, there, share) for name in instance.crews.machines_for(step))
        if center.id in self._unhindered or share < 1:
            least = step.setup + int(step.shortest * share)
            if center.id in self._unhindered:
                return there + least
        return min(
            instance.hours[name].finish(
                max(there, instance.free_times[name]),
                least if share < 1 else step.setup + step.duration_on(name),
            )
            for name in step.durations or [machine.id for machine in center.machines]
        )

    def _staffed_end(self, step: Step, machine_id: str, there: int, share: float) -> int:
        """Each need in turn, met by whoever is best for it, bounds the end."""
        instance, own = self._instance, self._instance.hours[machine_id]
        start = max(there, instance.free_times[machine_id])
        work = int(step.shortest * share) if share < 1 else step.duration_on(machine_id)

        def end(need: Need, theirs: Hours) -> int:
            both = instance.crews.common((own, theirs))
            return TaskHours(both, own if need.setup_only else both).finish(start, step.setup, work)

        return max(min(end(need, theirs) for theirs in self._shifts_of(need.skill)) for need in step.needs)
