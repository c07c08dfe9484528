"""From the API's messages to the solver's model."""

from google.protobuf.duration_pb2 import Duration
from google.protobuf.timestamp_pb2 import Timestamp

from sheetshop.v1 import problem_pb2, run_pb2
from sheetshop_solver import Algorithm, Objective, Options, model


def _rounded_up(value: Duration | Timestamp) -> int:
    # A negative fraction stays negative, so that validation sees it.
    return value.seconds + (value.nanos > 0) - (value.nanos < 0)


def problem_from(message: problem_pb2.Problem) -> model.Problem:
    return model.Problem(
        start_time=_rounded_up(message.start_time),
        sheet_types=[_sheet_type_from(kind) for kind in message.sheet_types],
        work_centers=[_work_center_from(center) for center in message.work_centers],
        jobs=[_job_from(job) for job in message.jobs],
    )


def _sheet_type_from(message: problem_pb2.SheetType) -> model.SheetType:
    return model.SheetType(
        id=message.id,
        length_mm=message.length_mm,
        width_mm=message.width_mm,
        usable_fraction=message.usable_fraction if message.HasField("usable_fraction") else 1.0,
        material=message.material,
        thickness_mm=message.thickness_mm,
    )


def _work_center_from(message: problem_pb2.WorkCenter) -> model.WorkCenter:
    return model.WorkCenter(
        id=message.id,
        machines=[model.Machine(id=m.id, initial_setup_class=m.initial_setup_class) for m in message.machines],
        works_on_sheets=message.mode == problem_pb2.WORK_CENTER_MODE_SHEET,
        setup_duration=_rounded_up(message.setup_duration),
        changeovers=[
            model.Changeover(from_class=c.from_class, to_class=c.to_class, duration=_rounded_up(c.duration))
            for c in message.changeovers
        ],
        default_changeover_duration=_rounded_up(message.default_changeover_duration),
    )


def _job_from(message: problem_pb2.Job) -> model.Job:
    return model.Job(
        id=message.id,
        operations=[_operation_from(operation) for operation in message.operations],
        material=message.material,
        thickness_mm=message.thickness_mm,
        quantity=message.quantity if message.HasField("quantity") else 1,
        part_area_mm2=message.part_area_mm2,
        part_length_mm=message.part_length_mm,
        part_width_mm=message.part_width_mm,
        release_time=_rounded_up(message.release_time) if message.HasField("release_time") else None,
        due_time=message.due_time.seconds if message.HasField("due_time") else None,
        weight=message.weight if message.HasField("weight") else 1.0,
    )


def _operation_from(message: problem_pb2.Operation) -> model.Operation:
    by_machine = message.machine_durations
    return model.Operation(
        work_center_id=message.work_center_id,
        duration=_rounded_up(message.duration),
        machine_durations={name: _rounded_up(by_machine[name]) for name in sorted(by_machine)} if by_machine else {},
        setup_class=message.setup_class,
    )


def options_from(message: run_pb2.Options) -> Options:
    given = {field.name: value for field, value in message.ListFields()}
    if "time_limit" in given:
        given["time_limit"] = message.time_limit.seconds + message.time_limit.nanos / 1e9
    if "algorithm" in given:
        given["algorithm"] = Algorithm[run_pb2.Algorithm.Name(message.algorithm).removeprefix("ALGORITHM_")]
    if "objectives" in given:
        names = (run_pb2.Objective.Name(value) for value in message.objectives)
        given["objectives"] = tuple(Objective[name.removeprefix("OBJECTIVE_")] for name in names)
    return Options(**given)
