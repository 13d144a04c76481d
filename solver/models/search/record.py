"""The best plan so far, and its bound."""

import math

from solver.engine import Budget, out_of_time
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions


class Record:
    def __init__(self, costs: Costs, budget: Budget) -> None:
        self._costs, self._budget = costs, budget
        self._best: Decisions | None = None
        self.cost = math.inf
        self.bound: float | None = None
        self.is_quiet = False
        """Whether it is only a step on the way, whose costs are not the solve's progress."""

    @property
    def has_a_plan(self) -> bool:
        return self._best is not None

    @property
    def best(self) -> Decisions:
        if self._best is None:
            raise out_of_time()
        return self._best

    @property
    def is_proven(self) -> bool:
        return self.has_a_plan and self._budget.proves(self.cost, self.bound)

    @property
    def is_done(self) -> bool:
        return self.is_proven or not self._budget.seconds_left

    def offer(self, decisions: Decisions) -> None:
        """Of plans that cost the same, the later is kept: later steps make plans tidier."""
        cost = self._costs.total(decisions)
        if cost <= self.cost + 1e-10 * abs(cost):
            self._best, self.cost = decisions, cost
            self._report()

    def raise_bound(self, bound: float | None) -> None:
        if bound is not None and (self.bound is None or bound > self.bound):
            self.bound = bound
            self._report()

    def _report(self) -> None:
        if self.has_a_plan and not self.is_quiet:
            self._budget.log.note(self.cost, self.bound)
