"""What the calls that take a problem make of it. Each function raises `BadRequestError` with every fault it finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sheetshop.v1 import run_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_service.admission.basis import QUOTED_JOBS, Plan, Standing, as_it_stands
from sheetshop_service.admission.labels import label_faults
from sheetshop_service.admission.problems import unknown_field_faults, validate_problem
from sheetshop_service.admission.schedules import schedule_faults
from sheetshop_service.convert import states, to_messages
from sheetshop_service.convert.schedule_pages import PAGE_BYTES
from sheetshop_service.convert.to_model import options_from, schedule_from
from sheetshop_service.errors import BadRequestError
from sheetshop_solver import Fault, evaluate
from sheetshop_solver.algorithms.catalogue import option_faults, with_defaults
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place
from sheetshop_solver.validation.sizes import too_many

Submitted = calls.SolveRequest | calls.CreateRunRequest

LISTED = 1_000  # faults or violations in one reply
CALM_OBJECTIVES = (run_pb2.OBJECTIVE_WASTE, run_pb2.OBJECTIVE_TARDINESS, run_pb2.OBJECTIVE_CHANGES)


@dataclass(frozen=True, kw_only=True)
class Admitted:
    problem: bytes  # with a basis, as it stands
    options: bytes  # those in force, with their hint
    run: run_pb2.Run


def admit(request: Submitted, plan: Plan | None, cores: int, max_seconds: int | None = None) -> Admitted:
    """`plan` goes with the request's basis. `max_seconds` is the longest time limit that the caller's key allows."""
    standing, given = _standing(request, plan), run_pb2.Options()
    given.CopyFrom(request.options)
    faults = [*standing.validation.errors, *unknown_field_faults(Place("options"), given), *_clear_odd_values(given)]
    if len(request.request_id) > limits.NAME_LENGTH:
        faults.append(Place("requestId").fault(f"is longer than {limits.NAME_LENGTH} characters"))
    faults += label_faults(request.labels)
    if max_seconds and (given.time_limit.seconds, given.time_limit.nanos) > (max_seconds, 0):
        faults.append(Place("options.timeLimit").fault(f"is more than your key's limit of {max_seconds:,} s"))
    if in_hint := schedule_faults("options.hint", given.hint):
        faults += in_hint
        given.hint.Clear()
    if plan:
        faults += _add_basis(given, request.basis, standing)
    if len(given.quote_job_ids) > QUOTED_JOBS:
        faults.append(too_many("options.quoteJobIds", "jobs in a quote", len(given.quote_job_ids), QUOTED_JOBS))
    options = options_from(given)
    faults += option_faults(options, problem := None if standing.validation.errors else standing.problem)
    if faults or not problem:
        raise BadRequestError([_as_sent(fault, request) for fault in faults])
    in_force = to_messages.options_message(with_defaults(options, problem, cores))
    if max_seconds and in_force.time_limit.seconds >= max_seconds:
        in_force.time_limit.FromSeconds(max_seconds)
    run = states.accepted(in_force, request.request_id, to_messages.note_messages(standing.notes))
    run.labels.update(request.labels)
    if given.HasField("hint"):
        in_force.hint.CopyFrom(given.hint)
    message = to_messages.problem_message(problem) if plan else request.problem
    return Admitted(problem=message.SerializeToString(), options=in_force.SerializeToString(), run=run)


def _standing(request: Submitted | calls.ValidateProblemRequest, plan: Plan | None) -> Standing:
    if plan:
        return as_it_stands(request.problem, request.basis, plan)
    problem, validation = validate_problem(request.problem)
    return Standing(validation, problem)


def _clear_odd_values(options: run_pb2.Options) -> Iterator[Fault]:
    for field, value in options.ListFields():
        values = (value if field.is_repeated else [value]) if field.enum_type else []
        if odd := [one for one in values if not one or one not in field.enum_type.values_by_number]:  # type: ignore[union-attr]
            yield Place(f"options.{field.json_name}").fault(f"{odd[0]} is not a value that this server knows")
            options.ClearField(field.name)  # type: ignore[arg-type]


def _add_basis(options: run_pb2.Options, basis: run_pb2.Basis, standing: Standing) -> Iterator[Fault]:
    if options.HasField("hint"):
        yield Place("options.hint").fault("cannot go with a basis, whose plan in force is the hint")
    if options.quote_job_ids and basis.quote_job_ids:
        yield Place("basis.quoteJobIds").fault("cannot go with those in the options")
    options.hint.CopyFrom(standing.hint or type(options.hint)())
    options.quote_job_ids.extend(basis.quote_job_ids)
    if not options.objectives and options.algorithm in (run_pb2.ALGORITHM_UNSPECIFIED, run_pb2.ALGORITHM_GDE3):
        options.objectives.extend(CALM_OBJECTIVES)  # the other algorithms do not count changes


def _as_sent(fault: Fault, request: Submitted) -> Fault:
    """The solver sees a basis as options."""
    if fault.field == "options.quoteJobIds" and request.basis.quote_job_ids:
        return Place("basis.quoteJobIds").fault(fault.description.partition(": ")[2])
    if fault.field == "options.hint" and not request.options.HasField("hint"):
        return Place("basis").fault(fault.description.partition(": ")[2])
    return fault


def validation_of(request: calls.ValidateProblemRequest, plan: Plan | None) -> calls.ValidateProblemResponse:
    found = _standing(request, plan).validation
    return calls.ValidateProblemResponse(
        errors=_listed(found.errors),
        warnings=_listed(found.warnings),
        error_count=len(found.errors),
        warning_count=len(found.warnings),
    )


def _listed(faults: Sequence[Fault]) -> list[calls.Fault]:
    return [calls.Fault(field=fault.field, description=fault.description) for fault in faults[:LISTED]]


def evaluation_of(request: calls.EvaluateScheduleRequest) -> calls.EvaluateScheduleResponse:
    problem, validation = validate_problem(request.problem)
    faults = [*validation.errors, *schedule_faults("schedule", request.schedule)]
    if faults or not problem:
        raise BadRequestError(faults)
    found = evaluate(problem, schedule_from(request.schedule))
    response = calls.EvaluateScheduleResponse(
        metrics=to_messages.metrics_message(found.metrics) if found.metrics else None,
        violations=to_messages.violation_messages(found.violations[:LISTED]),
        violation_count=len(found.violations),
    )
    while response.ByteSize() > PAGE_BYTES:
        del response.violations[len(response.violations) // 2 :]
    return response
