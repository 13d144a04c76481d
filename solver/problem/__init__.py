"""Frozen inputs and results. The web service uses them as its bodies."""

from solver.problem.base import Frozen, Progress
from solver.problem.calculator import StaffingAnswer, StaffingQuestion
from solver.problem.decision import Counts, Decision
from solver.problem.faults import SolveError
from solver.problem.forecast import Forecast
from solver.problem.problem import PlanningChoices, Problem
from solver.problem.result import Result
from solver.problem.shifts import ShiftCatalog

__all__ = [
    "Counts",
    "Decision",
    "Forecast",
    "Frozen",
    "PlanningChoices",
    "Problem",
    "Progress",
    "Result",
    "ShiftCatalog",
    "SolveError",
    "StaffingAnswer",
    "StaffingQuestion",
]
