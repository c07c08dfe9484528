"""Release a schedule to a shop, and list a shop's releases."""

import re
from collections.abc import Iterator

import structlog

from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_service.admission import stored
from sheetshop_service.auth.callers import Caller
from sheetshop_service.convert.schedule_pages import PAGE_BYTES
from sheetshop_service.errors import BadRequestError
from sheetshop_service.runs.examiners import Examiners
from sheetshop_service.runs.filters import page_size
from sheetshop_service.store import runs, shops
from sheetshop_service.store.database import Database
from sheetshop_solver import Fault
from sheetshop_solver.model.faults import Place
from sheetshop_solver.validation.values import name_faults, range_faults

LAST_REVISION = 2**31 - 1

log = structlog.get_logger()


async def release(
    database: Database, examiners: Examiners, caller: Caller, request: calls.ReleaseScheduleRequest
) -> calls.Release:
    names = {"shopId": request.shop_id, "runId": request.run_id, "scheduleId": request.schedule_id}
    if faults := [
        *_name_faults(names),
        *range_faults(Place(""), "expectedRevision", request.expected_revision, LAST_REVISION - 1),
    ]:
        raise BadRequestError(faults)
    new = calls.Release(
        shop_id=request.shop_id,
        revision=request.expected_revision + 1,
        run_id=request.run_id,
        schedule_id=request.schedule_id,
    )
    if earlier := await database.read(shops.repeated, caller, new):  # its run may have gone since
        return earlier
    pages = await database.read(runs.all_pages, caller, new.run_id, new.schedule_id)
    facts, marks = await examiners.run(caller, stored.release_facts, pages, request.allow_violations)
    new.MergeFrom(facts)
    made = await database.write(shops.release, caller, new, marks)
    log.info("schedule released", shop_id=made.shop_id, revision=made.revision, run_id=made.run_id, caller=caller.name)
    return made


async def listed(database: Database, caller: Caller, request: calls.ListReleasesRequest) -> calls.ListReleasesResponse:
    faults = [
        *_name_faults({"shopId": request.shop_id}),
        *range_faults(Place(""), "pageSize", request.page_size, 2**31),
    ]
    token = re.fullmatch("before-([1-9][0-9]{0,8})", request.page_token)
    if request.page_token and not token:
        faults.append(Place("pageToken").fault("was not given for a list of releases"))
    if faults:
        raise BadRequestError(faults)
    size = page_size(request)
    found = await database.read(shops.history, caller, request.shop_id, int(token[1]) if token else None, size + 1)
    page, room = calls.ListReleasesResponse(), PAGE_BYTES
    for one in found:
        if page.releases and (len(page.releases) == size or one.ByteSize() > room):
            page.next_page_token = f"before-{page.releases[-1].revision}"
            break
        page.releases.append(one)
        room -= one.ByteSize() + 8
    return page


def _name_faults(names: dict[str, str]) -> Iterator[Fault]:
    for field, name in names.items():
        yield from name_faults(Place(""), field, name) if name else [Place(field).fault("is missing")]
