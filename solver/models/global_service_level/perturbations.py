"""Anchors that a descent would not reach, because they take up days that it has given up, or give some up."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Ints, ints
from solver.models.global_service_level.base_program import Setting
from solver.models.global_service_level.curves import Curves
from solver.models.global_service_level.descent import Point

_FIRST_LEAPS = 8


def shakes(setting: Setting, curves: Curves, point: Point, generator: np.random.Generator) -> Iterator[Ints]:
    """The leaps that the point's prices suggest, in ever smaller batches, and then random moves for ever."""
    anchor = np.clip(point.anchor, setting.floor, setting.top)
    cells, levels = _leaps(setting, curves, point, anchor)
    batches = [slice(len(cells) >> halvings) for halvings in range(len(cells).bit_length() - 1)]
    for batch in [*batches, *range(min(len(cells), _FIRST_LEAPS))]:
        leapt = anchor.copy()
        leapt[cells[batch]] = levels[batch]
        yield leapt
    while True:
        # All rise a little, to make up for what some may lose.
        moved = ints(anchor * (1 + 0.2 * generator.random() ** 2))
        if len(cells) and generator.random() < 0.3:
            some = generator.integers(len(cells), size=generator.integers(1, 4))
            moved[cells[some]] = levels[some]
        else:
            block = _block(setting, generator)
            low, high = ((0, 0), (0.4, 1), (0.85, 1), (1, 1.3), (0.3, 1))[kind := generator.integers(5)]
            moved[block] = (setting.top if kind == 4 else anchor)[block] * generator.uniform(low, high)
        yield moved


def _leaps(setting: Setting, curves: Curves, point: Point, anchor: Ints) -> tuple[Ints, Ints]:
    """Cells with a better level further off, at the point's prices, and those levels. The best come first."""
    levels, gains = anchor.copy(), np.zeros(len(anchor))
    for cells, agents, worth in setting.worth_of_levels(curves, point.service_prices):
        profit = worth - np.outer(point.agent_prices[cells], agents)
        levels[cells] = agents[profit.argmax(axis=1)]
        gains[cells] = profit.max(axis=1) - profit[np.arange(len(cells)), anchor[cells] - agents[0]]
    order = np.argsort(-gains)
    order = order[((gains > 1e-4 * abs(point.merit)) & (np.abs(levels - anchor) > 1))[order]]
    return order, levels[order]


def _block(setting: Setting, generator: np.random.Generator) -> Ints:
    """The cells of some neighbouring intervals, in all rules or in the busier or quieter ones."""
    rules, intervals = setting.cell_of.shape
    width, edge = 1 + int(intervals * generator.random() ** 3), generator.integers(rules)
    first = generator.integers(1 - width, intervals)
    some_rules = (slice(None), slice(edge, None), slice(edge + 1))[generator.integers(3)]
    return ints(setting.cell_of[some_rules, max(first, 0) : first + width])
