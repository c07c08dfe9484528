"""The rules on what a sheet holds."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from operator import itemgetter

from sheetshop_solver.checker.outline_rules import is_multiple, outline_breaches
from sheetshop_solver.checker.reading import Breach, Reading, breach, left_at, part_area
from sheetshop_solver.model.faults import shown, stamp
from sheetshop_solver.model.problem import Job, Nesting, SheetType
from sheetshop_solver.model.schedule import Sheet, Violation
from sheetshop_solver.model.shape import Shape

# For the rounding of doubles.
AREA_TOLERANCE_MM2 = 1e-3
LENGTH_TOLERANCE_MM = 1e-6

Box = tuple[float, float, float, float, str]  # a part's corners, and its job


def breaches(reading: Reading) -> Iterator[Breach]:
    shapes = {shape.id: shape for shape in reading.problem.shapes}
    for sheet in reading.schedule.sheets:
        jobs = [reading.jobs[part.job_id] for part in sheet.parts]
        yield from sheet_breaches(sheet, reading.types[sheet.sheet_type_id], jobs, reading.problem.nesting, shapes)
    for fixed in reading.problem.fixed.sheets:
        if fixed.id not in reading.sheets or _content(reading.sheets[fixed.id]) != _content(fixed):
            yield breach(f"the fixed sheet {shown(fixed.id)} has been changed", *reading.job_ids_on(fixed))
    yield from _stock_breaches(reading)


def _stock_breaches(reading: Reading) -> Iterator[Breach]:
    """A sheet that has begun has left the stock."""
    begun, starts = {sheet_id for sheet_id, _, _ in reading.facts}, defaultdict(list)
    for sheet in (sheet for sheet in reading.schedule.sheets if sheet.id not in begun):
        starts[sheet.sheet_type_id].append((reading.tasks[sheet.id, "", 0].start_time, sheet.id))
    for name, sheets in starts.items():
        kind = reading.types[name]
        if kind.stock is None and not kind.deliveries:
            continue
        there, coming = kind.stock or 0, sorted(((one.time, one.count) for one in kind.deliveries), reverse=True)
        if len(sheets) > (total := there + sum(count for _, count in coming)):
            supply = f"{total:,} in stock" + (" or to be delivered" if coming else "")
            yield Breach(
                Violation(f"{len(sheets):,} sheets of type {shown(name)} are used, with {supply}", (), [name]),
                hard=True,
            )
            continue
        for used, (start, sheet_id) in enumerate(sorted(sheets), 1):
            while coming and coming[-1][0] <= start:
                there += coming.pop()[1]
            if used > there:
                cause = f"but the {there:,} of type {shown(name)} that are there by then have been used"
                jobs = reading.job_ids_on(reading.sheets[sheet_id])
                yield Breach(
                    Violation(f"sheet {shown(sheet_id)} starts at {stamp(start)}, {cause}", jobs, [name]), hard=True
                )
                break


def _content(sheet: Sheet) -> object:
    places = Counter((part.job_id, part.quantity, frozenset(Counter(part.placements).items())) for part in sheet.parts)
    return sheet.sheet_type_id, places


def sheet_breaches(
    sheet: Sheet, kind: SheetType, jobs: Sequence[Job], nesting: Nesting, shapes: Mapping[str, Shape]
) -> Iterator[Breach]:
    """`jobs` are those of the sheet's parts, in order."""
    name, ids = f"sheet {shown(sheet.id)}", [job.id for job in jobs]
    if len({(job.material, job.thickness_mm) for job in jobs}) > 1:
        yield breach(f"{name} mixes materials or thicknesses", *ids)
    elif kind.material not in ("", jobs[0].material) or kind.thickness_mm not in (0, jobs[0].thickness_mm):
        yield breach(f"{name} is of another material or thickness than its jobs", *ids)
    room = kind.length_mm * kind.width_mm * kind.usable_fraction
    if (
        math.fsum(part_area(job) * part.quantity for job, part in zip(jobs, sheet.parts, strict=True))
        > room + AREA_TOLERANCE_MM2
    ):
        yield breach(f"{name} is overfull", *ids)
    for job, part in zip(jobs, sheet.parts, strict=True):
        in_grid = _grid(job, kind, nesting) if job.part_length_mm else math.inf
        if not in_grid and not nesting.shapes:
            yield breach(f"a part of job {shown(job.id)} is larger than {name}", job.id)
        lot = left_at(job, 0)
        holds_all = part_area(job) * lot <= room and (in_grid >= lot or not nesting.places_parts)
        if part.quantity < lot and holds_all and not job.splittable:
            yield breach(f"job {shown(job.id)} is divided, though {name} could hold it whole", job.id)
    if nesting.shapes:
        yield from outline_breaches(sheet, kind, jobs, nesting, shapes)
    if nesting.rectangles:
        yield from _place_breaches(sheet, kind, jobs, nesting)


