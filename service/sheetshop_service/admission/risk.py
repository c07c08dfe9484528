"""How sure a schedule's dates are. The solver bounds the work by operations times samples."""

from sheetshop.v1 import risk_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_service.admission.problems import validate_problem
from sheetshop_service.admission.schedules import schedule_faults
from sheetshop_service.convert.to_model import schedule_from
from sheetshop_service.convert.writers import writer
from sheetshop_service.errors import BadRequestError
from sheetshop_solver import InvalidInputError, Risk, assess_risk
from sheetshop_solver.model.faults import Place

REPLY_BYTES = 4_000_000  # a client accepts 4 MiB by default

_risk = writer(risk_pb2.Risk.DESCRIPTOR, Risk)


def risk_of(request: calls.AssessRiskRequest) -> calls.AssessRiskResponse:
    problem, validation = validate_problem(request.problem)
    faults = [*validation.errors, *schedule_faults("schedule", request.schedule)]
    if faults or not problem:
        raise BadRequestError(faults)
    given = {field.name: value for field, value in request.ListFields() if not field.message_type}
    try:
        risk = assess_risk(problem, schedule_from(request.schedule), **given)
    except InvalidInputError as error:
        raise BadRequestError(error.faults) from None
    response = calls.AssessRiskResponse(risk=_risk(risk_pb2.Risk(), risk))
    if response.ByteSize() > REPLY_BYTES:
        raise BadRequestError([Place("jobs").fault("are too many, with ids so long, to fit one reply")])
    return response
