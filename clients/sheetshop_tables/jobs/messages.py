"""Write orders into a Problem as its jobs."""

import itertools
import re

from sheetshop.v1.problem_pb2 import Job, Problem
from sheetshop_tables.jobs.job_list import JobList
from sheetshop_tables.jobs.orders import Order, Step, row_with
from sheetshop_tables.jobs.spellings import unified
from sheetshop_tables.outcome.wording import listed

_SCALARS = {
    "thicknessMm": "thickness_mm",
    "quantity": "quantity",
    "partLengthMm": "part_length_mm",
    "partWidthMm": "part_width_mm",
    "partAreaMm2": "part_area_mm2",
    "weight": "weight",
    "splittable": "splittable",
    "grainLocked": "grain_locked",
}
_TIMES = {"releaseTime": "release_time", "dueTime": "due_time", "deadlineTime": "deadline_time"}


def add_jobs(problem: Problem, jobs: JobList) -> None:
    orders, table = jobs.orders, jobs.table
    changeovers = [change for center in problem.work_centers for change in center.changeovers]
    shop_classes = [name for change in changeovers for name in (change.from_class, change.to_class)]
    shop_classes += [machine.initial_setup_class for center in problem.work_centers for machine in center.machines]
    shop_materials = [kind.material for kind in problem.sheet_types] + [one.id for one in problem.materials]
    shop_materials += shop_classes
    materials = unified(table, [order.values.get("material") for order in orders], shop_materials)
    classes = unified(table, [step.setup_class for order in orders for step in order.steps], shop_classes)
    ids = {order.id for order in orders}
    add, encoded = problem.jobs.add, _Operations(classes).encoded
    for order in orders:
        job, values = add(), order.values
        job.id = order.id
        for name, value in values.items():
            if value is not None and name in _SCALARS:
                setattr(job, _SCALARS[name], value)
            elif value is not None and name in _TIMES:
                getattr(job, _TIMES[name]).seconds = value
        job.material = materials.get(values.get("material", ""), "")
        if values.get("rotatable") is False:
            job.grain_locked = True
        if order.shape_id:
            job.shape_id, job.part_length_mm, job.part_width_mm = order.shape_id, 0, 0
        if order.after:
            job.after_job_ids.extend(name for name in order.after if name in ids)
        for name, text in order.labels.items():
            job.labels[name] = text
        job.MergeFromString(b"".join(map(encoded, order.steps, order.done or itertools.repeat(None))))


class _Operations:
    """Filling a message field by field is slow, so each different operation is made once."""

    def __init__(self, classes: dict[str, str]) -> None:
        self._classes = classes
        self._known: dict[tuple[object, ...], bytes] = {}

    def encoded(self, step: Step, done: int | None) -> bytes:
        """A job that has nothing but this operation."""
        center, seconds, machines, setup_class, transfer, more, _, _ = step
        key = center, seconds, setup_class, transfer, more, done, tuple(machines.items()) if machines else None
        if (known := self._known.get(key)) is None:
            operation = (job := Job()).operations.add(work_center_id=center, done_quantity=done)
            if not machines:
                operation.duration.seconds = seconds
            for machine, own in machines.items():
                operation.machine_durations[machine].seconds = own
            if setup_class:
                operation.setup_class = self._classes[setup_class]
            if transfer:
                operation.transfer_duration.seconds = transfer
            if more.setup_seconds:
                operation.setup_duration.seconds = more.setup_seconds
            operation.transfer_quantity = more.transfer_quantity
            for skill, setup_only in more.needs:
                operation.needs.add(skill=skill, setup_only=setup_only)
            known = self._known[key] = job.SerializeToString()
        return known


def link_orders(jobs: JobList) -> None:
    ids = {order.id for order in jobs.orders}
    for order in jobs.orders:
        if order.values.get("afterJobIds"):
            order.after = _predecessors(jobs, order, ids)


def _predecessors(jobs: JobList, order: Order, ids: set[str]) -> list[str]:
    """An id may hold a separator itself, so a text is only split if it is no id."""

    def split(text: str, separators: list[str]) -> list[str]:
        if text in ids or text in jobs.skipped or not separators:
            return [text]
        return [
            name
            for part in re.split(separators[0], text)
            if part.strip()
            for name in split(part.strip(), separators[1:])
        ]

    names, column = dict.fromkeys(split(order.values["afterJobIds"], ["[;|\n]", ","])), jobs.table.fields["afterJobIds"]
    row = row_with(order, column)
    if not jobs.skipped.isdisjoint(names):
        jobs.table.note("no job waits for one that is skipped", row)
    if unknown := [name for name in names if name not in ids and name not in jobs.skipped]:
        jobs.table.refuse(row, column, f"there is no job {listed(unknown)}")
    return list(names)
