"""Searches over one whole number."""

import heapq
from collections.abc import Callable
from functools import cache

from solver.engine import Budget

Cost = Callable[[int], float]


def first_where(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The first number from `low` on for which `holds` turns true, or `high`."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def convex_minimum(cost: Cost, most: int) -> int:
    """The smallest number from 0 to `most` at which a convex cost is least."""
    cost = cache(cost)
    return first_where(lambda number: cost(number + 1) >= cost(number) * (1 - 1e-13), 0, most)


def bounded_minimum(
    cost: Cost, floor: Callable[[int, int], float], most: int, start: int, budget: Budget
) -> tuple[int, float]:
    """Branch and bound for a cost of any shape, given a `floor` under it on every range.

    Returns the best number, and a bound that equals its cost unless time ran out.
    """
    best, ranges = (cost(start), start), [(floor(0, most), 0, most)]
    while ranges and ranges[0][0] < best[0] and budget.seconds_left:
        _, low, high = heapq.heappop(ranges)
        if low == high:
            best = min(best, (cost(low), low))
            continue
        middle = (low + high) // 2
        for part in ((low, middle), (middle + 1, high)):
            heapq.heappush(ranges, (floor(*part), *part))
    return best[1], min(best[0], ranges[0][0]) if ranges else best[0]
