"""The sheetshop solver as a plain library: `solve(problem, options, on_progress) -> Result`.

The names listed here are its public surface. Its modules are not.
"""

from sheetshop_solver.checker import IllegalScheduleError, check
from sheetshop_solver.control import Control
from sheetshop_solver.faults import Fault, InvalidInputError
from sheetshop_solver.model import Changeover, Job, Machine, Operation, Problem, SheetType, WorkCenter
from sheetshop_solver.options import Algorithm, Objective, Options
from sheetshop_solver.result import Progress, Result, StopReason
from sheetshop_solver.schedule import Metrics, Part, Schedule, Sheet, Task
from sheetshop_solver.solving import solve, warm_up
from sheetshop_solver.validation import Validation, validate

__all__ = [
    "Algorithm",
    "Changeover",
    "Control",
    "Fault",
    "IllegalScheduleError",
    "InvalidInputError",
    "Job",
    "Machine",
    "Metrics",
    "Objective",
    "Operation",
    "Options",
    "Part",
    "Problem",
    "Progress",
    "Result",
    "Schedule",
    "Sheet",
    "SheetType",
    "StopReason",
    "Task",
    "Validation",
    "WorkCenter",
    "check",
    "solve",
    "validate",
    "warm_up",
]
