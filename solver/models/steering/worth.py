"""What one more agent is worth in each interval, when later checkpoints can still add and release.

With no checkpoint to come, the n-th agent is worth the price of understaffing p times the chance q that n are
required. A later checkpoint knows more, and adds at a or releases for r, so the agent is worth

    E[ min(max(p Q, r), a) ],    Q = Φ((Φ⁻¹(q) + ρ Z) / √(1 − ρ²))

where Q is that chance as it will be known then, and ρ² the share of the variance that is learnt by then.
So an agent is called in or sent home only for the sake of the time before the next checkpoint's changes.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from solver.arrays import Floats, Ints, floats
from solver.demand.posterior import Posterior
from solver.demand.shortfall_curves import Curves

_SCORES = ndtri((np.arange(24) + 0.5) / 24)
_MOST_LEARNT = 0.95


@dataclass(frozen=True)
class Later:
    """By interval, what later checkpoints can do."""

    learnt: Floats
    add_price: Floats
    """For one agent. Infinite where none can be added."""
    refund: Floats


def chances_required(posterior: Posterior, levels: int) -> Floats:
    """Intervals × agents from 1 on: the chance that at least so many are required."""
    days, required = posterior.scenarios, posterior.required
    weights = np.broadcast_to(
        np.outer(days.probabilities, days.layer_probabilities)[..., None], required.shape
    )
    size = required.shape[-1]
    cells = np.arange(size) * (levels + 1) + required
    exactly = np.bincount(cells.ravel(), weights.ravel(), size * (levels + 1)).reshape(size, -1)
    return floats(np.cumsum(exactly[:, :0:-1], axis=1)[:, ::-1].clip(max=1))


def worth(chances: Floats, prices: Floats, later: Later) -> Floats:
    """Intervals × agents, like `chances`."""
    value = (chances * prices[:, None]).clip(later.refund[:, None], later.add_price[:, None])
    rows, columns = np.nonzero((chances > 1e-9) & (chances < 1 - 1e-9) & (later.learnt[:, None] > 0))
    learnt = later.learnt.clip(max=_MOST_LEARNT)[rows, None]
    then = ndtr((ndtri(chances[rows, columns])[:, None] + np.sqrt(learnt) * _SCORES) / np.sqrt(1 - learnt))
    bounded = (then * prices[rows, None]).clip(later.refund[rows, None], later.add_price[rows, None])
    value[rows, columns] = bounded.mean(axis=1)
    return floats(value)


def as_curves(value: Floats, intervals: Ints) -> Curves:
    """The cost of each staffing: the worth of all the agents who are missing from it."""
    drops = -np.diff(value, axis=1, append=0)
    masses = np.column_stack([np.zeros(len(value)), drops])
    is_corner = masses > 1e-9 * value.max(initial=0)
    is_corner[:, 0] = True
    keys = np.flatnonzero(is_corner)
    return Curves(1, intervals, masses.shape[1], keys, masses.ravel()[keys])
