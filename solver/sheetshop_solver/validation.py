"""Find everything that is wrong with a problem, and say it in a planner's words."""

import difflib
import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from sheetshop_solver import limits, rules
from sheetshop_solver.faults import Fault, Place, shown
from sheetshop_solver.model import Job, Operation, Problem, SheetType, WorkCenter

_GUESSES = 20  # unknown names for which a near match is sought; the search is slow


@dataclass(frozen=True, slots=True)
class Validation:
    """Errors stop a problem from being solved. Warnings point at likely mistakes."""

    errors: list[Fault]
    warnings: list[Fault]


def validate(problem: Problem) -> Validation:
    if oversize := list(_size_faults(problem)):
        return Validation(oversize, [])
    return Validation(list(_Validator(problem).faults()), list(_warnings(problem)))


def _size_faults(problem: Problem) -> Iterator[Fault]:
    operations = [op for job in problem.jobs for op in job.operations]
    centers = problem.work_centers
    classes = ({name for c in center.changeovers for name in (c.from_class, c.to_class)} for center in centers)
    sheet_centers = rules.sheet_center_ids(problem)
    families = {rules.family_of(job, sheet_centers) for job in problem.jobs}
    sizes = (
        ("jobs", "jobs", len(problem.jobs), limits.JOBS),
        ("jobs", "operations", len(operations), limits.OPERATIONS),
        ("jobs", "machine durations", sum(len(op.machine_durations) for op in operations), limits.MACHINE_DURATIONS),
        ("workCenters", "work centres", len(centers), limits.WORK_CENTERS),
        ("workCenters", "machines", sum(len(center.machines) for center in centers), limits.MACHINES),
        ("workCenters", "changeovers", sum(len(center.changeovers) for center in centers), limits.CHANGEOVERS),
        ("workCenters", "pairs of setup classes", sum(len(names) ** 2 for names in classes), limits.CHANGEOVER_CELLS),
        ("sheetTypes", "sheet types", len(problem.sheet_types), limits.SHEET_TYPES),
        (
            "sheetTypes",
            "pairs of a type and a family",
            len(problem.sheet_types) * len(families),
            limits.FAMILY_TYPE_PAIRS,
        ),
    )
    for field, what, count, limit in sizes:
        if count > limit:
            yield too_many(field, what, count, limit)


def too_many(field: str, what: str, count: int, limit: int) -> Fault:
    return Place(field).fault(f"{count:,} {what} are more than the limit of {limit:,}")


