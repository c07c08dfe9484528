"""Find the plan in force that a basis names."""

import asyncio
import math
import time
from dataclasses import dataclass

from sheetshop.v1.run_pb2 import Basis
from sheetshop_service.admission.basis import Plan, basis_faults
from sheetshop_service.auth.callers import Caller
from sheetshop_service.convert.released_sheets import marks_of
from sheetshop_service.convert.schedule_pages import joined
from sheetshop_service.errors import BadRequestError
from sheetshop_service.store import runs, shops
from sheetshop_service.store.database import Database


@dataclass(frozen=True)
class Found:
    plan: Plan
    basis: Basis  # as the run echoes it
    revision: int = 0


async def find(database: Database, caller: Caller, given: Basis) -> Found:
    if faults := list(basis_faults(given)):
        raise BadRequestError(faults)
    basis = Basis(**{field.name: value for field, value in given.ListFields() if field.name != "schedule"})
    now = given.now_time.seconds + bool(given.now_time.nanos) if given.HasField("now_time") else math.ceil(time.time())
    basis.now_time.FromSeconds(now)
    if basis.shop_id:
        release, pages = await database.read(shops.in_force, caller, basis.shop_id)
        basis.run_id, basis.schedule_id = release.run_id, release.schedule_id
        return Found(Plan(pages=pages, now=now, next_sheet_number=release.next_sheet_number), basis, release.revision)
    pages = await database.read(runs.all_pages, caller, basis.run_id, basis.schedule_id) if basis.run_id else []
    number = 0
    if await database.read(shops.has_any, caller):
        marks = await asyncio.to_thread(lambda: marks_of(joined(pages) if pages else given.schedule))
        number = await database.read(shops.next_sheet_number, caller, basis.run_id, [mark.digest for mark in marks])
    return Found(Plan(pages=pages, now=now, next_sheet_number=number), basis)
