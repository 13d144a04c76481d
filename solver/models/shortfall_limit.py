"""The cheapest plan within a limit on expected shortfall: (5.5), (5.14), (5.18) and (6.33) in the thesis.

    minimise    Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr)
    subject to  Σ_l p_l Σ_k P(k | l) Σ_i E(r_li − n_ki)⁺ ≤ M    for every p in the ambiguity set

The thesis dualises the set. Here a plan's worst distribution is added as one row, until the plan
keeps to the limit under its own worst distribution. A few rounds do that, most of them on the relaxation.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, round_up
from solver.demand.bands import daily_bands
from solver.demand.busyness_outcomes import BusynessOutcomes
from solver.demand.scenarios import Scenarios
from solver.engine import Budget, InfeasibleError, Linear, Solution, out_of_time, solve_linear, solve_whole
from solver.evaluation.limit_test import limit_in_hours
from solver.models.blocks.ambiguity import worst_probabilities
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Layout
from solver.models.blocks.priced_program import Detail, PricedProgram
from solver.models.draft import Draft, staffing_cost
from solver.models.search.own_breaks import with_own_breaks_placed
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
    layout, bands = Layout.of(scenarios.problem, int(scenarios.required.max())), daily_bands(scenarios)
    hours = np.full(layout.timeline.intervals, layout.timeline.interval_hours)
    costs = Costs.in_bands(layout, scenarios, hours, bands)
    search = _Search(costs)
    try:
        solution = search.run(budget)
    except InfeasibleError:
        raise search.why_infeasible(budget) from None
    plan = with_own_breaks_placed(
        layout, search.whole.read(solution.values), costs.unchanged, budget.with_grace()
    )
    draft = Draft.of(scenarios, layout, plan, bands, staffing_cost, solution.bound)
    return replace(draft, worst_distribution=search.worst_for(solution.values) if search.ambiguity else None)


class _Search:
    def __init__(self, costs: Costs) -> None:
        self.layout, self.scenarios = costs.layout, costs.scenarios
        problem = self.scenarios.problem
        assert isinstance(problem.model, ShortfallLimit)
        self.ambiguity, self.classes = problem.model.ambiguity, BusynessOutcomes.of(self.scenarios)
        self.limit = limit_in_hours(problem.model, self.scenarios)
        self.whole = PricedProgram(costs, Detail())
        self.whole.let_hours_rise()
        self.whole.program.asks_for_agents = True
        self.program, self.unlimited = self.whole.program, self.whole.program.copy()
        self.program.minimise(self.whole.pay())
        self.staffing = np.concatenate([each.staffing for each in self.whole.shortfalls])
        self.held: list[Floats] = []

    def run(self, budget: Budget) -> Solution:
        if self.limit == 0:
            for shortfall in self.whole.shortfalls:
                self.program.upper[shortfall.missing] = 0
            return solve_whole(self.program, budget)
        self._hold_limit_under(self.classes.probabilities)
        relaxed = solve_linear(self.program, budget)
        while self._add_worst(relaxed.values, slack=1e-4):
            relaxed = solve_linear(self.program, budget)
        try:
            return self._near(relaxed, budget.share(0.9))
        except SolveError:
            return self._rounded_up(relaxed, budget.with_grace())

    def _near(self, relaxed: Solution, budget: Budget) -> Solution:
        """Solve near the relaxation, and look further or add a row whenever the plan breaks the limit."""
        reach = _FIRST_REACH
        while True:
            program = self.program.copy()
            for shortfall in self.whole.shortfalls:
                shortfall.relax_beyond(program, relaxed.values, reach)
            small = len(self.staffing) <= _SCIP_CELLS and budget.engine == "auto"
            solution = solve_whole(program, replace(budget, engine="scip") if small else budget)
            moved = np.abs(solution.values - relaxed.values)[self.staffing].max()
            kept = self.worst_for(solution.values).shortfall_agent_hours <= self._allowed(_TOLERANCE)
            if kept or not (self._add_worst(solution.values, _TOLERANCE) or moved > reach):
                return replace(solution, bound=max(solution.bound or 0, relaxed.bound or 0))
            reach = max(reach, 2 * moved if moved > reach else 0)

    def _rounded_up(self, relaxed: Solution, budget: Budget) -> Solution:
        """For when time has run out: more agents than the relaxation has cannot fall shorter."""
        while self._add_worst(relaxed.values, _TOLERANCE):
            relaxed = solve_linear(self.program, budget)
        program, staffing = self.unlimited.copy(), self.staffing
        program.lower[staffing] = round_up(relaxed.values[staffing])
        program.minimise(self.program.objective)
        try:
            return replace(solve_whole(program, replace(budget, gap=0.01)), bound=relaxed.bound)
        except InfeasibleError:
            raise out_of_time() from None

    def _allowed(self, slack: float) -> float:
        return self.limit * (1 + slack) + 1e-9

    def worst_for(self, values: Floats) -> WorstDistribution:
        by_scenario = self.whole.shortfall_by_scenario(values)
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
        values = solve_whole(self.unlimited, budget.with_grace()).values
        short = np.zeros(self.layout.timeline.intervals)
        for each in self.whole.shortfalls:
            short[each.curves.intervals] = each.curves.at(
                values[each.staffing].reshape(each.curves.bands, -1)
            ).sum(axis=0)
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
        return self.whole.shortfall(self.classes.by_scenario(self.scenarios, probabilities))
