"""Re-plan again and again while a floor of our own keeps count of the parts, and things go wrong at random."""

import copy
import itertools
import math
from collections import defaultdict
from dataclasses import replace

from google.protobuf.json_format import MessageToDict
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from check_result import check as reference_check
from make_shop import stamp
from plan_changes import changes as reference_changes
from sheetshop_service.convert.to_messages import problem_message
from sheetshop_solver import Options, freeze, solve
from sheetshop_solver.model.options import CALM_OBJECTIVES
from tests.shops import ORIGIN, as_json, model, plants, shops

QUICK = Options(max_generations=2, population_size=4)


class Floor:
    """It does what each plan says, and knows nothing of facts or done quantities but what it has done itself."""

    def __init__(self, problem):
        self.cutting = {c["id"] for c in problem["workCenters"] if c["mode"] == "WORK_CENTER_MODE_SHEET"}
        self.work = defaultdict(list)  # by job and operation: [task, good parts]
        self.order_numbers = itertools.count()

    def follow(self, plan, frozen, now):
        sheets, jobs = {sheet.id: sheet for sheet in plan.sheets}, {job.id: job for job in frozen.jobs}
        for task in plan.tasks:
            if frozen.start_time <= task.start_time < now:
                for name, parts in self.lots(task, sheets, jobs):
                    self.work[name, task.operation_index].append([task, parts])

    @staticmethod
    def lots(task, sheets, jobs):
        if task.sheet_id:
            return [(part.job_id, part.quantity) for part in sheets[task.sheet_id].parts]
        job = jobs[task.job_id]
        return [(job.id, job.quantity - (job.operations[task.operation_index].done_quantity or 0))]

    def count(self, job, index, until=math.inf):
        return sum(parts for task, parts in self.work[job["id"], index] if task.end_time <= until)

    def is_at_rest(self, job, now):
        """None of it is on a machine, or on a sheet that is under way."""
        steps = range(len(job["operations"]))
        on_sheets = {self.count(job, n) for n in steps if job["operations"][n]["workCenterId"] in self.cutting}
        return len(on_sheets) <= 1 and all(self.count(job, n) == self.count(job, n, now) for n in steps)

    def runs_a_share(self, job, now):
        """Fewer parts in the same duration would make such a task longer, which this floor does not follow."""
        work = (entry for index in range(len(job["operations"])) for entry in self.work[job["id"], index])
        return any(task.end_time > now and parts < job["quantity"] for task, parts in work)

    def scrap(self, job):
        """One part, at the last operation that any has passed."""
        for index in range(len(job["operations"])):
            if entries := [entry for entry in self.work[job["id"], index] if entry[1]]:
                entries[0][1] -= 1

    def report(self, job, now):
        most = job["quantity"]
        for index, operation in enumerate(job["operations"]):
            most = operation["doneQuantity"] = min(most, self.count(job, index, now))


def disturbed(problem, floor, now, draw):
    """Changes the problem for good. Returns it with this moment's reports."""
    jobs, to_report = problem["jobs"], set()
    for event in draw(
        st.lists(st.sampled_from(["scrap", "grow", "shrink", "leave", "add", "down", "report"]), max_size=3)
    ):
        job = draw(st.sampled_from(jobs))
        at_rest, is_over = floor.is_at_rest(job, now), floor.count(job, 0) > job["quantity"]
        is_awaited = any(job["id"] in one.get("afterJobIds", []) for one in jobs)
        if event == "scrap" and at_rest and not is_over and not is_awaited:
            floor.scrap(job)
            to_report.add(job["id"])
        elif event == "grow" and not is_over:
            job["quantity"] += draw(st.integers(1, 2))
        elif event == "shrink" and not floor.runs_a_share(job, now):
            job["quantity"] = max(1, job["quantity"] - 1)
        elif event == "leave" and len(jobs) > 1 and not is_awaited:
            jobs.remove(job)
        elif event == "add":
            jobs.append(copy.deepcopy(job) | {"id": f"N{next(floor.order_numbers)}", "afterJobIds": []})
        elif event == "down":
            machine = draw(st.sampled_from([m for center in problem["workCenters"] for m in center["machines"]]))
            running = any(
                task.end_time > now and task.machine_id == machine["id"]
                for work in floor.work.values()
                for task, _ in work
            )
            closure = {"startTime": stamp(now - ORIGIN), "endTime": stamp(now - ORIGIN + draw(st.integers(1, 200)))}
            machine.setdefault("closures", []).extend([] if running else [closure])
        elif event == "report":
            to_report.update(one["id"] for one in jobs if floor.is_at_rest(one, now))
    export = copy.deepcopy(problem)
    for job in export["jobs"]:
        if job["id"] in to_report:
            floor.report(job, now)
    return export


