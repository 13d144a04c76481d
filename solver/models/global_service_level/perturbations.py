"""Anchors that a descent would not reach, because they take up days that it has given up, or give some up."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Ints, ints
from solver.models.global_service_level.base_program import BaseProgram
from solver.models.global_service_level.curves import ServiceCurves
from solver.models.global_service_level.descent import FractionalPlan

_FIRST_JUMPS = 8
# Ranges of a factor on a block's staffing: it is given up, cut, trimmed or raised.
_FACTORS = ((0, 0), (0.4, 1), (0.85, 1), (1, 1.3))


def perturbed(
    base: BaseProgram, curves: ServiceCurves, plan: FractionalPlan, generator: np.random.Generator
) -> Iterator[Ints]:
    """The jumps that the plan's prices suggest, in ever smaller batches, and then random moves for ever."""
    anchor = np.clip(plan.anchor, base.floor, base.top)
    cells, levels = _jumps(base, curves, plan, anchor)
    batches = [slice(len(cells) >> halvings) for halvings in range(len(cells).bit_length() - 1)]
    for batch in [*batches, *range(min(len(cells), _FIRST_JUMPS))]:
        jumped = anchor.copy()
        jumped[cells[batch]] = levels[batch]
        yield jumped
    while True:
        # All rise a little, to make up for what some may lose.
        moved = ints(anchor * (1 + 0.2 * generator.random() ** 2))
        if len(cells) and generator.random() < 0.3:
            some = generator.integers(len(cells), size=generator.integers(1, 4))
            moved[cells[some]] = levels[some]
        else:
            block = _block(base, generator)
            kind = generator.integers(len(_FACTORS) + 1)
            if kind < len(_FACTORS):
                moved[block] = anchor[block] * generator.uniform(*_FACTORS[kind])
            else:
                moved[block] = base.top[block] * generator.uniform(0.3, 1)
        yield moved


def _jumps(base: BaseProgram, curves: ServiceCurves, plan: FractionalPlan, anchor: Ints) -> tuple[Ints, Ints]:
    """Cells with a better level further off, at the plan's prices, and those levels. The best come first."""
    levels, gains = anchor.copy(), np.zeros(len(anchor))
    for cells, agents, worth in base.worth_of_levels(curves, plan.service_prices):
        profit = worth - np.outer(plan.agent_prices[cells], agents)
        levels[cells] = agents[profit.argmax(axis=1)]
        gains[cells] = profit.max(axis=1) - profit[np.arange(len(cells)), anchor[cells] - agents[0]]
    order = np.argsort(-gains)
    order = order[((gains > 1e-4 * abs(plan.merit)) & (np.abs(levels - anchor) > 1))[order]]
    return order, levels[order]


def _block(base: BaseProgram, generator: np.random.Generator) -> Ints:
    """The cells of some neighbouring intervals, in all rules or in the busier or quieter ones."""
    rules, intervals = base.cell_of.shape
    width, edge = 1 + int(intervals * generator.random() ** 3), generator.integers(rules)
    first = generator.integers(1 - width, intervals)
    some_rules = (slice(None), slice(edge, None), slice(edge + 1))[generator.integers(3)]
    return ints(base.cell_of[some_rules, max(first, 0) : first + width])
