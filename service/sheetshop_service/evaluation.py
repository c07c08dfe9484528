"""Score a planner's own schedule."""

from sheetshop.v1 import scheduler_pb2


def evaluate_schedule(request: scheduler_pb2.EvaluateScheduleRequest) -> scheduler_pb2.EvaluateScheduleResponse:
    raise NotImplementedError
