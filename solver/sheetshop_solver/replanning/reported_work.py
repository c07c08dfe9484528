"""Where the problem reports done quantities, they win over what the plan assumed."""

from dataclasses import replace
from itertools import pairwise

from sheetshop_solver.instance.instance import key_of
from sheetshop_solver.model.faults import shown
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.schedule import Sheet, Task
from sheetshop_solver.replanning.course import is_reported
from sheetshop_solver.replanning.ledger import Ledger
from sheetshop_solver.replanning.notes import Notes


class ReportedWork:
    def __init__(self, problem: Problem, ledger: Ledger, notes: Notes) -> None:
        self._ledger, self._shop, self._notes, self._now = ledger, ledger.shop, notes, problem.start_time
        self._counts = {
            job.id: [op.done_quantity or 0 for op in job.operations] for job in problem.jobs if is_reported(job)
        }
        self._given = set(map(key_of, problem.fixed.tasks))
        by_machine = sorted(ledger.facts.values(), key=lambda task: task.machine_id) if self._counts else []
        # If the task before it is not shown complete, a machine is behind, and has not come to this one.
        self._doubtful = {
            key_of(task)
            for before, task in pairwise(by_machine)
            if before.machine_id == task.machine_id
            and not ledger.plan.is_outside(task)
            and self._shows_less(before)
            and not self._is_certain(task)
        }

    def _is_certain(self, task: Task) -> bool:
        return self._ledger.plan.was_fact(task) or key_of(task) in self._given

    def _shows_less(self, task: Task) -> bool:
        """Than its whole lot, for each of its jobs."""
        ledger, index = self._ledger, task.operation_index
        if not task.sheet_id:
            counts = self._counts.get(task.job_id, [])[index : index + 1]
            return bool(counts) and counts[0] < min(
                ledger.plan.quantity(job := self._shop.jobs[task.job_id]), job.quantity
            )
        return all(
            part.job_id in self._counts
            and sum(self._counts[part.job_id][index : index + 1]) < ledger.done[part.job_id][0] + part.quantity
            for part in ledger.sheets[task.sheet_id].parts
        )

    def _shows_nothing(self, task: Task) -> bool:
        ledger, index = self._ledger, task.operation_index
        names = [part.job_id for part in ledger.sheets[task.sheet_id].parts] if task.sheet_id else [task.job_id]
        return all(
            name in self._counts and self._counts[name][index : index + 1] <= ledger.done[name][index : index + 1]
            for name in names
        )

    def apply(self) -> None:
        ledger, jobs = self._ledger, [self._shop.jobs[name] for name in self._counts]
        for job in jobs:
            self._note_differences(job)
        unstarted = [s for s in ledger.sheets.values() if self._is_undone(ledger.tasks_on(s)[0])] if jobs else []
        for sheet in unstarted:
            if (first := ledger.tasks_on(sheet)[0]).end_time > self._now:
                self._note_behind(first, *(part.job_id for part in sheet.parts))
            ledger.strike_sheet(sheet)
        # Finished sheets first, or their parts would be taken for those of an earlier sheet that is still under way.
        for is_through in (ledger.is_finished, self._is_shown_through):
            for job in jobs:
                for sheet, _ in ledger.sheets_of(job):
                    if is_through(sheet):
                        self._end_now(sheet)
                        ledger.book_sheet(sheet)
        for job in jobs:
            self._take_over(job)
        for job in self._shop.jobs.values() if jobs else ():
            if job.id not in self._counts and (
                ledger.tasks_of(job) or ledger.sheets_of(job) or any(ledger.done[job.id])
            ):
                self._notes.add("no done quantities are given, so the work is taken to have gone as planned", job.id)

    def _is_undone(self, task: Task) -> bool:
        """A task that is running shows nothing yet, as most shops report only when it ends."""
        may_run = task.end_time > self._now and key_of(task) not in self._doubtful
        return self._shows_nothing(task) and not may_run and not (self._is_certain(task) and task.end_time > self._now)

    def _is_shown_through(self, sheet: Sheet) -> bool:
        lots = [(self._shop.jobs[part.job_id], part.quantity) for part in sheet.parts if part.job_id in self._counts]
        return len(lots) == len(sheet.parts) and all(
            self._counts[job.id][max(0, self._shop.stages(job) - 1)]
            >= min(job.quantity, self._ledger.done[job.id][0] + parts)
            for job, parts in lots
        )

    def _end_now(self, sheet: Sheet) -> None:
        for task in self._ledger.tasks_on(sheet):
            self._ledger.facts[key_of(task)] = replace(task, end_time=min(task.end_time, self._now))

    def _take_over(self, job: Job) -> None:
        """Its done quantities become those reported, less the parts on sheets that are still under way."""
        ledger, counts, stages = self._ledger, self._counts[job.id], self._shop.stages(job)
        before, done = ledger.done[job.id], list(counts)
        if stages:
            cut = counts[0] - max([min(counts[0], before[0]), *counts[stages : stages + 1]])  # and not yet through
            for sheet, parts in ledger.sheets_of(job):
                is_cut = ledger.tasks_on(sheet)[0].end_time <= self._now
                if is_cut and cut < parts:
                    ledger.trim(sheet, job.id, cut)
                done[:stages], cut = [done[0] - min(cut, parts)] * stages, cut - min(cut, parts)
            done[:stages] = [done[0]] * stages
            if counts[stages - 1] < done[0] and counts[0] > ledger.plan.done(job)[0]:
                center = shown(job.operations[stages - 1].work_center_id)
                self._notes.add(
                    f"parts that are cut count as through {center} too, as only whole sheets are planned", job.id
                )
        ledger.done[job.id] = done
        if counts[0] < job.quantity:
            ledger.releases.pop(job.id, None)
        for task in ledger.tasks_of(job):
            index = task.operation_index
            gets_batches = self._shop.routes[job.id][index].batch_before and ("", job.id, index - 1) in ledger.facts
            is_there = not index or done[index - 1] == job.quantity or gets_batches
            if task.end_time > self._now and is_there and done[index] < job.quantity and self._goes_on(task, before):
                continue
            if counts[index] > before[index]:
                del ledger.facts[key_of(task)]
                if done[index] == job.quantity:
                    ledger.hand_on(job, index, min(task.end_time, self._now))
            else:
                ledger.strike(task)
                if task.end_time > self._now and key_of(task) in self._doubtful:
                    self._note_behind(task, job.id)

    def _goes_on(self, task: Task, before: list[int]) -> bool:
        """Whether a task that should be running is. With parts reported from it, the rest take their time from now."""
        job, index, name = self._shop.jobs[task.job_id], task.operation_index, task.machine_id
        count, added = self._counts[job.id][index], job.quantity - self._ledger.plan.quantity(job)
        if count <= before[index] and key_of(task) in self._doubtful:
            return False
        if key_of(task) in self._given or name not in self._shop.machines or (count <= before[index] and added <= 0):
            return True
        if self._ledger.plan.is_outside(task):  # a lead time is the same for any number
            return added <= 0
        start, parts = (self._now, job.quantity - count) if count > before[index] else (task.end_time, added)
        seconds = -(-self._shop.routes[job.id][index].duration_on(name) * parts // job.quantity)
        self._ledger.facts[key_of(task)] = replace(
            task, end_time=self._ledger.plan.hours_of(task).for_work.finish(start, seconds)
        )
        if added > 0:
            self._notes.add(f"grown while on {shown(name)}, which goes on with the extra parts", job.id)
        return True

    def _note_behind(self, task: Task, *job_ids: str) -> None:
        self._notes.add(f"taken not to have started on {shown(task.machine_id)}, which is behind the plan", *job_ids)

    def _note_differences(self, job: Job) -> None:
        """At the first operation where the report is not what the plan would have it be."""
        ledger, stages = self._ledger, self._shop.stages(job)
        for index in (0, *range(max(1, stages), len(job.operations))) if ledger.plan.knows(job) else ():
            least = most = ledger.done[job.id][index]
            if index < stages:
                lots = [(ledger.tasks_on(sheet)[0], parts) for sheet, parts in ledger.sheets_of(job)]
            else:
                task = ledger.facts.get(("", job.id, index))
                lots = [(task, ledger.plan.quantity(job) - least)] if task else []
            for task, parts in lots:
                least, most = least + parts * (task.end_time <= self._now), most + parts
            count, center = self._counts[job.id][index], shown(job.operations[index].work_center_id)
            if count < min(least, job.quantity):
                self._notes.add(
                    f"fewer parts are through {center} than the plan has, so the rest is planned again", job.id
                )
            elif count > most:
                self._notes.add(
                    f"more parts are through {center} than the plan has, so they are not planned again", job.id
                )
            else:
                continue
            return
