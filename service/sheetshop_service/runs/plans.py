"""Find the plan in force that a basis names."""

import math
import time
from dataclasses import dataclass

from sheetshop.v1.run_pb2 import Basis
from sheetshop_service.admission import stored
from sheetshop_service.admission.basis import Plan
from sheetshop_service.admission.reading import Sent
from sheetshop_service.auth.callers import Caller
from sheetshop_service.runs.examiners import Examiners
from sheetshop_service.store import runs, shops
from sheetshop_service.store.database import Database


@dataclass(frozen=True)
class Found:
    plan: Plan
    basis: Basis  # as the run echoes it
    revision: int = 0


async def find(database: Database, examiners: Examiners, caller: Caller, sent: Sent) -> Found | None:
    if (basis := sent.basis) is None:
        return None
    now = basis.now_time.seconds + bool(basis.now_time.nanos) if basis.HasField("now_time") else math.ceil(time.time())
    basis.now_time.FromSeconds(now)
    if basis.shop_id:
        release, pages = await database.read(shops.in_force, caller, basis.shop_id)
        basis.run_id, basis.schedule_id = release.run_id, release.schedule_id
        return Found(Plan(pages=pages, now=now, next_sheet_number=release.next_sheet_number), basis, release.revision)
    pages = await database.read(runs.all_pages, caller, basis.run_id, basis.schedule_id) if basis.run_id else []
    number = 0
    if await database.read(shops.has_any, caller):
        digests = await examiners.run(caller, stored.sheet_digests, None if pages else sent.request, pages)
        number = await database.read(shops.next_sheet_number, caller, basis.run_id, digests)
    return Found(Plan(pages=pages, now=now, next_sheet_number=number), basis)