class _Validator:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.centers = {center.id: center for center in problem.work_centers}
        self.machines = {center.id: {machine.id for machine in center.machines} for center in problem.work_centers}
        self.sheet_centers = rules.sheet_center_ids(problem)
        self.types: dict[rules.Family, list[SheetType]] = {}
        self.types_are_sound = True
        self.guesses: dict[str, list[str]] = {}

    def faults(self) -> Iterator[Fault]:
        problem = self.problem
        yield from _instant_faults(Place("startTime"), problem.start_time)
        types = [(Place(f"sheetTypes[{i}]", kind.id), kind) for i, kind in enumerate(problem.sheet_types)]
        centers = [(Place(f"workCenters[{i}]", center.id), center) for i, center in enumerate(problem.work_centers)]
        jobs = [(Place(f"jobs[{i}]", job.id), job) for i, job in enumerate(problem.jobs)]
        machines = [Place(f"{at.path}.machines[{i}]", m.id) for at, c in centers for i, m in enumerate(c.machines)]
        for places in ([at for at, _ in types], [at for at, _ in centers], machines, [at for at, _ in jobs]):
            yield from _id_faults(places)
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
        yield from self._horizon_faults()

    def _job_faults(self, place: Place, job: Job) -> Iterator[Fault]:
        yield from _range_faults(place, "weight", job.weight, limits.WEIGHT)
        yield from _name_faults(place, "material", job.material)
        for field, instant in (("releaseTime", job.release_time), ("dueTime", job.due_time)):
            if instant is not None:
                yield from _instant_faults(place / field, instant)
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
        family = rules.family_of(job, self.sheet_centers)
        part_faults = list(_part_faults(place, job, is_cut=family is not None))
        yield from part_faults
        if family and not part_faults and self.types_are_sound:
            yield from self._fit_faults(place, job, family)

    def _operation_faults(self, place: Place, operation: Operation) -> Iterator[Fault]:
        yield from _duration_faults(place, "duration", operation.duration)
        yield from _name_faults(place, "setupClass", operation.setup_class)
        center = operation.work_center_id
        if center not in self.centers:
            cause = f'there is no work centre "{shown(center)}"{self._guess(center, self.centers)}'
            yield (place / "workCenterId").fault(cause if center else "is missing")
        elif operation.setup_class and center in self.sheet_centers:
            yield (place / "setupClass").fault("a sheet operation takes none: a sheet's class is its material")
        for machine, duration in operation.machine_durations.items():
            field = f'machineDurations["{shown(machine)}"]'
            yield from _duration_faults(place, field, duration)
            if center in self.centers and machine not in self.machines[center]:
                guess = self._guess(machine, self.machines[center])
                yield (place / field).fault(f"{shown(center)} has no such machine{guess}")

    def _guess(self, name: str, known: Collection[str]) -> str:
        if name not in self.guesses and len(self.guesses) < _GUESSES and len(name) <= limits.NAME_LENGTH:
            self.guesses[name] = difflib.get_close_matches(name, [k for k in known if len(k) <= 2 * len(name)], 1)
        return "".join(f'; did you mean "{shown(match)}"?' for match in self.guesses.get(name, ()) if match in known)

    def _fit_faults(self, place: Place, job: Job, family: rules.Family) -> Iterator[Fault]:
        if family not in self.types:
            serving = rules.types_for(family, self.problem.sheet_types)
            self.types[family] = sorted(serving, key=lambda kind: -kind.area_mm2)
        types = self.types[family]
        if any(rules.lot_fits(job, kind) for kind in types):
            return
        stock = f"{shown(job.material)} {job.thickness_mm:g} mm"
        rooms = [kind.area_mm2 * kind.usable_fraction for kind in types if rules.part_fits(job, kind)]
        if not types:
            yield place.fault(f"there is no sheet type for {stock}")
        elif not rooms:
            yield place.fault(f"{job.part_length_mm:g} × {job.part_width_mm:g} mm fits no sheet type of {stock}")
        else:
            advice = "; divide it into smaller jobs" if job.lot_area_mm2 / job.quantity <= max(rooms) else ""
            yield place.fault(
                f"its lot of {job.quantity:,} takes {job.lot_area_mm2:,.10g} mm², "
                f"and no sheet type of {stock} holds more than {max(rooms):,.10g} mm²{advice}"
            )

    def _horizon_faults(self) -> Iterator[Fault]:
        """Even the worst schedule must end at a time that can be written."""
        setups = {
            name: c.setup_duration + max([c.default_changeover_duration, *(x.duration for x in c.changeovers)])
            for name, c in self.centers.items()
        }
        work = sum(
            min(limits.DURATION, max(op.machine_durations.values(), default=op.duration))
            + min(2 * limits.DURATION, setups.get(op.work_center_id, 0))
            for job in self.problem.jobs
            for op in job.operations
        )
        start = self.problem.start_time
        last_release = max([start, *(job.release_time for job in self.problem.jobs if job.release_time is not None)])
        if last_release <= limits.LATEST_TIME < last_release + work or work > limits.HORIZON:
            yield Place("jobs").fault("the work could take over 1,000 years, or end after the year 9999")


def _id_faults(places: Iterable[Place]) -> Iterator[Fault]:
    first_use: dict[str, Place] = {}
    for place in places:
        if not place.name:
            yield (place / "id").fault("is missing")
        elif first_use.setdefault(place.name, place) is not place:
            yield (place / "id").fault(f"is also the id of {first_use[place.name].path}")
        yield from _name_faults(place, "id", place.name)


