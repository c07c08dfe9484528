"""Score a planner's own schedule."""

from sheetshop.v1 import scheduler_pb2
from sheetshop_service.convert.schedule_pages import PAGE_BYTES
from sheetshop_service.convert.to_messages import metrics_message, violation_messages
from sheetshop_service.convert.to_model import schedule_from
from sheetshop_service.errors import BadRequestError
from sheetshop_service.runs.admission import task_time_faults, validate_problem
from sheetshop_solver import evaluate

VIOLATIONS_LISTED = 1_000


def evaluate_schedule(request: scheduler_pb2.EvaluateScheduleRequest) -> scheduler_pb2.EvaluateScheduleResponse:
    problem, validation = validate_problem(request.problem)
    faults = [*validation.errors, *task_time_faults("schedule", request.schedule.tasks)]
    if faults or not problem:
        raise BadRequestError(faults)
    found = evaluate(problem, schedule_from(request.schedule))
    response = scheduler_pb2.EvaluateScheduleResponse(
        metrics=metrics_message(found.metrics) if found.metrics else None,
        violations=violation_messages(found.violations[:VIOLATIONS_LISTED]),
        violation_count=len(found.violations),
    )
    while response.ByteSize() > PAGE_BYTES:
        del response.violations[len(response.violations) // 2 :]
    return response
