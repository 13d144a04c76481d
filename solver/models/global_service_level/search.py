"""The search for the best plan with a given set of rules."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.engine import Budget, InfeasibleError
from solver.models.global_service_level.curves import Curves
from solver.models.global_service_level.descent import Descent, Point
from solver.models.global_service_level.proof import is_provable, solve_exactly
from solver.models.global_service_level.relaxation import relaxed
from solver.models.global_service_level.rounding import rounded
from solver.models.global_service_level.setting import Setting
from solver.problem.faults import SolveError

_ROUNDS = 12
_TIGHTENINGS = 10
_FAILED_LEAPS = 25
# Whole agents that cost this much more than split ones are worth a wider search.
_POOR_ROUNDING = 0.003


@dataclass(frozen=True)
class Candidate:
    """A plan in whole agents, judged on the true curve."""

    setting: Setting
    values: Floats
    cost: float
    overall: Floats
    """The overall service level of each outcome."""

    @classmethod
    def of(cls, setting: Setting, values: Floats) -> "Candidate":
        levels = setting.outcomes.true_levels(ints(values[setting.roster.staffing]))
        return cls(setting, values, setting.cost.at(values), setting.outcomes.overall(levels))

    @property
    def shortfall(self) -> float:
        return self.setting.outcomes.shortfall(self.overall, self.setting.target)

    @property
    def keeps_the_limit(self) -> bool:
        return self.shortfall <= self.setting.limit + 1e-13

    @property
    def staffing(self) -> Ints:
        """By band and interval."""
        return ints(self.values[self.setting.roster.staffing[self.setting.rule_of]])


class Search:
    """Finds the least cost within the limit or, if not `limited`, the least shortfall."""

    def __init__(self, setting: Setting, curves: Curves, limited: bool = True, margin: float = 0) -> None:
        self.setting, self.curves, self.limit = setting, curves, setting.limit if limited else None
        self.margin = margin
        """What is added to the target so that a plan made on `curves` keeps the limit on the true ones."""
        self.point: Point | None = None
        self.best: Candidate | None = None
        self.bound: float | None = None

    @property
    def descent(self) -> Descent:
        return Descent(self.setting, self.curves, self.setting.target + self.margin, self.limit)

    def objective(self, plan: Candidate) -> float:
        return plan.shortfall if self.limit is None else plan.cost

    def offer(self, plan: Candidate) -> None:
        allowed = self.limit is None or plan.keeps_the_limit
        if allowed and (self.best is None or self.objective(plan) < self.objective(self.best)):
            self.best = plan

    def start_from(self, anchors: list[Ints], budget: Budget) -> None:
        """Descend from each anchor, and make a plan of the best point."""
        descending = budget.share(0.5)
        for anchor in anchors:
            self._descend(anchor, descending if self.point else budget.share(0.7), _ROUNDS)
        self._settle(budget)

    def finish(self, true_curves: Curves | None, budget: Budget) -> None:
        """Improve the plan. With curves that are nowhere below the true ones, prove a bound too."""
        if self.best is None:
            return
        setting, settled = self.setting, self.point
        provable = true_curves is self.curves and is_provable(setting, self.curves)
        known = ints(self.best.values[setting.cells])
        relaxation = true_curves and relaxed(setting, true_curves, known, self.limit, budget.share(0.5))
        self.bound = relaxation.bound if relaxation else None
        if budget.proves(self.objective(self.best), self.bound):
            return
        improving = budget.share(0.3 if provable else 0.7)
        for anchor in relaxation.anchors if relaxation else []:
            self._descend(anchor, improving.share(0.25), _ROUNDS)
        self._leap(improving)
        if self.point is not settled:
            self._settle(budget.share(0.2 if provable else 0.7))
        if provable and relaxation:
            with suppress(SolveError, InfeasibleError):
                room, values = self.objective(self.best) - relaxation.bound, self.best.values
                if found := solve_exactly(setting, self.curves, self.limit, relaxation, values, room, budget):
                    self.offer(Candidate.of(setting, found.values[: len(values)]))
                    self.bound = max(relaxation.bound, found.bound or 0)
                    return
        if self.point and self.objective(self.best) > self.point.merit * (1 + _POOR_ROUNDING):
            self._settle(budget.share(0.8), nearby=False)

    def _descend(self, anchor: Ints, budget: Budget, rounds: int) -> bool:
        point = self.descent.run(anchor, budget, rounds)
        if better := point is not None and point.beats(self.point):
            self.point = point
        return better

    def _leap(self, budget: Budget) -> None:
        """Try leaps in batches of falling size, and then one by one, until none helps."""
        while self.point and budget.seconds_left:
            anchor, (cells, levels) = self.point.anchor, self.descent.leaps(self.point)
            batches = [slice(len(cells) >> halvings) for halvings in range(len(cells).bit_length() - 1)]
            batches += [slice(each, each + 1) for each in range(len(cells))]
            for batch in batches[:_FAILED_LEAPS]:
                leapt = anchor.copy()
                leapt[cells[batch]] = levels[batch]
                if budget.seconds_left and self._descend(leapt, budget, _ROUNDS):
                    break
            else:
                return

    def _settle(self, budget: Budget, nearby: bool = True) -> None:
        """Round the point, and move the margin by Newton's method until the true limit is just kept."""
        setting, point, overshoot = self.setting, self.point, 1.1
        for _ in range(_TIGHTENINGS):
            if point is None or (values := rounded(setting, point, budget.share(0.7), nearby)) is None:
                return
            plan = Candidate.of(setting, values)
            self.offer(plan)
            if self.limit is None:
                return
            chance_short = float(setting.outcomes.chance @ (plan.overall < setting.target))
            step = (plan.shortfall - self.limit) / max(chance_short, 1e-12)
            if plan.keeps_the_limit:
                self.point = point
                if not self.margin or step > -2e-3:
                    return
                self.margin, overshoot = max(self.margin + max(0.7 * step, -self.margin / 2), 0), 1.1
            else:
                self.margin, overshoot = self.margin + overshoot * step + 1e-6, 1.6 * overshoot
            anchor = ints(values[setting.cells])
            point = self.descent.run(anchor, budget.share(0.5), 3)
            point = point or self.descent.run(np.maximum(anchor, setting.top), budget.share(0.5), _ROUNDS)
