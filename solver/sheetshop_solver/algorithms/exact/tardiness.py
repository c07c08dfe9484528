"""The model's objective: weighted tardiness, in whole units."""

import math
from fractions import Fraction

from ortools.sat.python.cp_model import CpModel, LinearExpr

from sheetshop_solver.algorithms.exact.sequences import Sequencing
from sheetshop_solver.model.problem import Problem

LARGEST_VALUE = 2**52  # the solver reports its bound as a double


class Tardiness:
    """Weights such as 0.1 and 1/3 are scaled exactly. Others are rounded down, so that a bound stays a bound."""

    def __init__(self, model: CpModel, problem: Problem, sequencing: Sequencing) -> None:
        # The time by which a job is overdue at the start is the same in every schedule, so the model leaves it out.
        dues = [(job, job.due_time - problem.start_time) for job in problem.jobs if job.due_time is not None]
        self._overdue = math.fsum(job.weight * -due for job, due in dues if due < 0)
        dues = [(job, max(0, due)) for job, due in dues if job.weight and due < sequencing.horizon]
        weights = [_simple_fraction(job.weight) for job, _ in dues]
        worst = sum(weights) * sequencing.horizon
        self._scale = Fraction(math.lcm(*(weight.denominator for weight in weights)))
        if self._scale * worst > LARGEST_VALUE:
            self._scale = LARGEST_VALUE / Fraction(worst)
        terms = []
        for (job, due), weight in zip(dues, weights, strict=True):
            delay = model.new_int_var(0, sequencing.horizon - due, "")
            model.add_max_equality(delay, [0, sequencing.completions[job.id] - due])
            terms.append(math.floor(weight * self._scale) * delay)
        self.units = LinearExpr.sum(terms)

    def seconds(self, units: float) -> float:
        return self._overdue + float(Fraction(max(0.0, units)) / self._scale)


def _simple_fraction(value: float) -> Fraction:
    simple = Fraction(value).limit_denominator(10**9)
    return simple if float(simple) == value else Fraction(value)
