"""The sheetshop solver as a plain library: `solve(problem, options, on_progress) -> Result`.

The names listed here are its public surface. Its modules are not.
"""

from sheetshop_solver.algorithms.control import Control
from sheetshop_solver.checker import Evaluation, IllegalScheduleError, check, evaluate
from sheetshop_solver.model.faults import Fault, InvalidInputError
from sheetshop_solver.model.options import Algorithm, Objective, Options
from sheetshop_solver.model.problem import (
    Calendar,
    Changeover,
    Closure,
    Fixed,
    Job,
    Machine,
    Nesting,
    Operation,
    Problem,
    SheetType,
    Shift,
    WorkCenter,
)
from sheetshop_solver.model.report import Delay, JobReport, MachineReport, MaterialNeed, Movement, Report
from sheetshop_solver.model.result import Bounds, Infeasibility, Progress, Result, StopReason
from sheetshop_solver.model.schedule import Metrics, Part, Placement, Proof, Rectangle, Schedule, Sheet, Task, Violation
from sheetshop_solver.replanning.replay import replay
from sheetshop_solver.runs.solve import solve, warm_up
from sheetshop_solver.validation import Validation, validate

__all__ = [
    "Algorithm",
    "Bounds",
    "Calendar",
    "Changeover",
    "Closure",
    "Control",
    "Delay",
    "Evaluation",
    "Fault",
    "Fixed",
    "IllegalScheduleError",
    "Infeasibility",
    "InvalidInputError",
    "Job",
    "JobReport",
    "Machine",
    "MachineReport",
    "MaterialNeed",
    "Metrics",
    "Movement",
    "Nesting",
    "Objective",
    "Operation",
    "Options",
    "Part",
    "Placement",
    "Problem",
    "Progress",
    "Proof",
    "Rectangle",
    "Report",
    "Result",
    "Schedule",
    "Sheet",
    "SheetType",
    "Shift",
    "StopReason",
    "Task",
    "Validation",
    "Violation",
    "WorkCenter",
    "check",
    "evaluate",
    "replay",
    "solve",
    "validate",
    "warm_up",
]
