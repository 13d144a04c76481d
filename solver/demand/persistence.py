"""How busyness after an update depends on busyness before it: a Gaussian copula."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from solver.arrays import Floats, floats
from solver.demand.distributions import Outcomes


def latent_correlation(busyness: Outcomes, persistence: float) -> float:
    """The correlation of two normal draws that gives busyness itself the correlation `persistence`.

    For a step function of a normal draw, that correlation is Σ share_k ρ^k, where share_k is the part of
    the variance in the k-th Hermite polynomial.
    """
    rising = busyness.rising()
    variance = rising.probabilities @ (rising.values - rising.mean) ** 2
    if variance < 1e-18 or persistence == 0:
        return persistence
    steps = _scores(np.cumsum(rising.probabilities)[:-1])
    weights = np.diff(rising.values) * np.exp(-(steps**2) / 2) / np.sqrt(2 * np.pi)
    shares, before, hermite = [], np.zeros_like(steps), np.ones_like(steps)
    for order in range(1, 300):
        shares.append((weights @ hermite) ** 2 / order / variance)
        before, hermite = hermite, (steps * hermite - np.sqrt(order - 1) * before) / np.sqrt(order)
    latent = np.linspace(0, 1, 2001)
    correlation = np.polynomial.polynomial.polyval(latent, [0, *shares, max(1 - sum(shares), 0)])
    return float(min(np.interp(persistence, correlation, latent), 1 - 1e-9))


def joint_probabilities(rising: Outcomes, persistence: float) -> Floats:
    """The chance of each busyness before (rows) together with each after (columns)."""
    latent, chances = latent_correlation(rising, persistence), rising.probabilities
    below = np.cumsum(chances) - chances
    points = _scores(below[:, None] + chances[:, None] * (np.arange(32) + 0.5) / 32)
    passed = ndtr((_scores(below[1:]) - latent * points[:, :, None]) / np.sqrt(1 - latent**2)).mean(axis=1)
    joint = chances[:, None] * np.diff(passed, prepend=0, append=1)
    joint = (joint + joint.T) / 2
    for _ in range(200):  # Restore the margins that the quadrature blurred.
        scale = np.sqrt(chances / joint.sum(axis=1))
        joint *= np.outer(scale, scale)
    return floats(joint)


def before_given_after(busyness: Floats, chances: Floats, persistence: float) -> Floats:
    """For each outcome after the update (rows), the chance that each held before it (columns)."""
    order = np.argsort(busyness, kind="stable")
    order = order[chances[order] > 0]
    joint = _remembered(tuple(busyness[order].round(9)), tuple(chances[order]), persistence)
    conditional = np.eye(len(chances))
    conditional[np.ix_(order, order)] = joint / joint.sum(axis=1, keepdims=True)
    return conditional


@lru_cache(maxsize=8)
def _remembered(values: tuple[float, ...], chances: tuple[float, ...], persistence: float) -> Floats:
    return joint_probabilities(Outcomes(floats(values), floats(chances)), persistence)


def _scores(shares: Floats) -> Floats:
    return floats(ndtri(np.clip(shares, 1e-15, 1 - 1e-15)))
