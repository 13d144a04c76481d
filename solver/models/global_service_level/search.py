"""The search for the best plan with a given set of rules."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.engine import Budget, InfeasibleError
from solver.models.global_service_level.base_program import Setting
from solver.models.global_service_level.curves import Curves
from solver.models.global_service_level.descent import Descent, Point
from solver.models.global_service_level.perturbations import shakes
from solver.models.global_service_level.proof import is_provable, outlines, solve_outlined, steps
from solver.models.global_service_level.relaxation import Relaxed, relaxed
from solver.models.global_service_level.rounding import covered, is_close, rounded
from solver.problem.faults import SolveError

_ROUNDS = 12
_TIGHTENINGS = 10
_SLACK = 2e-3
# Shakes in a row that may fail, for each unit of relative gap that is left.
_PATIENCE, _MOST_FAILURES = 8_000, 400
# Whole agents that cost this much more than split ones are worth a wider search.
_POOR_ROUNDING = 1.003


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
        levels = setting.outcomes.true_levels(ints(values[setting.workforce.staffing]))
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
        return ints(self.values[self.setting.workforce.staffing[self.setting.rule_of]])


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

    def start_from(self, anchors: list[Ints], budget: Budget, rounds: int = _ROUNDS) -> None:
        """Descend from the first anchor that serves enough days, and make a plan of it."""
        descending = budget.share(0.7)
        if any(self._descend(anchor, descending, rounds) for anchor in anchors):
            self._settle(budget)

    def finish(self, anchors: list[Ints], flattering: Curves | None, budget: Budget) -> None:
        """Improve the plan. With curves that are nowhere below the true ones, prove a bound too."""
        assert self.best is not None
        setting, known = self.setting, ints(self.best.values[self.setting.cells])
        relaxation = flattering and relaxed(setting, flattering, known, self.limit, budget.share(0.5))
        self.bound = relaxation.bound if relaxation else None
        anchors = [known, *(relaxation.anchors if relaxation else []), *anchors]
        if relaxation and is_provable(setting, self.curves):
            self._improve(anchors, budget.share(0.25))
            with suppress(SolveError, InfeasibleError):
                self._prove(relaxation, budget)
        else:
            self._improve(anchors, budget)
        poor = self.point and self.objective(self.best) > self.point.merit * _POOR_ROUNDING
        if poor and not self._is_proven(budget):
            self._settle(budget.share(0.8), nearby=False)

    def _improve(self, anchors: list[Ints], budget: Budget) -> None:
        """Descend from these anchors, and then from shakes of the best point until too many have failed."""
        if self._is_proven(budget):
            return
        settled, trying, generator = self.point, budget.share(0.8), np.random.default_rng(budget.seed)
        for anchor in anchors:
            self._descend(anchor, trying)
        patience = min(int(_PATIENCE * self._gap), _MOST_FAILURES)
        while self.point:
            tries = islice(shakes(self.setting, self.curves, self.point, generator), patience)
            if not any(
                self._descend(each, trying) for each in takewhile(lambda _: trying.seconds_left, tries)
            ):
                break
        if self.point is not settled:
            self._settle(budget)

    @property
    def _gap(self) -> float:
        """By the bound if there is one. Small problems count for less: their proof is quick."""
        assert self.best is not None
        gap = 1 - self.bound / self.objective(self.best) if self.bound else 0.01
        return gap * min(float((self.setting.top - self.setting.floor).sum()) / 2_000, 1) ** 2

    def _is_proven(self, budget: Budget) -> bool:
        return self.best is not None and budget.proves(self.objective(self.best), self.bound)

    def _prove(self, relaxation: Relaxed, budget: Budget) -> None:
        """Solve on ever closer outlines. What each round finds is the anchor of a true plan."""
        assert self.best is not None
        setting, plans = self.setting, [self.best.values]
        for step in steps(setting):
            if self._is_proven(budget):
                return
            room, known = self.objective(self.best) - relaxation.bound, self.best.values
            outlined = outlines(setting, self.curves, relaxation, room, [*plans, known], step.tolerance)
            found = outlined and solve_outlined(
                setting, outlined, step, self.limit, known, budget.share(0.96)
            )
            if not found:
                return
            self.bound = max(self.bound or 0, found.bound or 0)
            plans.append(found.values[: len(self.best.values)])
            if step.whole_agents:
                self.offer(Candidate.of(setting, np.round(plans[-1])))
            if self._descend(ints(np.round(plans[-1][setting.cells])), budget):
                self._settle(budget)

    def _descend(self, anchor: Ints, budget: Budget, rounds: int = _ROUNDS) -> bool:
        point = self.descent.run(anchor, budget, rounds, rival=self.point) if budget.seconds_left else None
        if better := point is not None and point.beats(self.point):
            self.point = point
        return better

    def _settle(self, budget: Budget, nearby: bool = True) -> None:
        """Make a plan of the best point."""
        margin, point = self.margin, self.point
        self._tighten(budget, nearby)
        if self.curves.exact:  # Then only this rounding needed a margin.
            self.margin, self.point = margin, point

    def _tighten(self, budget: Budget, nearby: bool) -> None:
        """Round the point, and move the margin by Newton's method until the true limit is just kept."""
        setting, outcomes, point, failures = self.setting, self.setting.outcomes, self.point, 0
        for _ in range(_TIGHTENINGS):
            if point is None:
                return
            values = covered(setting, point, budget.share(0.5))
            if values is None or not is_close(point, values, setting, budget):
                if values is not None and self.best is None:
                    self.offer(Candidate.of(setting, values))
                closer = rounded(setting, point, budget.share(0.5 if nearby else 0.9), nearby)
                if (values := values if closer is None else closer) is None:
                    return
            plan, anchor = Candidate.of(setting, values), ints(values[setting.cells])
            self.offer(plan)
            if self.limit is None:
                return
            slope = max(float(outcomes.chance @ (plan.overall < setting.target)), 1e-12)
            if plan.keeps_the_limit:
                self.point, slack = point, min((self.limit - plan.shortfall) / slope, self.margin)
                if slack < _SLACK:
                    return
                self.margin, failures = self.margin - 0.6 * slack, 0
            else:
                # What the curves themselves show is put right by the next descent, and needs no margin.
                overall = outcomes.overall(outcomes.levels(self.curves, anchor[setting.cell_of]))
                seen = max(outcomes.shortfall(overall, setting.target + self.margin), self.limit)
                self.margin += max(plan.shortfall - seen, 0) / slope * 1.3**failures + 1e-4 * 2.5**failures
                failures += 1
            point = self.descent.run(anchor, budget.share(0.5), 3)
            point = point or self.descent.run(np.maximum(anchor, setting.top), budget.share(0.5), _ROUNDS)
