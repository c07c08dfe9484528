"""The model's sheets: which jobs share one, and of which type it is."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from sheetshop_solver.instance import capacity
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.schedule import Schedule

AREA_UNITS_PER_MM2 = 1_000


@dataclass(frozen=True, slots=True)
class SheetChoice:
    """The sheet whose first job, in input order, is `leader`. So no two solutions differ only in sheets' numbers."""

    leader: Job
    steps: int  # in its route
    members: list[tuple[Job, IntVar]]  # the leader first
    types: dict[str, IntVar]

    @property
    def used(self) -> IntVar:
        return self.members[0][1]


class Batching:
    def __init__(self, model: CpModel, problem: Problem, poll: Callable[[], None]) -> None:
        self._model, self._problem = model, problem
        sheet_centers, families = capacity.sheet_center_ids(problem), defaultdict(list)
        for job in problem.jobs:
            if family := capacity.family_of(job, sheet_centers):
                families[family].append(job)
        self.sheets: list[SheetChoice] = []
        self.places: dict[str, list[tuple[SheetChoice, IntVar]]] = defaultdict(list)  # by job
        for family, jobs in families.items():
            first = len(self.sheets)
            for index in range(len(jobs)):
                poll()
                self.sheets.append(self._sheet(family, jobs[index:]))
            self._bound_sheet_count(family, self.sheets[first:])
        for places in self.places.values():
            model.add_exactly_one(is_on for _, is_on in places)

        areas = {kind.id: round(kind.area_mm2 * AREA_UNITS_PER_MM2) for kind in problem.sheet_types}
        chosen = [(name, is_chosen) for sheet in self.sheets for name, is_chosen in sheet.types.items()]
        unit = math.gcd(*(areas[name] for name, _ in chosen)) or 1  # with one type, the area counts sheets
        self._areas = {name: area // unit for name, area in areas.items()}
        self.area = LinearExpr.sum([self._areas[name] * is_chosen for name, is_chosen in chosen])
        self.largest_area = sum(max(self._areas[name] for name in sheet.types) for sheet in self.sheets)

    def _sheet(self, family: capacity.Family, jobs: list[Job]) -> SheetChoice:
        model = self._model
        types = [
            kind for kind in capacity.types_for(family, self._problem.sheet_types) if capacity.lot_fits(jobs[0], kind)
        ]
        room = max(map(capacity.capacity_units, types)) - capacity.lot_units(jobs[0])
        jobs = [jobs[0], *(job for job in jobs[1:] if capacity.lot_units(job) <= room)]
        members = [(job, model.new_bool_var("")) for job in jobs]
        sheet = SheetChoice(jobs[0], len(family.sheet_route), members, {k.id: model.new_bool_var("") for k in types})
        model.add_exactly_one([~sheet.used, *sheet.types.values()])
        for job, is_on in members:
            model.add_implication(is_on, sheet.used)
            self.places[job.id].append((sheet, is_on))
        unit = math.gcd(*map(capacity.lot_units, jobs)) or 1
        load = LinearExpr.sum([capacity.lot_units(job) // unit * is_on for job, is_on in members])
        for kind in types:
            model.add(load <= capacity.capacity_units(kind) // unit).only_enforce_if(sheet.types[kind.id])
            too_long = [~is_on for job, is_on in members if not capacity.part_fits(job, kind)]
            model.add_bool_and(too_long).only_enforce_if(sheet.types[kind.id])
        return sheet

    def _bound_sheet_count(self, family: capacity.Family, sheets: list[SheetChoice]) -> None:
        """Implied, but it lets the solver see at once that a cap is too low."""
        largest = max(map(capacity.capacity_units, capacity.types_for(family, self._problem.sheet_types)))
        load = sum(capacity.lot_units(sheet.leader) for sheet in sheets)
        self._model.add(LinearExpr.sum([sheet.used for sheet in sheets]) >= -(-load // largest))

    def area_of(self, schedule: Schedule) -> int:
        return sum(self._areas[sheet.sheet_type_id] for sheet in schedule.sheets)
