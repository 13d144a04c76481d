"""The cheapest plan within a limit on expected shortfall: (5.5), (5.14), (5.18) and (6.33) in the thesis.

    minimise    Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr)
    subject to  Σ_l p_l Σ_k P(k | l) Σ_i E(r_li − n_ki)⁺ ≤ M    for every p in the ambiguity set

The thesis dualises the set. Here a plan's worst distribution is added as one row, until the plan
keeps to the limit under its own worst distribution. A few rounds do that, most of them on the relaxation.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Floats, floats, ints, round_up
from solver.demand.bands import Bands, bands_for
from solver.demand.busyness_outcomes import BusynessClasses
from solver.demand.scenarios import Scenarios
from solver.engine import (
    Budget,
    InfeasibleError,
    Linear,
    Program,
    Solution,
    out_of_time,
    solve_linear,
    solve_whole,
)
from solver.evaluation.expected import mean_shortfall, shortfall_by_scenario
from solver.evaluation.limit_test import limit_in_hours
from solver.models.blocks.ambiguity import worst_probabilities
from solver.models.blocks.layout import Layout
from solver.models.blocks.listing import read_schedule
from solver.models.blocks.policy import policy_from, read_policy, shared_rules
from solver.models.blocks.shortfall import Shortfall
from solver.models.blocks.stages import with_a_rough_plan
from solver.models.blocks.workforce import Workforce
from solver.models.draft import Draft, staffing_cost
from solver.problem.faults import SolveError
from solver.problem.models import ShortfallLimit
from solver.problem.result import WorstDistribution

# Limit rows are scaled to this size, which makes the engines' absolute tolerance negligible.
_ROW_SIZE = 1e4
_TOLERANCE = 1e-9
_FIRST_REACH = 10.0
# SCIP proves programs with up to this many staffing variables several times sooner than HiGHS.
_SCIP_CELLS = 300


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    bands, layout = bands_for(scenarios), Layout.of(scenarios.problem, int(scenarios.required.max()))
    whole, rough = (partial(each, layout, bands) for each in (_with_every_rule, _with_one_rule))
    return with_a_rough_plan(layout, bands.count, whole, rough, budget)


def _with_every_rule(layout: Layout, bands: Bands, budget: Budget) -> tuple[Draft, float]:
    search = _Search(layout, bands)
    try:
        solution = search.run(budget)
    except InfeasibleError:
        raise search.why_infeasible(budget) from None
    workforce, values = search.workforce, solution.values
    draft = Draft(
        bands.scenarios,
        read_schedule(workforce, values),
        read_policy(workforce, values, bands),
        staffing_cost,
        solution.bound,
        worst_distribution=search.worst_for(values) if search.ambiguity else None,
    )
    return draft, solution.objective


def _with_one_rule(layout: Layout, bands: Bands, budget: Budget) -> tuple[Draft, float]:
    """The limit ties the bands together, so their rules cannot be found one by one."""
    draft, cost = _with_every_rule(layout, Bands(bands.scenarios, floats([])), budget.share(0.5))
    assert draft.policy is not None
    policy = policy_from([draft.policy.rules[0].adjustment] * bands.count, bands)
    return replace(draft, policy=policy, bound=None, warnings=[shared_rules(1, bands.count)]), cost


class _Search:
    def __init__(self, layout: Layout, bands: Bands) -> None:
        self.layout, self.bands, self.scenarios = layout, bands, bands.scenarios
        problem, required = self.scenarios.problem, self.scenarios.required
        assert isinstance(problem.model, ShortfallLimit)
        self.ambiguity, self.classes = problem.model.ambiguity, BusynessClasses.of(self.scenarios)
        self.hours = np.full(required.shape[-1], self.layout.timeline.interval_hours)
        self.limit = limit_in_hours(problem.model, self.scenarios)
        self.program = Program(lean=self.layout.is_plain and problem.update is None)
        self.held: list[Floats] = []
        self.workforce = Workforce(self.program, self.layout, bands.count)
        self.shortfall = Shortfall(self.program, self.workforce, self.scenarios, bands.likelihood)
        self.unlimited = self.program.copy()
        self.program.minimise(self.workforce.cost(bands.probabilities))

    def run(self, budget: Budget) -> Solution:
        if self.limit == 0:
            self.program.upper[self.shortfall.missing] = 0
            return solve_whole(self.program, budget)
        self._hold_limit_under(self.classes.probabilities)
        relaxed = solve_linear(self.program, budget)
        while self._add_worst(relaxed.values, slack=1e-4):
            relaxed = solve_linear(self.program, budget)
        try:
            return self._near(relaxed, budget.share(0.9))
        except SolveError:
            return self._rounded_up(relaxed, budget.at_least(10))

    def _near(self, relaxed: Solution, budget: Budget) -> Solution:
        """Solve near the relaxation, and look further or add a row whenever the plan breaks the limit."""
        reach = _FIRST_REACH
        while True:
            program = self.shortfall.near(self.program, relaxed.values, reach)
            small = len(self.shortfall.staffing) <= _SCIP_CELLS and budget.engine == "auto"
            solution = solve_whole(program, replace(budget, engine="scip") if small else budget)
            moved = np.abs(solution.values - relaxed.values)[self.shortfall.staffing].max()
            kept = self.worst_for(solution.values).shortfall_agent_hours <= self._allowed(_TOLERANCE)
            if kept or not (self._add_worst(solution.values, _TOLERANCE) or moved > reach):
                return replace(solution, bound=max(solution.bound or 0, relaxed.bound or 0))
            reach = max(reach, 2 * moved if moved > reach else 0)

    def _rounded_up(self, relaxed: Solution, budget: Budget) -> Solution:
        """For when time has run out: more agents than the relaxation has cannot fall shorter."""
        while self._add_worst(relaxed.values, _TOLERANCE):
            relaxed = solve_linear(self.program, budget)
        program, staffing = self.unlimited.copy(), self.shortfall.staffing
        program.lower[staffing] = round_up(relaxed.values[staffing])
        program.minimise(self.program.objective)
        try:
            return replace(solve_whole(program, replace(budget, gap=0.01)), bound=relaxed.bound)
        except InfeasibleError:
            raise out_of_time() from None

    def _allowed(self, slack: float) -> float:
        return self.limit * (1 + slack) + 1e-9

    def worst_for(self, values: Floats) -> WorstDistribution:
        staffing = values[self.workforce.staffing]
        by_scenario = shortfall_by_scenario(self.scenarios, self.bands.likelihood, staffing, self.hours)
        shortfall, worst = self.classes.means(self.scenarios, by_scenario), self.classes.probabilities
        if self.ambiguity:
            worst = worst_probabilities(self.ambiguity, worst, shortfall)
        return WorstDistribution(
            values=self.classes.values.tolist(),
            probabilities=worst.tolist(),
            shortfall_agent_hours=float(worst @ shortfall),
        )

    def why_infeasible(self, budget: Budget) -> SolveError:
        self.unlimited.minimise(self._expected_under(self.classes.probabilities))
        values = solve_whole(self.unlimited, budget.at_least(5)).values
        short = mean_shortfall(self.bands, ints(values[self.workforce.staffing]))[0]
        intervals = np.flatnonzero(short > 1e-3 * short.max())
        cause = "the limits cap staffing" if self.layout.reachable[intervals].any() else "no shift is on duty"
        return SolveError(
            "infeasible",
            f"The limit of {self.limit:.6g} agent-hours of shortfall cannot be kept: {cause} from "
            f"{self.layout.timeline.spans(intervals.tolist())}, which leaves "
            f"{self.worst_for(values).shortfall_agent_hours:.6g}. Raise max_shortfall_agent_hours or "
            "max_shortfall_share, add shifts for those times, or ease the limits.",
        )

    def _add_worst(self, values: Floats, slack: float) -> bool:
        """Add a row if the plan breaks the limit under a worst distribution that has none yet."""
        worst = self.worst_for(values)
        probabilities = np.array(worst.probabilities)
        known = any(np.allclose(probabilities, each, rtol=1e-9, atol=1e-14) for each in self.held)
        if known or worst.shortfall_agent_hours <= self._allowed(slack):
            return False
        self._hold_limit_under(probabilities)
        return True

    def _hold_limit_under(self, probabilities: Floats) -> None:
        self.held.append(probabilities)
        scale = _ROW_SIZE / max(self.limit, 1e-4)
        self.program.at_most(self._expected_under(probabilities) * scale, self.limit * scale)

    def _expected_under(self, probabilities: Floats) -> Linear:
        joint = self.classes.spread(self.scenarios, probabilities)[:, None] * self.bands.likelihood
        return self.shortfall.priced(joint, self.hours)
