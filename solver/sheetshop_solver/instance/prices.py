"""What sheets and machines cost. The checker has its own reading."""

from sheetshop_solver.model.problem import Job, Problem, SheetType

MM3_PER_M3 = 1e9


class Prices:
    def __init__(self, problem: Problem) -> None:
        self._per_m3 = {one.id: one.price_per_kg * one.density_kg_m3 for one in problem.materials}
        self.rates = {  # by machine, for those that have one: what a second costs
            machine.id: machine.cost_per_hour / 3600
            for center in problem.work_centers
            for machine in center.machines
            if machine.cost_per_hour
        }
        self.are_given = bool(self.rates or any(self._per_m3.values()) or any(k.price for k in problem.sheet_types))

    def of_sheet(self, kind: SheetType, job: Job) -> float:
        """A type may serve any material and thickness, so it takes those of a job on it."""
        if kind.price is not None:
            return kind.price
        return kind.area_mm2 * job.thickness_mm / MM3_PER_M3 * self._per_m3.get(job.material, 0.0)
