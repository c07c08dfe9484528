"""Faults in sheet types, work centres and jobs."""

import difflib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.formats import formats_by_family
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, shown
from sheetshop_solver.model.problem import Job, Operation, Problem, SheetType, WorkCenter
from sheetshop_solver.validation.sizes import too_many
from sheetshop_solver.validation.values import duration_faults, id_faults, instant_faults, name_faults, range_faults

_GUESSES = 20  # unknown names for which a near match is sought; the search is slow


def faults(problem: Problem) -> Iterator[Fault]:
    return _Validator(problem).faults()


class _Validator:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.centers = {center.id: center for center in problem.work_centers}
        self.machines = {center.id: {machine.id for machine in center.machines} for center in problem.work_centers}
        self.sheet_centers = capacity.sheet_center_ids(problem)
        self.formats_for = formats_by_family(problem)
        sides = (problem.nesting.gap_mm, problem.nesting.margin_mm)
        self.types_are_sound = all(0 <= side <= limits.SIDE_MM for side in sides)
        self.least_sheets = 0  # if no two jobs share one
        self.guesses: dict[str, list[str]] = {}

    def faults(self) -> Iterator[Fault]:
        problem = self.problem
        yield from instant_faults(Place("startTime"), problem.start_time)
        types = [(Place(f"sheetTypes[{i}]", kind.id), kind) for i, kind in enumerate(problem.sheet_types)]
        centers = [(Place(f"workCenters[{i}]", center.id), center) for i, center in enumerate(problem.work_centers)]
        jobs = [(Place(f"jobs[{i}]", job.id), job) for i, job in enumerate(problem.jobs)]
        machines = [Place(f"{at.path}.machines[{i}]", m.id) for at, c in centers for i, m in enumerate(c.machines)]
        for places in ([at for at, _ in types], [at for at, _ in centers], machines, [at for at, _ in jobs]):
            yield from id_faults(places)
        for place, kind in types:
            for fault in _sheet_type_faults(place, kind):
                self.types_are_sound = False
                yield fault
        for place, center in centers:
            yield from _work_center_faults(place, center)
        if not jobs:
            yield Place("jobs").fault("there is no job to plan")
        for place, job in jobs:
            yield from self._job_faults(place, job)
        if self.least_sheets > limits.SHEETS:
            yield too_many("jobs", "sheets", self.least_sheets, limits.SHEETS)
        yield from self._horizon_faults()

    def _job_faults(self, place: Place, job: Job) -> Iterator[Fault]:
        yield from range_faults(place, "weight", job.weight, limits.WEIGHT)
        yield from name_faults(place, "material", job.material)
        if job.labels:
            yield from _label_faults(place, job.labels)
        for field, instant in (
            ("releaseTime", job.release_time),
            ("dueTime", job.due_time),
            ("deadlineTime", job.deadline_time),
        ):
            if instant is not None:
                yield from instant_faults(place / field, instant)
        if not job.operations:
            yield (place / "operations").fault("a job needs at least one operation")
        left_sheet = False
        for index, operation in enumerate(job.operations):
            at = place / f"operations[{index}]"
            yield from self._operation_faults(at, operation)
            if operation.work_center_id not in self.sheet_centers:
                left_sheet |= operation.work_center_id in self.centers
            elif left_sheet:
                name = shown(operation.work_center_id)
                yield at.fault(f"{name} works on whole sheets, so it must come before every job operation")
        family = capacity.family_of(job, self.sheet_centers)
        yield from _done_faults(place, job)
        part_faults = list(_part_faults(place, job, is_cut=family is not None))
        yield from part_faults
        has_sides = (
            not self.problem.nesting.places_parts or min(job.part_length_mm, job.part_width_mm) >= limits.LEAST_SIDE_MM
        )
        uncut = job.quantity - max(0, job.operations[0].done_quantity or 0) if family else 0
        if family and uncut > 0 and not part_faults and self.types_are_sound and has_sides:
            yield from self._fit_faults(place, job if uncut == job.quantity else replace(job, quantity=uncut), family)

    def _operation_faults(self, place: Place, operation: Operation) -> Iterator[Fault]:
        yield from duration_faults(place, "duration", operation.duration)
        if operation.transfer_duration:
            yield from duration_faults(place, "transferDuration", operation.transfer_duration)
        if operation.setup_class:
            yield from name_faults(place, "setupClass", operation.setup_class)
        center = operation.work_center_id
        if center not in self.centers:
            cause = f'there is no work centre "{shown(center)}"{self._guess(center, self.centers)}'
            yield (place / "workCenterId").fault(cause if center else "is missing")
        elif operation.setup_class and center in self.sheet_centers:
            yield (place / "setupClass").fault("a sheet operation takes none: a sheet's class is its material")
        for machine, duration in operation.machine_durations.items():
            field = f'machineDurations["{shown(machine)}"]'
            yield from duration_faults(place, field, duration)
            if center in self.centers and machine not in self.machines[center]:
                guess = self._guess(machine, self.machines[center])
                yield (place / field).fault(f"{shown(center)} has no such machine{guess}")

    def _guess(self, name: str, known: Collection[str]) -> str:
        if name not in self.guesses and len(self.guesses) < _GUESSES and len(name) <= limits.NAME_LENGTH:
            self.guesses[name] = difflib.get_close_matches(name, [k for k in known if len(k) <= 2 * len(name)], 1)
        return "".join(f'; did you mean "{shown(match)}"?' for match in self.guesses.get(name, ()) if match in known)

    def _fit_faults(self, place: Place, job: Job, family: capacity.Family) -> Iterator[Fault]:
        types, most = self.formats_for(family).roomiest, 0
        for kind in types:
            if (most := max(most, capacity.parts_per_sheet(job, kind, self.problem.nesting))) == job.quantity:
                break
        if most:
            self.least_sheets += -(-job.quantity // most)
            return
        stock = f"{shown(job.material)} {job.thickness_mm:g} mm"
        rooms = [kind.area_mm2 * kind.usable_fraction for kind in types if capacity.part_fits(job, kind)]
        if not types:
            yield place.fault(f"there is no sheet type for {stock}")
        elif rooms and capacity.part_area(job) > max(rooms):
            holds = f"no sheet type of {stock} holds more than {max(rooms):,.10g} mm²"
            yield place.fault(f"one part takes {capacity.part_area(job):,.10g} mm², and {holds}")
        else:
            limit = (" within the margin" if rooms else "") + (" with its grain locked" if job.grain_locked else "")
            yield place.fault(f"{job.part_length_mm:g} × {job.part_width_mm:g} mm fits no sheet type of {stock}{limit}")

    def _horizon_faults(self) -> Iterator[Fault]:
        """Even the worst schedule must end at a time that can be written."""
        setups = {
            name: c.setup_duration + max([c.default_changeover_duration, *(x.duration for x in c.changeovers)])
            for name, c in self.centers.items()
        }
        work = sum(
            min(limits.DURATION, max(op.machine_durations.values()) if op.machine_durations else op.duration)
            + min(3 * limits.DURATION, setups.get(op.work_center_id, 0) + op.transfer_duration + op.setup_duration)
            for job in self.problem.jobs
            for op in job.operations
        )
        start = self.problem.start_time
        last_release = max([start, *(job.release_time for job in self.problem.jobs if job.release_time is not None)])
        if last_release <= limits.LATEST_TIME < last_release + work or work > limits.HORIZON:
            yield Place("jobs").fault("the work could take over 1,000 years, or end after the year 9999")


def _sheet_type_faults(place: Place, kind: SheetType) -> Iterator[Fault]:
    yield from range_faults(place, "lengthMm", kind.length_mm, limits.SIDE_MM, lowest=1)
    yield from range_faults(place, "widthMm", kind.width_mm, limits.SIDE_MM, lowest=1)
    yield from range_faults(place, "thicknessMm", kind.thickness_mm, limits.SIDE_MM)
    yield from name_faults(place, "material", kind.material)
    yield from range_faults(place, "stock", kind.stock or 0, 2**31 - 1)
    if not 0 < kind.usable_fraction <= 1:
        yield (place / "usableFraction").fault(f"must be above 0 and at most 1, not {kind.usable_fraction:g}")


def _work_center_faults(place: Place, center: WorkCenter) -> Iterator[Fault]:
    yield from duration_faults(place, "setupDuration", center.setup_duration)
    yield from duration_faults(place, "defaultChangeoverDuration", center.default_changeover_duration)
    if not center.machines:
        yield (place / "machines").fault("a work centre needs at least one machine")
    for index, machine in enumerate(center.machines):
        yield from name_faults(place, f"machines[{index}].initialSetupClass", machine.initial_setup_class)
        yield from range_faults(place, f"machines[{index}].powerKw", machine.power_kw, limits.POWER_KW)
        yield from range_faults(place, f"machines[{index}].idlePowerKw", machine.idle_power_kw, limits.POWER_KW)
    first_use: dict[tuple[str, str], int] = {}
    for index, change in enumerate(center.changeovers):
        at = place / f"changeovers[{index}]"
        yield from duration_faults(at, "duration", change.duration)
        yield from name_faults(at, "fromClass", change.from_class)
        yield from name_faults(at, "toClass", change.to_class)
        first = first_use.setdefault((change.from_class, change.to_class), index)
        if center.changeovers[first].duration != change.duration:
            yield at.fault(f"changeovers[{first}] gives another duration for the same two classes")


def _label_faults(place: Place, labels: Mapping[str, str]) -> Iterator[Fault]:
    if len(labels) > limits.LABELS:
        yield (place / "labels").fault(f"{len(labels):,} labels are more than the limit of {limits.LABELS}")
        return
    for name, text in labels.items():
        if not 0 < len(name) <= limits.NAME_LENGTH:
            yield (place / f'labels["{shown(name)}"]').fault(f"needs a name of 1 to {limits.NAME_LENGTH} characters")
        elif len(text) > limits.LABEL_LENGTH:
            yield (place / f'labels["{shown(name)}"]').fault(f"is longer than {limits.LABEL_LENGTH:,} characters")


def _done_faults(place: Place, job: Job) -> Iterator[Fault]:
    most, before = job.quantity, ""
    for index, operation in enumerate(job.operations):
        done, center = operation.done_quantity or 0, shown(operation.work_center_id)
        if done < 0:
            yield (place / f"operations[{index}].doneQuantity").fault(f"must not be negative, and is {done:,}")
        elif done > most and done:
            limit = f"only {most:,} through {before} before it" if before else f"the job has only {most:,}"
            cause = f"{done:,} parts are through {center}, but {limit}"
            yield (place / f"operations[{index}].doneQuantity").fault(cause)
        else:
            most, before = done, center


def _part_faults(place: Place, job: Job, is_cut: bool) -> Iterator[Fault]:
    yield from range_faults(place, "quantity", job.quantity, 2**31 - 1, lowest=1)
    yield from range_faults(place, "thicknessMm", job.thickness_mm, limits.SIDE_MM)
    yield from range_faults(place, "partAreaMm2", job.part_area_mm2, limits.SIDE_MM**2)
    yield from range_faults(place, "partLengthMm", job.part_length_mm, limits.SIDE_MM)
    yield from range_faults(place, "partWidthMm", job.part_width_mm, limits.SIDE_MM)
    if not is_cut:
        return
    for field, value in (("material", job.material), ("thicknessMm", job.thickness_mm)):
        if not value:
            yield (place / field).fault("is missing, and the job is cut from a sheet")
    if bool(job.part_length_mm) != bool(job.part_width_mm):
        missing = "partWidthMm" if job.part_length_mm else "partLengthMm"
        yield (place / missing).fault("is missing: a part's length and width go together")
    elif not job.part_length_mm and not job.part_area_mm2:
        yield place.fault("is cut from a sheet, so it needs partAreaMm2, or partLengthMm and partWidthMm")
