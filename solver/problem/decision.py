"""Counted calls, and the change that they call for."""

from typing import Annotated

from solver.problem.base import Calls, Frozen
from solver.problem.forecast import PER_INTERVAL
from solver.problem.result import Caution
from solver.problem.schedule import Adjustment


class Counts(Frozen):
    """The calls counted so far."""

    calls: Annotated[list[Calls | None], PER_INTERVAL]
    """Offered calls in each interval, from the forecast's first on. Null marks a missing count."""


class Decision(Adjustment):
    """The change to make, given the calls counted."""

    busyness: float
    """The estimated busyness: how the counted calls compare with the forecast at busyness 1."""
    warnings: list[Caution] = []
    """What to know before acting on the decision."""
