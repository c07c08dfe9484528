"""Read a ListRuns request."""

import re

from sheetshop.v1 import run_pb2, scheduler_pb2
from sheetshop_service.admission.labels import label_faults
from sheetshop_service.errors import BadRequestError
from sheetshop_service.store.runs import Filter
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place

USUAL_PAGE = 50
LARGEST_PAGE = 500


def filter_from(request: scheduler_pb2.ListRunsRequest) -> Filter:
    faults, times = list(label_faults(request.labels)), {}
    if request.page_size < 0:
        faults.append(Place("pageSize").fault(f"must not be negative, not {request.page_size}"))
    token = re.fullmatch("([0-9]{1,18})-([0-9a-f]{32})", request.page_token)
    if request.page_token and not token:
        faults.append(Place("pageToken").fault("was not given for a list of runs"))
    if odd := set(request.states) - (set(run_pb2.RunState.values()) - {run_pb2.RUN_STATE_UNSPECIFIED}):
        faults.append(Place("states").fault(f"{min(odd)} is not a state that a run can be in"))
    for field, time in request.ListFields():
        if field.name.endswith("_time"):
            if not (limits.EARLIEST_TIME <= time.seconds <= limits.LATEST_TIME and 0 <= time.nanos < 10**9):
                faults.append(Place(field.json_name).fault("must be a time in the years 1 to 9999"))
            times[field.name] = time.seconds * 10**6 - (-time.nanos // 1000)
    if faults:
        raise BadRequestError(faults)
    return Filter(
        states=set(request.states),
        request_id=request.request_id,
        labels=dict(request.labels),
        created_from=times.get("min_create_time"),
        created_before=times.get("max_create_time"),
        after=(int(token[1]), token[2]) if token else None,
    )


def page_size(request: scheduler_pb2.ListRunsRequest | scheduler_pb2.ListReleasesRequest) -> int:
    return min(request.page_size or USUAL_PAGE, LARGEST_PAGE)


def token_after(run: scheduler_pb2.RunSummary) -> str:
    """A place in the list rather than a count, so that new and deleted runs shift nothing."""
    return f"{run.create_time.ToMicroseconds()}-{run.id}"
