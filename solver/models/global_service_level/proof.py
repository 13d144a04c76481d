"""The whole model as one integer program, for problems that are small enough.

Variables
    u_vs    whether cell v is staffed to stretch s of its outline, or higher
    w_vm    the weight on its point m; those of stretch s add up to u_vs − u_v,s+1,  and  Σ_m m w_vm ≤ n_v

Outlines lie on or above the curves, so the program's bound holds for the model. As their tolerance falls
to zero it becomes the model itself.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from solver.arrays import Floats
from solver.engine import Budget, Solution, prove, solve_whole
from solver.models.global_service_level.base_program import BaseProgram
from solver.models.global_service_level.curves import ServiceCurves
from solver.models.global_service_level.order import Staffed, follow_the_order
from solver.models.global_service_level.outline import Outline
from solver.models.global_service_level.relaxation import Relaxed

_MOST_OUTCOME_CELLS = 12_000
_MOST_SWITCHES = 3_000
_NEAR = 3
# Each program gets this many nodes × entries of its matrix, at the default time limit.
_WORK, _WIDE_GAP = 8e7, 0.005
# Fewer would not repay the work at the root.
_FEWEST_NODES = 500


@dataclass(frozen=True)
class Step:
    """One of a series of programs that come ever closer to the model, and take ever longer."""

    tolerance: float
    whole_agents: bool = False
    whole_rules: bool = True
    """Whether the switches of the cells that an update changes are whole too."""

    def budget(self, budget: Budget) -> Budget:
        return replace(budget, gap=max(budget.gap, self.tolerance / 10))

    def is_solved(self, found: Solution, budget: Budget) -> bool:
        return self.budget(budget).proves(found.objective, found.bound)


def steps(base: BaseProgram) -> list[Step]:
    first = [Step(0.01, whole_rules=False)] if len(base.cell_of) > 1 else []
    return [*first, Step(0.01), Step(0.001), Step(0.0001, whole_agents=True), Step(0, whole_agents=True)]


def is_provable(base: BaseProgram, curves: ServiceCurves) -> bool:
    return (
        curves.exact
        and not base.is_hard
        and len(base.outcomes.day) * base.cell_of.shape[1] <= _MOST_OUTCOME_CELLS
    )


def outlines(
    base: BaseProgram,
    curves: ServiceCurves,
    relaxed: Relaxed,
    room: float,
    plans: list[Floats],
    tolerance: float,
) -> dict[int, Outline] | None:
    """By cell, exact near the staffing of these plans. None if they would make too large a program.

    A level that loses more than `room` at the relaxation's prices is in no plan that close to its bound.
    """
    found, visited = {}, np.column_stack([values[base.cells] for values in plans])
    for cells, agents, worth in base.worth_of_levels(curves, relaxed.service_prices):
        profit = worth - np.outer(relaxed.agent_prices[cells], agents)
        promising = profit >= profit.max(axis=1, keepdims=True) - room * (1 + 1e-6) - 1e-9
        for cell, kept in zip(cells.tolist(), promising, strict=True):
            if len(days := base.outcomes.day[base.outcomes_in(cell)]):
                levels = np.arange(agents[kept][0], agents[kept][-1] + 1)
                near = (np.abs(levels[:, None] - visited[cell]) <= _NEAR).any(axis=1)
                heights = curves.at(curves.curve_of[days, base.interval[cell], None], levels)
                found[cell] = Outline.of(levels, heights, near, tolerance)
        if sum(len(each.firsts) for each in found.values()) > _MOST_SWITCHES:
            return None
    return found


def solve_outlined(
    base: BaseProgram,
    outlined: dict[int, Outline],
    step: Step,
    limit: float | None,
    known: Floats,
    budget: Budget,
    gap: float,
) -> Solution | None:
    """Start from the `known` values of the workforce. The narrower their `gap`, the less work is spent."""
    program, outcomes = base.program.copy(), base.outcomes
    staffed, entries = {}, []
    for cell, outline in outlined.items():
        weights = program.variables(len(outline.agents), upper=1)
        reached = program.variables(len(outline.firsts), upper=1, whole=True)
        program.fix(reached[:1], 1)
        staffed[cell] = Staffed(outline, weights, reached)
        within = np.eye(len(reached)) - np.eye(len(reached), k=1)
        program.rows([(np.eye(len(reached))[:, outline.stretch], weights), (-within, reached)], 0, 0)
        program.rows([(1, base.cells[[cell]]), (-outline.agents[None, :], weights)], lower=0)
        # Counting from the start of each stretch leaves out the curves that are flat on it.
        own = base.outcomes_in(cell)
        heights = outline.heights * outcomes.shares[outcomes.day[own], base.interval[cell], None]
        starts = heights[:, outline.firsts]
        for gains, variables in ((heights - starts[:, outline.stretch], weights), (starts @ within, reached)):
            rows, columns = np.nonzero(np.abs(gains) > 1e-11)
            entries.append((gains[rows, columns], own[rows], variables[columns]))
    follow_the_order(program, base, staffed)

    values, rows, columns = (np.concatenate(each) for each in zip(*entries, strict=True))
    every = np.arange(len(program.lower))
    gains = sparse.coo_array((values, (rows, columns)), shape=(len(outcomes.day), len(every)))
    base.limit_shortfall(program, outcomes.apart(), gains, every, np.full(gains.shape[0], base.target), limit)
    given = program.copy()
    given.fix(np.arange(len(known)), known)
    hint = solve_whole(given, budget).values
    if not step.whole_agents:
        program.whole[: len(known)] = False
    for cell, each in staffed.items():
        if not base.workforce.settled[base.interval[cell]] and not step.whole_rules:
            program.whole[each.reached] = False
    work = _WORK * budget.effort * np.clip(gap / _WIDE_GAP, 0.01, 1) / program.matrix().nnz
    if work < _FEWEST_NODES:
        return None
    nodes = int(work) if math.isfinite(work) else None
    return prove(program, hint, step.budget(budget), nodes)