def _grid(job: Job, kind: SheetType, nesting: Nesting) -> int:
    gap, margin = (nesting.gap_mm, nesting.margin_mm) if nesting.places_parts else (0, 0)
    along = kind.length_mm - 2 * margin + gap + LENGTH_TOLERANCE_MM
    across = kind.width_mm - 2 * margin + gap + LENGTH_TOLERANCE_MM
    if along < 0 or across < 0:
        return 0
    length, width = job.part_length_mm + gap, job.part_width_mm + gap
    straight = math.floor(along / length) * math.floor(across / width)
    may_turn = not job.grain_locked and (not nesting.shapes or is_multiple(90, nesting.rotation_step_deg))
    turned = 0 if not may_turn else math.floor(along / width) * math.floor(across / length)
    return max(straight, turned)


def _place_breaches(sheet: Sheet, kind: SheetType, jobs: Sequence[Job], nesting: Nesting) -> Iterator[Breach]:
    name, boxes = f"sheet {shown(sheet.id)}", []
    gap, margin = nesting.gap_mm - LENGTH_TOLERANCE_MM, nesting.margin_mm - LENGTH_TOLERANCE_MM
    for job, part in zip(jobs, sheet.parts, strict=True):
        if len(part.placements) != part.quantity:
            yield breach(
                f"{name} has {len(part.placements)} places for {part.quantity} parts of job {shown(job.id)}", job.id
            )
        if job.grain_locked and any(at.rotated for at in part.placements):
            yield breach(f"a part of job {shown(job.id)} is turned against its grain on {name}", job.id)
        own = []
        for at in part.placements:
            along, across = (
                (job.part_width_mm, job.part_length_mm) if at.rotated else (job.part_length_mm, job.part_width_mm)
            )
            own.append((at.x_mm, at.y_mm, at.x_mm + along, at.y_mm + across, job.id))
        edges = (
            edge for x, y, end_x, end_y, _ in own for edge in (x, y, kind.length_mm - end_x, kind.width_mm - end_y)
        )
        if not all(edge >= margin for edge in edges):
            yield breach(f"a part of job {shown(job.id)} crosses the margin of {name}", job.id)
        boxes += own
    boxes.sort()
    for place, (_, y, end_x, end_y, one) in enumerate(boxes):
        for later in range(place + 1, len(boxes)):
            other_x, other_y, _, other_end_y, other = boxes[later]
            if other_x - end_x >= gap:
                break
            if other_y - end_y < gap and y - other_end_y < gap:
                yield breach(f"parts of {shown(one)} and {shown(other)} overlap or lie too close on {name}", one, other)
                return
    if nesting.guillotine and (stuck := _uncut_by_guillotine(boxes, gap)):
        jobs_in_it = sorted({box[-1] for box in stuck})
        yield breach(f"no cut from edge to edge can part {len(stuck):,} of the parts on {name}", *jobs_in_it)


def _uncut_by_guillotine(boxes: Sequence[Box], gap: float) -> Sequence[Box]:
    """Parts that stay together on one piece, however it is cut; none if all come apart. A cut takes one gap."""
    pieces = [list(boxes)]
    while pieces:
        piece = pieces.pop()
        for axis in (0, 1) if len(piece) > 1 else ():
            piece.sort(key=itemgetter(axis))
            ends = list(accumulate(map(itemgetter(axis + 2), piece), max))
            cuts = [place for place in range(1, len(piece)) if piece[place][axis] - ends[place - 1] >= gap]
            if cuts:
                pieces += [piece[first:end] for first, end in pairwise([0, *cuts, len(piece)])]
                break
        else:
            if len(piece) > 1:
                return piece
    return ()
