"""From the API's messages to the solver's model."""

from google.protobuf.duration_pb2 import Duration
from google.protobuf.timestamp_pb2 import Timestamp

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2
from sheetshop_solver import Algorithm, Objective, Options
from sheetshop_solver.model import problem as model
from sheetshop_solver.model import schedule


def _rounded_up(value: Duration | Timestamp) -> int:
    nanos = value.nanos  # a negative fraction stays negative, so that validation sees it
    return value.seconds + (nanos > 0) - (nanos < 0)


def problem_from(message: problem_pb2.Problem) -> model.Problem:
    return model.Problem(
        start_time=_rounded_up(message.start_time),
        sheet_types=[_sheet_type_from(kind) for kind in message.sheet_types],
        work_centers=[_work_center_from(center) for center in message.work_centers],
        jobs=[_job_from(job) for job in message.jobs],
        calendars=[_calendar_from(calendar) for calendar in message.calendars],
        nesting=model.Nesting(
            rectangles=message.nesting.mode == problem_pb2.NESTING_MODE_RECTANGLES,
            gap_mm=message.nesting.gap_mm,
            margin_mm=message.nesting.margin_mm,
        ),
        fixed=model.Fixed(
            sheets=list(map(_sheet_from, message.fixed.sheets)), tasks=list(map(_task_from, message.fixed.tasks))
        ),
    )


def _sheet_type_from(message: problem_pb2.SheetType) -> model.SheetType:
    return model.SheetType(
        id=message.id,
        length_mm=message.length_mm,
        width_mm=message.width_mm,
        usable_fraction=message.usable_fraction if message.HasField("usable_fraction") else 1.0,
        material=message.material,
        thickness_mm=message.thickness_mm,
        stock=message.stock if message.HasField("stock") else None,
    )


def _work_center_from(message: problem_pb2.WorkCenter) -> model.WorkCenter:
    return model.WorkCenter(
        id=message.id,
        machines=[_machine_from(machine) for machine in message.machines],
        works_on_sheets=message.mode == problem_pb2.WORK_CENTER_MODE_SHEET,
        setup_duration=_rounded_up(message.setup_duration),
        changeovers=[
            model.Changeover(from_class=c.from_class, to_class=c.to_class, duration=_rounded_up(c.duration))
            for c in message.changeovers
        ],
        default_changeover_duration=_rounded_up(message.default_changeover_duration),
    )


def _machine_from(message: problem_pb2.Machine) -> model.Machine:
    return model.Machine(
        id=message.id,
        initial_setup_class=message.initial_setup_class,
        calendar_id=message.calendar_id,
        power_kw=message.power_kw,
        idle_power_kw=message.idle_power_kw,
    )


def _job_from(message: problem_pb2.Job) -> model.Job:
    return model.Job(
        id=message.id,
        operations=[_operation_from(operation) for operation in message.operations[:]],
        material=message.material,
        thickness_mm=message.thickness_mm,
        quantity=message.quantity if message.HasField("quantity") else 1,
        part_area_mm2=message.part_area_mm2,
        part_length_mm=message.part_length_mm,
        part_width_mm=message.part_width_mm,
        release_time=_rounded_up(message.release_time) if message.HasField("release_time") else None,
        due_time=message.due_time.seconds if message.HasField("due_time") else None,
        weight=message.weight if message.HasField("weight") else 1.0,
        deadline_time=message.deadline_time.seconds if message.HasField("deadline_time") else None,
        after_job_ids=tuple(message.after_job_ids[:]),
        splittable=message.splittable,
        grain_locked=message.grain_locked,
    )


def _operation_from(message: problem_pb2.Operation) -> model.Operation:
    by_machine = message.machine_durations
    return model.Operation(
        work_center_id=message.work_center_id,
        duration=_rounded_up(message.duration),
        machine_durations={name: _rounded_up(by_machine[name]) for name in sorted(by_machine)} if by_machine else {},
        setup_class=message.setup_class,
        transfer_duration=_rounded_up(message.transfer_duration) if message.HasField("transfer_duration") else 0,
    )


def _calendar_from(message: problem_pb2.Calendar) -> model.Calendar:
    return model.Calendar(
        id=message.id,
        time_zone=message.time_zone,
        shifts=[model.Shift(days=tuple(shift.days), start=shift.start, end=shift.end) for shift in message.shifts],
        # Rounded outwards, so that no work falls in a closure.
        closures=[
            model.Closure(start_time=c.start_time.seconds, end_time=_rounded_up(c.end_time)) for c in message.closures
        ],
    )


def _sheet_from(message: schedule_pb2.Sheet) -> schedule.Sheet:
    parts = [
        schedule.Part(
            part.job_id,
            part.quantity,
            [schedule.Placement(at.x_mm, at.y_mm, at.rotated) for at in part.placements] or (),
        )
        for part in message.parts
    ]
    return schedule.Sheet(message.id, message.sheet_type_id, parts)


def _task_from(message: schedule_pb2.Task) -> schedule.Task:
    times = (_rounded_up(message.start_time), _rounded_up(message.end_time))
    return schedule.Task(message.machine_id, message.sheet_id, message.job_id, message.operation_index, *times)


def schedule_from(message: schedule_pb2.Schedule) -> schedule.Schedule:
    """Only its sheets and tasks."""
    unscored = schedule.Metrics(0, 0.0, 0.0, 0, 0)
    return schedule.Schedule(unscored, list(map(_sheet_from, message.sheets)), list(map(_task_from, message.tasks)))


def options_from(message: run_pb2.Options) -> Options:
    given = {field.name: value for field, value in message.ListFields()}
    if "time_limit" in given:
        given["time_limit"] = message.time_limit.seconds + message.time_limit.nanos / 1e9
    if "algorithm" in given:
        given["algorithm"] = Algorithm[run_pb2.Algorithm.Name(message.algorithm).removeprefix("ALGORITHM_")]
    if "hint" in given:
        given["hint"] = schedule_from(message.hint)
    if "objectives" in given:
        names = (run_pb2.Objective.Name(value) for value in message.objectives)
        given["objectives"] = tuple(Objective[name.removeprefix("OBJECTIVE_")] for name in names)
    return Options(**given)
