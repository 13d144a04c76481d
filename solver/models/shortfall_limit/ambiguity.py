"""The worst distribution of busyness near the forecast's, for a given plan."""

import numpy as np

from solver.arrays import Floats, floats
from solver.problem.models import Ambiguity


def worst_probabilities(ambiguity: Ambiguity, nominal: Floats, shortfall: Floats) -> Floats:
    """The probabilities in the set under which the mean of `shortfall` is largest."""
    worst = _worst_in_dispersion if ambiguity.kind == "dispersion" else _worst_in_relative
    return worst(nominal, shortfall, ambiguity.radius)


def _worst_in_dispersion(nominal: Floats, shortfall: Floats, radius: float) -> Floats:
    """(5.9): Σ |p − q| / √q ≤ β. An outcome with q = 0 stays impossible.

    At a price z on dispersion, it pays to move all probability to the one outcome with the largest
    M − z/√q, from every outcome whose M + z/√q is smaller still. The dispersion used falls as z rises, so
    bisection finds the price at which it crosses β, and the answer mixes the two sides.
    """
    cost = np.where(nominal > 0, 1 / np.sqrt(np.maximum(nominal, 1e-300)), 1e150)

    def moved(price: float) -> tuple[Floats, float]:
        target = np.where(nominal > 0, shortfall - price * cost, -np.inf).argmax()
        change = -nominal * (shortfall + price * cost < shortfall[target] - price * cost[target])
        change[target] = -change.sum()
        return change, float(np.abs(change) @ cost)

    low, high = 0.0, float(shortfall.max()) + 1
    if moved(low)[1] <= radius:
        return nominal + moved(low)[0]
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if moved(middle)[1] > radius else (low, middle)
    (bold, above), (mild, below) = moved(low), moved(high)
    return floats(np.maximum(nominal + mild + (bold - mild) * (radius - below) / (above - below), 0))


def _worst_in_relative(nominal: Floats, shortfall: Floats, radius: float) -> Floats:
    """(5.16) and (5.18): p ∝ q (1 + ξ), with |ξ| ≤ 1 and Σ |ξ| ≤ k √L.

    For a trial mean, the budget goes to the outcomes with the largest q |M − mean|. Repeating that with the
    mean that results is Dinkelbach's method, which ends after a few rounds.
    """
    spent = np.clip(radius * np.sqrt(len(nominal)) - np.arange(len(nominal)), 0, 1)
    worst = nominal
    while True:
        excess = nominal * (shortfall - worst @ shortfall)
        errors = np.empty_like(spent)
        errors[np.argsort(-np.abs(excess), kind="stable")] = spent
        tilted = nominal * (1 + np.sign(excess) * errors)
        if tilted @ shortfall <= (worst @ shortfall) * tilted.sum() * (1 + 1e-12):
            return worst
        worst = tilted / tilted.sum()