@given(plants(most_jobs=6, hard_rules=False) | shops(6), st.data())
@settings(max_examples=150, phases=[Phase.generate])  # to shrink a chain takes many minutes
def test_every_part_passes_each_step_once_and_in_order_and_no_finished_work_changes(problem, data):
    problem = copy.deepcopy(problem)
    for job in problem["jobs"]:
        job["afterJobIds"] = job.get("afterJobIds", [])
    frozen, floor, sheet_contents = model(problem), Floor(problem), {}
    result = solve(frozen, QUICK)
    for _ in range(data.draw(st.integers(1, 4))):
        number = data.draw(st.integers(0, len(result.schedules) - 1))
        plan, printed_plan = result.schedules[number], as_json(result)["schedules"][number]
        moments = sorted({time for task in plan.tasks for time in (task.start_time + 1, task.end_time)})
        now = data.draw(st.sampled_from([frozen.start_time, *(time for time in moments if time > frozen.start_time)]))
        floor.follow(plan, frozen, now)
        export = disturbed(problem, floor, now, data.draw)

        frozen = freeze(model(export), plan, now, data.draw(st.sampled_from([0, 0, 100]))).problem
        most = data.draw(st.sampled_from([None, 0, 2]))
        result = solve(frozen, replace(QUICK, hint=plan, objectives=CALM_OBJECTIVES, max_changes=most))
        printed = as_json(result)
        assert reference_check(MessageToDict(problem_message(frozen)), printed)[0] == []

        counts = [reference_changes(printed_plan, one) for one in (printed["kept"], *printed["schedules"])]
        assert counts == [one.report.movement.change_count for one in (result.kept, *result.schedules)]
        assert max(counts) <= counts[0] + (math.inf if most is None else most)
        for schedule in result.schedules:
            assert_true_to_the_floor(schedule, frozen, export, floor, now)
        for sheet in (sheet for schedule in (plan, *result.schedules) for sheet in schedule.sheets):
            if (
                sheet.id not in {one.id for one in frozen.fixed.sheets}
                and sheet_contents.get(sheet.id, (0, now))[1] == now
            ):
                assert sheet_contents.setdefault(sheet.id, (sheet.parts, now))[0] == sheet.parts


def assert_true_to_the_floor(schedule, frozen, export, floor, now):
    sheets, jobs = {sheet.id: sheet for sheet in schedule.sheets}, {job.id: job for job in frozen.jobs}
    happened = {
        (t.machine_id, t.sheet_id, t.job_id, t.operation_index, t.start_time, t.end_time)
        for w in floor.work.values()
        for t, _ in w
    }
    to_come = defaultdict(list)
    for task in schedule.tasks:
        if task.start_time < now:
            assert (
                task.machine_id,
                task.sheet_id,
                task.job_id,
                task.operation_index,
                task.start_time,
                task.end_time,
            ) in happened
        else:
            for name, parts in floor.lots(task, sheets, jobs):
                to_come[name, task.operation_index].append((task, parts))
    for job in export["jobs"]:
        for index, operation in enumerate(job["operations"]):
            if index and operation["workCenterId"] in floor.cutting:
                continue  # a sheet's later tasks go with its first
            assert sum(parts for _, parts in to_come[job["id"], index]) == max(
                0, job["quantity"] - floor.count(job, index)
            )
            if index and to_come[job["id"], index]:
                earlier = [task for n in range(index) for task, _ in to_come[job["id"], n]]
                earlier += [
                    task
                    for task, parts in floor.work[job["id"], index - 1]
                    if parts and job["quantity"] >= floor.count(job, 0)
                ]
                task, overlaps = to_come[job["id"], index][0][0], job["operations"][index - 1].get("transferQuantity")
                assert all(one.end_time <= (task.end_time if overlaps else task.start_time) for one in earlier)