def _sheet_type_faults(place: Place, kind: SheetType) -> Iterator[Fault]:
    yield from _range_faults(place, "lengthMm", kind.length_mm, limits.SIDE_MM, lowest=1)
    yield from _range_faults(place, "widthMm", kind.width_mm, limits.SIDE_MM, lowest=1)
    yield from _range_faults(place, "thicknessMm", kind.thickness_mm, limits.SIDE_MM)
    yield from _name_faults(place, "material", kind.material)
    if not 0 < kind.usable_fraction <= 1:
        yield (place / "usableFraction").fault(f"must be above 0 and at most 1, not {kind.usable_fraction:g}")


def _work_center_faults(place: Place, center: WorkCenter) -> Iterator[Fault]:
    yield from _duration_faults(place, "setupDuration", center.setup_duration)
    yield from _duration_faults(place, "defaultChangeoverDuration", center.default_changeover_duration)
    if not center.machines:
        yield (place / "machines").fault("a work centre needs at least one machine")
    for index, machine in enumerate(center.machines):
        yield from _name_faults(place, f"machines[{index}].initialSetupClass", machine.initial_setup_class)
    first_use: dict[tuple[str, str], int] = {}
    for index, change in enumerate(center.changeovers):
        at = place / f"changeovers[{index}]"
        yield from _duration_faults(at, "duration", change.duration)
        yield from _name_faults(at, "fromClass", change.from_class)
        yield from _name_faults(at, "toClass", change.to_class)
        first = first_use.setdefault((change.from_class, change.to_class), index)
        if center.changeovers[first].duration != change.duration:
            yield at.fault(f"changeovers[{first}] gives another duration for the same two classes")


def _part_faults(place: Place, job: Job, is_cut: bool) -> Iterator[Fault]:
    yield from _range_faults(place, "quantity", job.quantity, 2**31 - 1, lowest=1)
    yield from _range_faults(place, "thicknessMm", job.thickness_mm, limits.SIDE_MM)
    yield from _range_faults(place, "partAreaMm2", job.part_area_mm2, limits.SIDE_MM**2)
    yield from _range_faults(place, "partLengthMm", job.part_length_mm, limits.SIDE_MM)
    yield from _range_faults(place, "partWidthMm", job.part_width_mm, limits.SIDE_MM)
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


def _range_faults(place: Place, field: str, value: float, highest: float, lowest: float = 0) -> Iterator[Fault]:
    if not lowest <= value <= highest:
        yield (place / field).fault(f"must be from {lowest:,.0f} to {highest:,.0f}, not {value:g}")


def _duration_faults(place: Place, field: str, seconds: int) -> Iterator[Fault]:
    if seconds < 0:
        yield (place / field).fault("must not be negative")
    elif not seconds <= limits.DURATION:
        yield (place / field).fault(f"must be at most {limits.DURATION // 86_400} days, not {seconds:,} s")
    elif seconds != math.floor(seconds):
        yield (place / field).fault(f"must be whole seconds, not {seconds}")


def _instant_faults(place: Place, seconds: int) -> Iterator[Fault]:
    if not limits.EARLIEST_TIME <= seconds <= limits.LATEST_TIME:
        yield place.fault("must lie in the years 1 to 9999")
    elif seconds != math.floor(seconds):
        yield place.fault(f"must be whole seconds, not {seconds}")


def _name_faults(place: Place, field: str, name: str) -> Iterator[Fault]:
    if len(name) > limits.NAME_LENGTH:
        yield (place / field).fault(f"is longer than {limits.NAME_LENGTH} characters")


def _warnings(problem: Problem) -> Iterator[Fault]:
    if problem.jobs and all(job.due_time is None for job in problem.jobs):
        yield Place("jobs").fault("no job has a due time, so nothing is ever late and only waste counts")
    for index, job in enumerate(problem.jobs):
        if job.due_time is not None and job.release_time is not None and job.due_time < job.release_time:
            yield Place(f"jobs[{index}].dueTime", job.id).fault("is before the job's release")
        if 0 < job.part_length_mm * job.part_width_mm * (1 + 1e-9) < job.part_area_mm2:
            yield Place(f"jobs[{index}].partAreaMm2", job.id).fault("is more than length times width")
