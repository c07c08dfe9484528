"""What is wrong with a shop file, by the field that a form shows it at."""

import asyncio
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from sheetshop_client import AsyncClient, SheetshopError
from sheetshop_tables import TableError
from sheetshop_tables.outcome.faults import ShopFault
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.shop.changes import Place
from sheetshop_tables.shop.shop_file import ShopFile


@dataclass
class ShopFaults:
    by_place: dict[Place, str]  # the cause alone
    others: list[str]
    in_full: dict[Place, str] = field(default_factory=dict)  # with its line, for a place that has no field

    @property
    def count(self) -> int:
        return len(self.by_place) + len(self.others)

    def add(self, fault: ShopFault) -> None:
        whole = str(replace(fault, file=Path(fault.file).name))
        place = tuple(int(step) if step.isdigit() else step for step in re.findall(r"\w+", fault.path))
        if not place:
            self.others.append(whole)
            return
        cause = re.sub(r"^( \(.*?\))?: ", "", fault.message.removeprefix("problem.").removeprefix(fault.path))
        self.by_place.setdefault(place, f"{cause[:1].upper()}{cause[1:]}.")
        self.in_full.setdefault(place, whole)


async def find_faults(path: Path, client: AsyncClient | None) -> ShopFaults:
    """Those of reading it, and if there are none, those that the server finds in the shop."""
    faults = ShopFaults({}, [])
    if not path.exists():
        return faults
    try:
        shop = await asyncio.to_thread(ShopFile, path, ImportLog())
    except TableError as error:
        for fault in error.faults:
            faults.add(ShopFault(**vars(fault)))
        return faults
    if not shop.problem.HasField("start_time"):
        shop.problem.start_time.GetCurrentTime()
    shop.problem.ClearField("fixed")  # it cannot be judged without the jobs
    try:
        found = (await client.validate(shop.problem)).errors if client else []
    except SheetshopError as error:
        faults.others.append(f"The server could not check the shop: {error}")
        return faults
    for one in found:
        # A cut list's shop needs no work centres.
        if (field_path := one.field.removeprefix("problem.")) not in ("jobs", "workCenters"):
            faults.add(shop.text.fault(field_path, one.description))
    return faults
