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
    Delivery,
    Fixed,
    Job,
    Machine,
    Material,
    Need,
    Nesting,
    Opening,
    Operation,
    Problem,
    Resource,
    SheetType,
    Shift,
    WorkCenter,
)
from sheetshop_solver.model.report import (
    Change,
    Delay,
    Harm,
    JobReport,
    MachineReport,
    MaterialNeed,
    Movement,
    Quote,
    Report,
    ResourceReport,
)
from sheetshop_solver.model.result import Bounds, Infeasibility, Note, Progress, Result, StopReason
from sheetshop_solver.model.schedule import Metrics, Part, Placement, Proof, Rectangle, Schedule, Sheet, Task, Violation
from sheetshop_solver.model.shape import Contour, Hole, Point, Shape, Vertex
from sheetshop_solver.replanning.freeze import Frozen, freeze
from sheetshop_solver.runs.solve import solve, warm_up
from sheetshop_solver.simulation.disturbances import Disturbances
from sheetshop_solver.simulation.policies import Comparison, Outcome, Policy, compare_policies
from sheetshop_solver.simulation.replay import replay
from sheetshop_solver.simulation.risk import JobRisk, Risk, assess_risk
from sheetshop_solver.validation import Validation, validate

__all__ = [
    "Algorithm",
    "Bounds",
    "Calendar",
    "Change",
    "Changeover",
    "Closure",
    "Comparison",
    "Contour",
    "Control",
    "Delay",
    "Delivery",
    "Disturbances",
    "Evaluation",
    "Fault",
    "Fixed",
    "Frozen",
    "Harm",
    "Hole",
    "IllegalScheduleError",
    "Infeasibility",
    "InvalidInputError",
    "Job",
    "JobReport",
    "JobRisk",
    "Machine",
    "MachineReport",
    "Material",
    "MaterialNeed",
    "Metrics",
    "Movement",
    "Need",
    "Nesting",
    "Note",
    "Objective",
    "Opening",
    "Operation",
    "Options",
    "Outcome",
    "Part",
    "Placement",
    "Point",
    "Policy",
    "Problem",
    "Progress",
    "Proof",
    "Quote",
    "Rectangle",
    "Report",
    "Resource",
    "ResourceReport",
    "Result",
    "Risk",
    "Schedule",
    "Shape",
    "Sheet",
    "SheetType",
    "Shift",
    "StopReason",
    "Task",
    "Validation",
    "Vertex",
    "Violation",
    "WorkCenter",
    "assess_risk",
    "check",
    "compare_policies",
    "evaluate",
    "freeze",
    "replay",
    "solve",
    "validate",
    "warm_up",
]
