"""What every program of this model shares: the workforce, its guardrails, its cost and the limit."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.bands import Bands
from solver.engine import Budget, Linear, Program, Solution, out_of_time, solve_linear
from solver.models.blocks.layout import Layout
from solver.models.blocks.workforce import Workforce
from solver.models.global_service_level.curves import Curves
from solver.models.global_service_level.guardrails import above_the_load, fewest_agents
from solver.models.global_service_level.outcomes import Groups, Outcomes
from solver.problem.models import GlobalServiceLevel

# Rows are scaled to this size, which makes the engines' absolute tolerance negligible.
ROW_SIZE = 1e3
_GROUP_CELLS = 5_000


def relax(program: Program, budget: Budget) -> tuple[Solution, Floats]:
    """The relaxation's solution and duals. Raises `SolveError` if time runs out."""
    solution = solve_linear(program, budget)
    if solution.duals is None:
        raise out_of_time()
    return solution, solution.duals


class Setting:
    """Band k follows rule `rule_of[k]`. A cell is a staffing variable: of one rule, or shared by all."""

    def __init__(self, bands: Bands, by_band: Outcomes, rule_of: Ints, curves: Curves) -> None:
        problem = bands.scenarios.problem
        assert isinstance(problem.model, GlobalServiceLevel)
        self.problem, self.rule_of, self.guarded = problem, rule_of, problem.model.guardrails
        self.target, self.limit = bands.scenarios.service.target, problem.model.max_expected_shortfall
        self.outcomes = by_band.merged(rule_of)
        self.rule_chances = floats(np.bincount(rule_of, bands.probabilities))
        self.fewest = fewest_agents(problem)
        full = curves.reaching(1)[curves.curve_of].max(axis=0)
        self.layout = Layout.of(problem, int(max(full.max(), self.fewest.max())))
        self.program = Program()
        self.program.asks_for_agents = True
        self.workforce = Workforce(
            self.program, self.layout, dict.fromkeys(self.layout.corrections, len(self.rule_chances))
        )
        self.cost = self.workforce.cost(dict.fromkeys(self.layout.corrections, self.rule_chances))
        self.unguarded = self.program.copy()

        staffing = self.workforce.staffing
        self.cells, cell_of = np.unique([*staffing, self.workforce.on_duty], return_inverse=True)
        self.cell_of, self.scheduled_cells = ints(cell_of[:-1]), ints(cell_of[-1])
        self.interval = np.empty(len(self.cells), dtype=np.int64)
        self.interval[cell_of] = np.arange(staffing.shape[1])
        self.floor = self.fewest[self.interval]
        if self.guarded:
            self._guard(*above_the_load(by_band, bands.probabilities))
        self.program.lower[self.cells] = self.floor
        self.top = ints(np.maximum(np.minimum(full, self.layout.seats)[self.interval], self.floor))
        """By cell, the staffing beyond which no day is served any better."""

    def _guard(self, usual: Ints, by_band: Ints) -> None:
        np.maximum.at(self.floor, self.scheduled_cells, usual)
        np.maximum.at(self.floor, self.cell_of[self.rule_of], by_band)
        late = self.workforce.staffing[:, ~self.workforce.settled]
        if late[1:].size:
            self.program.rows([(1, late[1:].ravel()), (-1, late[:-1].ravel())], lower=0)

    def by_cell(self, staffing: Ints) -> Ints:
        """From staffing by band and interval, the most that each cell is given."""
        most = self.floor.copy()
        np.maximum.at(most, self.cell_of[self.rule_of], staffing)
        return most

    def outcomes_in(self, cell: int) -> Ints:
        return np.flatnonzero(self.cell_of[self.outcomes.rule, self.interval[cell]] == cell)

    def groups_at(self, curves: Curves, staffing: Ints, target: float) -> Groups:
        """Groups of outcomes that lose nothing by sharing rows at this staffing by cell."""
        surplus = self.outcomes.overall(self.outcomes.levels(curves, staffing[self.cell_of])) - target
        group = self.outcomes.grouped if self.limit else self.outcomes.worst_apart
        return group(surplus, max(_GROUP_CELLS // self.cell_of.shape[1], 30))

    def worth_of_levels(self, curves: Curves, prices: Floats) -> Iterator[tuple[Ints, Ints, Floats]]:
        """For each interval: its cells, its staffing levels, and what each level earns in each cell at these
        prices on the outcomes' overall service. A level that the cell cannot have earns −∞."""
        outcomes = self.outcomes
        for interval in range(self.cell_of.shape[1]):
            cells = np.flatnonzero(self.interval == interval)
            agents = np.arange(self.floor[cells].min(), self.top[cells].max() + 1)
            used, column = np.unique(curves.curve_of[outcomes.day, interval], return_inverse=True)
            row = np.searchsorted(cells, self.cell_of[outcomes.rule, interval])
            amounts = prices * outcomes.shares[outcomes.day, interval]
            weights = sparse.csr_array((amounts, (row, column)), shape=(len(cells), len(used)))
            worth = weights @ curves.at(used[:, None], agents)
            yield cells, agents, np.where(agents >= self.floor[cells, None], worth, -np.inf)

    def limit_shortfall(
        self,
        program: Program,
        groups: Groups,
        gains: Any,
        variables: Ints,
        wanted: Floats,
        limit: float | None,
    ) -> tuple[Ints, int | None]:
        """(6.8) and (6.9): gains @ variables + s ≥ wanted in each group, and E s ≤ limit, at the least cost.

        Without a limit, E s is minimised instead. Returns the numbers of the rows.
        """
        short = program.variables(len(groups.chance), upper=0 if limit == 0 else np.inf)
        rows = program.rows([(sparse.coo_array(gains) * ROW_SIZE, variables), (1, short)], wanted * ROW_SIZE)
        mean = Linear.of(short, groups.chance / ROW_SIZE)
        program.minimise(mean if limit is None else self.cost)
        if limit is None:
            return rows, None
        scale = ROW_SIZE / max(limit, 1e-4)
        return rows, program.at_most(mean * scale, limit * scale)
