"""What a planner would do where an order, a route or the shop has changed under work that has started."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from sheetshop_solver.instance.hours import ALWAYS
from sheetshop_solver.instance.instance import key_of
from sheetshop_solver.model.faults import listed, shown, stamp
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.schedule import Sheet, Task
from sheetshop_solver.replanning.course import is_reported
from sheetshop_solver.replanning.ledger import Ledger
from sheetshop_solver.replanning.notes import Notes, parts
from sheetshop_solver.validation.hint import is_sound


class Edits:
    def __init__(self, problem: Problem, ledger: Ledger, notes: Notes) -> None:
        self._ledger, self._plan, self._shop, self._notes = ledger, ledger.plan, ledger.shop, notes
        self._now, self._reported = problem.start_time, {job.id for job in problem.jobs if is_reported(job)}
        self._given_tasks = set(map(key_of, problem.fixed.tasks))
        self._given = {sheet.id for sheet in problem.fixed.sheets}

    def drop_gone_jobs(self) -> None:
        """A sheet that is through is booked whole, so that their parts are neither waste nor an offcut."""
        ledger, gone = self._ledger, set(self._plan.gone)
        for task in self._plan.tasks if gone else ():
            fact = ledger.facts.get(key_of(task))
            if (left := gone.intersection(self._plan.job_ids(task))) and not (fact and fact.end_time <= self._now):
                story = "no longer in the problem, though not finished by the plan; the rest of the work is dropped"
                self._notes.add(story, *sorted(left))
            if fact and task.job_id in gone:
                del ledger.facts[key_of(task)]
        for sheet in list(ledger.sheets.values()):
            names = [part.job_id for part in sheet.parts if part.job_id in gone]
            if names and ledger.is_finished(sheet):
                ledger.book_sheet(sheet)
                continue
            for name in names:
                ledger.trim(sheet, name, 0)
                if sheet.id in ledger.sheets:
                    self._notes.add(f"its parts on sheet {shown(sheet.id)}, which is under way, count as waste", name)

    def apply(self) -> None:
        ledger = self._ledger
        divisible = (
            {name: replace(job, splittable=True) for name, job in self._shop.jobs.items()} if ledger.sheets else {}
        )
        for sheet in list(ledger.sheets.values()):
            if sheet.id not in self._given:  # a fault in one of the problem's own is for validation to name
                self._check_sheet(sheet, divisible)
        for job in self._shop.jobs.values():
            self._check_tasks(job)
            self._check_quantity(job)
            self._follow_batches(job)
        self._keep_setup_classes()

    def _check_sheet(self, sheet: Sheet, divisible: dict[str, Job]) -> None:
        ledger, jobs = self._ledger, [self._shop.jobs[part.job_id] for part in sheet.parts]
        tasks, names = ledger.tasks_on(sheet), [job.id for job in jobs]
        last, name = tasks[-1], shown(sheet.id)
        if last.machine_id not in self._shop.machines and last.end_time > self._now:
            self._notes.add(
                f"{shown(last.machine_id)} has gone while it had sheet {name}, so that step starts again", *names
            )
            if len(tasks) == 1:
                return ledger.strike_sheet(sheet)
            ledger.strike_stage(tasks.pop())
        if strays := [task for task in tasks if not all(self._shop.is_on_route(task, job) for job in jobs)]:
            story = f"{shown(strays[0].machine_id)} has gone or is off the route; the parts that it cut stay cut"
        elif not is_sound(sheet, self._shop, divisible):
            story = f"sheet {name} is not legal with today's parts and sheet types, but its parts count as cut"
            story += " (to have them cut again, give a done quantity of 0)"
        else:
            return self._note_other_steel(sheet, jobs)
        to_come = [step.center_id for job in jobs for step in self._shop.routes[job.id][len(tasks) :] if step.on_sheet]
        unplanned = (
            f"; sheet {name} can no longer be planned, so see to {listed(list(dict.fromkeys(to_come)))} yourself"
        )
        self._notes.add(story + unplanned * bool(to_come), *names)
        return ledger.book_sheet(sheet)

    def _note_other_steel(self, sheet: Sheet, jobs: list[Job]) -> None:
        """A type that serves any material stays legal, though the sheet was of what the order said then."""
        first = self._ledger.tasks_on(sheet)[0]
        is_other = first.setup_class not in ("", jobs[0].material)
        if is_other or (
            self._plan.stock and (jobs[0].material, jobs[0].thickness_mm, sheet.sheet_type_id) not in self._plan.stock
        ):
            story = f"sheet {shown(sheet.id)} was cut from another material or thickness, but its parts count as cut"
            self._notes.add(f"{story} (to have them cut again, give a done quantity of 0)", *(job.id for job in jobs))

    def _deserter(self, task: Task) -> str:
        """One of a running task's crew who is away for longer than it would take another to do all of it."""
        crews = self._shop.crews
        for need, name in (
            self._plan.duties(task) if task.end_time > self._now and key_of(task) not in self._given_tasks else ()
        ):
            hours, step = crews.hours[name], self._shop.step_of(task)
            if not need.setup_only and len(crews.able[need.skill]) > 1 and hours.has_closure(self._now, self._now + 1):
                missed = self._shop.hours[task.machine_id].worked(
                    self._now, min(task.end_time, hours.opening(self._now))
                )
                if missed > step.least_length:
                    return name
        return ""

    def _interrupt(self, job: Job, task: Task, cause: str) -> None:
        """Its share of the parts counts as done. Steps that it sends parts ahead to stop with it."""
        ledger, index = self._ledger, task.operation_index
        ledger.strike(task)
        if job.id not in self._reported:
            left = self._plan.quantity(job) - ledger.done[job.id][index]
            worked = self._plan.hours_of(task).for_work.worked if self._plan.duties(task) else ALWAYS.worked
            through = left * worked(task.start_time, self._now) // max(1, worked(task.start_time, task.end_time))
            if index and self._shop.routes[job.id][index].batch_before and not self._is_through(job, index - 1):
                through = max(0, min(through, ledger.done[job.id][index - 1] - ledger.done[job.id][index]))
            elif through and index:
                ledger.book_route(job, index - 1)
            ledger.done[job.id][index] += through
        count = parts(min(job.quantity, ledger.done[job.id][index]))
        self._notes.add(f"{cause}, with {count} through; the rest goes elsewhere", job.id)
        for later in (one for one in ledger.tasks_of(job) if one.operation_index == index + 1):
            if self._shop.routes[job.id][index].batch and later.end_time > self._now:
                self._interrupt(job, later, f"{shown(later.machine_id)} gets no more parts")

    def _is_through(self, job: Job, index: int) -> bool:
        fact = self._ledger.facts.get(("", job.id, index))
        return fact.end_time <= self._now if fact else self._ledger.done[job.id][index] >= job.quantity

    def _follow_batches(self, job: Job) -> None:
        """A running task that gets its parts in batches cannot end before the last is through."""
        facts = self._ledger.facts
        for index, step in enumerate(self._shop.routes[job.id]):
            before, task = facts.get(("", job.id, index - 1)), facts.get(("", job.id, index))
            if (
                step.batch_before
                and before
                and task
                and task.end_time > self._now
                and key_of(task) not in self._given_tasks
            ):
                there, left = (
                    before.end_time + self._shop.routes[job.id][index - 1].transfer,
                    job.quantity - self._ledger.done[job.id][index],
                )
                work = step.duration_on(task.machine_id) * left // job.quantity
                end = self._plan.hours_of(task).for_work.finish(max(there, self._shop.start), step.last_batch(work))
                facts[key_of(task)] = replace(task, end_time=max(task.end_time, end))

    def _check_tasks(self, job: Job) -> None:
        ledger, stages = self._ledger, self._shop.stages(job)
        for task in ledger.tasks_of(job):
            gone = f"{shown(task.machine_id)} has gone or is off the route"
            if key_of(task) not in ledger.facts:
                continue
            if self._shop.is_on_route(task, job):
                if name := self._deserter(task):
                    self._interrupt(job, task, f"{shown(name)} has left {shown(task.machine_id)}")
            elif task.end_time > self._now:
                self._interrupt(job, task, gone)
            else:
                ledger.book_route(job, task.operation_index)
                self._notes.add(f"{gone}; the work that it finished stays done", job.id)
        for before, task in pairwise(ledger.tasks_of(job)):
            overlaps = self._shop.routes[job.id][task.operation_index].batch_before
            if task.start_time < before.end_time and not self._plan.was_fact(task) and not overlaps:
                story = (
                    f"is fixed on {shown(task.machine_id)} before its previous step ends, and counts as started then"
                )
                self._notes.add(story, job.id)
        if job.id in self._reported or job.quantity > self._plan.quantity(job) or not (tasks := ledger.tasks_of(job)):
            return
        last, done = tasks[-1].operation_index, ledger.done[job.id]
        skipped = [n for n in range(stages, last) if done[n] < job.quantity and ("", job.id, n) not in ledger.facts]
        sheets = ledger.sheets_of(job)
        uncut = stages and (
            done[0] + sum(n for _, n in sheets) < job.quantity or not all(ledger.is_finished(s) for s, _ in sheets)
        )
        if skipped or (uncut and not any(sheet.id in self._given for sheet, _ in sheets)):
            ledger.book_route(job, max(skipped, default=stages - 1))
            started = shown(job.operations[last].work_center_id)
            self._notes.add(f"the work at {started} has started, so all steps before it count as done", job.id)

    def _check_quantity(self, job: Job) -> None:
        ledger, old = self._ledger, self._plan.quantity(job)
        if job.quantity > old and job.id not in self._reported:
            if tasks := ledger.tasks_of(job):
                ledger.book_route(job, tasks[-1].operation_index)
            if ledger.sheets_of(job) or any(ledger.done[job.id]):
                more = parts(job.quantity - old)
                story = f"grown from {old:,} to {job.quantity:,} after work began; the route is done again for {more}"
                if tasks and tasks[-1].end_time > self._now:
                    story += (
                        f". {shown(tasks[-1].machine_id)} first finishes the others, by {stamp(tasks[-1].end_time)}"
                    )
                self._notes.add(story, job.id)
                ledger.releases.pop(job.id, None)
        # It has shrunk to what was through before, so the work on the rest has no operation left to be a fact of.
        if extra := [
            task for task in ledger.tasks_of(job) if ledger.done[job.id][task.operation_index] >= job.quantity
        ]:
            ledger.book_route(job, extra[-1].operation_index)
        spare = ledger.done[job.id][0] + sum(count for _, count in ledger.sheets_of(job)) - job.quantity
        if spare <= 0:
            return
        if job.id not in self._reported and old > job.quantity:
            story = f"the order is now for {job.quantity:,}, which leaves {parts(spare)} spare; nothing is made again"
            self._notes.add(story, job.id)
        for sheet, count in reversed(ledger.sheets_of(job)):
            if spare > 0 and not ledger.is_finished(sheet):
                ledger.trim(sheet, job.id, max(0, count - spare))
                spare -= count
        for sheet, _ in ledger.sheets_of(job) if spare > 0 else ():
            ledger.book_sheet(sheet)

    def _keep_setup_classes(self) -> None:
        """A machine has the class of its last fact. If later work that is booked left another, book the facts too."""
        ledger, queues = self._ledger, defaultdict(list)
        for task in ledger.happened.values():
            center = self._shop.center_of.get(task.machine_id)
            if center and (center.changeovers or center.default_changeover_duration) and ledger.class_of(task):
                queues[task.machine_id].append(task)
        while stale := list(filter(None, map(self._stale_fact, queues.values()))):
            for task in (task for task in stale if key_of(task) in ledger.facts):
                if task.sheet_id:
                    ledger.book_sheet(ledger.sheets[task.sheet_id])
                else:
                    ledger.book_route(self._shop.jobs[task.job_id], task.operation_index)

    def _stale_fact(self, queue: list[Task]) -> Task | None:
        ledger = self._ledger
        last = next((task for task in reversed(queue) if key_of(task) in ledger.facts), None)
        if not last or ledger.class_of(last) == ledger.class_of(queue[-1]) or last.end_time > self._now:
            return None
        return last if not last.sheet_id or ledger.is_finished(ledger.sheets[last.sheet_id]) else None
