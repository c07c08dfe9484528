"""Sheets with a place for every part, by its outline."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance, Lot
from sheetshop_solver.instance.outlines import NestedJob, as_box, of_boxes, outline_key, rectangle_of, ring_of
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.question import FILL, NO, RECALL
from sheetshop_solver.model.problem import Job, SheetType
from sheetshop_solver.model.schedule import Part, Placement, Rectangle, Sheet
from sheetshop_solver.nester.compiled.state import ENTRY, MOST_PARTS, PLACE
from sheetshop_solver.nester.geometry.forms import FormTable, Outline
from sheetshop_solver.nester.library import Library
from sheetshop_solver.nester.nester import Layouts, Nester, Parts
from sheetshop_solver.nester.parameters import GATHERING
from sheetshop_solver.schedules import layouts, outline_rests

Lots = Sequence[Lot]
Row = tuple[float, float, float, float, int]  # a place, as the nester keeps it

_DIGITS = 6  # of a millimetre
_made: WeakKeyDictionary[Instance, "Nests"] = WeakKeyDictionary()


def nests_of(instance: Instance) -> "Nests":
    if instance not in _made:
        _made[instance] = Nests(instance)
    return _made[instance]


class Nests:
    """The forms of an instance's parts, the library of their layouts, and a nester for the thread that runs it."""

    def __init__(self, instance: Instance) -> None:
        self._nesting, self._shapes, self._of_boxes = (
            instance.problem.nesting,
            instance.shapes,
            of_boxes(instance.problem.nesting),
        )
        jobs = [job for name, job in instance.jobs.items() if name in instance.families and isinstance(job, NestedJob)]
        samples = {outline_key(job): job for job in jobs}
        numbers = {key: number for number, key in enumerate(samples)}
        self.shape_numbers = {job.id: numbers[outline_key(job)] for job in jobs}
        self._table = FormTable([self._outline(job) for job in samples.values()], self._nesting.gap_mm)
        self._parts = sum(job.quantity for job in jobs)
        self._parts_area, self._gathered = instance.parts_area, dict[int, Records]()
        self._rests: dict[int, Rectangle | None] = {}
        self._misfits: tuple[list[object], list[tuple[float, float]]] = [], []  # a sheet, and what it has not taken
        self.library = Library(len(jobs), self._parts)
        self.nester = self.new_nester(np.zeros(1, np.int64), np.zeros(1, np.int64))
        self.library.teach(self.nester)

    def _outline(self, job: NestedJob) -> Outline:
        shape = self._shapes.get(job.shape_id)
        ring = ring_of(shape.outline) if shape else rectangle_of(job)
        holes = [ring_of(hole.points) for hole in shape.holes] if shape else []
        area = job.part_area_mm2 if shape else job.part_length_mm * job.part_width_mm
        return Outline(ring, holes, area, job.angles.degrees, len(job.angles.boxes))

    def new_nester(self, effort: Records, stop: Records) -> Nester:
        return Nester(self._table.arrays, len(self.shape_numbers), self._parts, effort, stop)

    def _wanted(self, lots: Lots) -> Parts:
        return [(self.shape_numbers[job.id], count) for job, count in lots]

    def _boxes(self, lots: Lots) -> Lots:
        return [(as_box(job, self._nesting), count) for job, count in lots]

    def can_lay_out(self, lots: Lots, kind: SheetType) -> bool:
        """The last lot is tried round the others, if their layout is known.

        As lots are added to a sheet, one is not tried whose parts and whole are as large as those of one that failed.
        """
        wanted, room = self._wanted(lots), capacity.inner_sides(kind, self._nesting)
        if layouts.can_lay_out(self._boxes(lots), kind, self._of_boxes):
            return True
        (job, count), (before, misfits) = lots[-1], self._misfits
        if not before or before != [room, *wanted[:-1]][: len(before)] or len(lots) == 1:
            misfits = []
        size, area = job.part_length_mm * job.part_width_mm, capacity.part_area(job) * count
        if any(size >= one and area >= whole for one, whole in misfits):
            return False
        fits = self.nester.ask(wanted, room, FILL, self.nester.ask(wanted[:-1], room, RECALL)) != NO
        if not fits and len(lots) > 1:
            self._misfits = [room, *wanted[:-1]], [*misfits, (size, area)]
        return fits

    def most_on(self, job: Job, kind: SheetType, sure: int, most: int) -> int:
        """How many of a job's parts a sheet holds, from the number that is `sure` up to `most`."""
        # With this bound, each sheet of a large lot asks the same questions, which the book then answers.
        by_area = int(capacity.capacity_units(kind) / max(1, capacity.lot_units(job, 1))) + 1
        most = min(most, by_area)
        while sure < most:
            count = (sure + most + 1) // 2
            fits = capacity.lot_units(job, count) <= capacity.capacity_units(kind)
            sure, most = (count, most) if fits and self.can_lay_out([(job, count)], kind) else (sure, count - 1)
        return sure

    def laid_out(self, name: str, lots: Lots, kind: SheetType) -> Sheet:
        """The lots must be ones that can be laid out. They are gathered at the end of the sheet where x is 0."""
        wanted, room = self._wanted(lots), capacity.inner_sides(kind, self._nesting)
        if (key := self.nester.key(wanted, room)) not in self._gathered:
            places = self._places(lots, kind)
            self._gathered[key] = self.nester.gathered(wanted, room, places, self._gathering_effort(lots, kind))
        margin, by_shape, table = self._nesting.margin_mm, defaultdict[int, list[Placement]](list), self._table
        for x, y, _, _, form in self._gathered[key].tolist():
            shape, angle = table.shapes[form], table.angles[form]
            turn = table.turns[shape][angle]
            x, y = round(margin + x + turn.x, _DIGITS) + 0.0, round(margin + y + turn.y, _DIGITS) + 0.0
            by_shape[shape].append(Placement(x, y, angle_deg=angle))
        parts = [
            Part(job.id, count, [by_shape[shape].pop() for _ in range(count)])
            for (job, count), (shape, _) in zip(lots, wanted, strict=True)
        ]
        if key not in self._rests:
            self._rests[key] = outline_rests.largest_rest(self._shapes, lots, parts, kind, self._nesting)
        return Sheet(name, kind.id, parts, self._rests[key])

    def _gathering_effort(self, lots: Lots, kind: SheetType) -> int:
        """A plan's effort is shared among its sheets, and goes to those with much left."""
        used = math.fsum(capacity.part_area(job) * count for job, count in lots) / kind.area_mm2
        effort = min(
            GATHERING.effort_per_part * sum(count for _, count in lots),
            GATHERING.effort_per_plan * kind.area_mm2 / self._parts_area,
        )
        return int(effort) if used < GATHERING.fullest else 0

    def _places(self, lots: Lots, kind: SheetType) -> Records:
        wanted, room = self._wanted(lots), capacity.inner_sides(kind, self._nesting)
        layout, boxes = self.nester.ask(wanted, room, RECALL), self._boxes(lots)
        if layout != NO:
            return self.nester.places(layout)
        if not layouts.can_lay_out(boxes, kind, self._of_boxes):  # one part, which fits only aslant
            self.nester.ask(wanted, room, FILL)
            return self.nester.nest.places[:1]
        rows, margin = [], self._nesting.margin_mm
        for (shape, _), part in zip(wanted, layouts.laid_out("", boxes, kind, self._of_boxes).parts, strict=True):
            for at in part.placements:
                rows.append(
                    self._place(self._table.turns[shape][90 * at.rotated].form, at.x_mm - margin, at.y_mm - margin)
                )
        return np.array(rows, PLACE)

    def _place(self, form: int, x: float, y: float) -> Row:
        length, width = self._table.sides[form]
        return x, y, x + length, y + width, form

    def remember(self, sheets: Sequence[tuple[Sheet, Lots, SheetType]]) -> None:
        """Put legal sheets in the library, and each of their lots alone, since the decoder also asks about those."""
        entries, places = [], list[Row]()
        for sheet, lots, kind in sheets:
            wanted, room = self._wanted(lots), capacity.inner_sides(kind, self._nesting)
            rows = [self._rows(shape, part) for (shape, _), part in zip(wanted, sheet.parts, strict=True)]
            alone = [([lot], own) for lot, own in zip(wanted, rows, strict=True) if lot[1] > 1]
            for parts, own in [(wanted, list(chain(*rows))), *alone]:
                if len(own) == sum(count for _, count in parts) <= MOST_PARTS:
                    span = (len(places), len(places) + len(own))
                    entries.append((self.nester.key(parts, room), room[0], 0.0, 1.0, *span, NO, 0, False))
                    places += own
        self.library.add(Layouts(np.array(entries, ENTRY), np.array(places, PLACE)))
        self.library.teach(self.nester)

    def _rows(self, shape: int, part: Part) -> list[Row]:
        """For those of its places whose angles are among the shape's."""
        turns, margin = self._table.turns[shape], self._nesting.margin_mm
        known = ((turn, at) for at in part.placements if (turn := turns.get(at.angle_deg % 360)))
        return [self._place(turn.form, at.x_mm - margin - turn.x, at.y_mm - margin - turn.y) for turn, at in known]
