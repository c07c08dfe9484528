"""What a shop remembers of each sheet that it has released, so that an id never stands for two things in silence."""

import hashlib
from dataclasses import dataclass

from sheetshop.v1.schedule_pb2 import Schedule, Sheet


@dataclass(frozen=True)
class Mark:
    sheet_id: str
    digest: bytes  # of its id, type, parts and places
    contents: bytes  # a Sheet with its type and quantities alone
    is_cut: bool = False  # before its schedule was made

    def stands_for(self, earlier: "Mark") -> bool:
        """A sheet that has been cut stays the same sheet when it no longer lists parts whose order has gone."""
        if self.digest == earlier.digest or not self.is_cut:
            return self.digest == earlier.digest
        now, then = Sheet.FromString(self.contents), Sheet.FromString(earlier.contents)
        had = {part.job_id: part.quantity for part in then.parts}
        return now.sheet_type_id == then.sheet_type_id and all(p.quantity <= had.get(p.job_id, 0) for p in now.parts)


def marks_of(schedule: Schedule) -> list[Mark]:
    start = schedule.start_time.seconds if schedule.HasField("start_time") else None
    cut = {task.sheet_id for task in schedule.tasks if start is not None and task.start_time.seconds < start}
    return [_mark(sheet, sheet.id in cut) for sheet in schedule.sheets]


def _mark(sheet: Sheet, is_cut: bool) -> Mark:
    bare = Sheet(id=sheet.id, sheet_type_id=sheet.sheet_type_id, parts=sorted(sheet.parts, key=lambda one: one.job_id))
    digest = hashlib.sha256(bare.SerializeToString(deterministic=True)).digest()[:16]
    for part in bare.parts:
        part.ClearField("placements")
    return Mark(sheet.id, digest, bare.SerializeToString(), is_cut)
