"""The few sheet types that are worth a look for a job. A shop may have thousands of remnants."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import islice

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.supply import total_stock
from sheetshop_solver.model.problem import Job, Problem, SheetType

FEW = 24  # types, which are all looked at
BLANK_FILL = 0.95  # of a sheet, from which on it is as good as made for its parts
BLANKS_SCANNED = 200


class Formats:
    """The types that serve a family."""

    def __init__(self, types: Iterable[SheetType]) -> None:
        self.types = sorted(types, key=lambda kind: kind.area_mm2)

    @cached_property
    def unlimited(self) -> list[SheetType]:
        return [kind for kind in self.types if total_stock(kind) is None]

    @cached_property
    def largest_first(self) -> list[SheetType]:
        return sorted(self.types, key=lambda kind: -kind.area_mm2)

    @cached_property
    def roomiest(self) -> list[SheetType]:
        """Largest first, and without those that are no longer, wider or roomier than another: they hold no more."""
        kept: list[tuple[float, float, float, SheetType]] = []
        for kind in self.largest_first:
            length, width, room = kind.length_mm, kind.width_mm, kind.area_mm2 * kind.usable_fraction
            for a, b, c, _ in kept[:FEW]:
                if length <= a and width <= b and room <= c:
                    break
            else:
                kept.append((length, width, room, kind))
        return [kind for *_, kind in kept]

    @cached_property
    def densest(self) -> SheetType:
        """The one with most room for its area."""
        return max(self.types, key=lambda kind: capacity.capacity_units(kind) / round(kind.area_mm2))

    @cached_property
    def by_capacity(self) -> list[SheetType]:
        return sorted(self.types, key=capacity.capacity_units)

    @cached_property
    def _usual(self) -> list[SheetType]:
        """Those that there are most of, and those that hold most."""
        stocks = {kind.id: total_stock(kind) for kind in self.types}
        plenty = sorted(self.types, key=lambda kind: (stocks[kind.id] is None, stocks[kind.id], kind.area_mm2))
        return list({kind.id: kind for kind in (*self.roomiest, *plenty[-FEW // 2 :])}.values())

    def shortlist(self, job: Job) -> Sequence[SheetType]:
        """All if there are few. Else the usual ones, and the job's blanks."""
        if len(self.types) <= FEW:
            return self.types
        part, usual = capacity.lot_units(job, 1), {kind.id for kind in self._usual}
        first = bisect_left(self.by_capacity, part, key=capacity.capacity_units)
        end = bisect_left(self.by_capacity, part / BLANK_FILL, key=capacity.capacity_units)
        near = self.by_capacity[first : min(end, first + BLANKS_SCANNED)]
        blanks = (kind for kind in near if kind.id not in usual and capacity.part_fits(job, kind))
        return [*self._usual, *islice(blanks, job.quantity)]


def formats_by_family(problem: Problem) -> Callable[[capacity.Family], Formats]:
    """Families that have the same types share one answer."""
    materials = {kind.material for kind in problem.sheet_types}
    thicknesses = {kind.thickness_mm for kind in problem.sheet_types}

    @cache
    def formats(material: str, thickness: float) -> Formats:
        return Formats(capacity.types_for(capacity.Family(material, thickness, ()), problem.sheet_types))

    return lambda family: formats(
        family.material if family.material in materials else "",
        family.thickness_mm if family.thickness_mm in thicknesses else 0,
    )
