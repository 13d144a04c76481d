"""Summaries of amounts over sampled days."""

import numpy as np
from scipy.special import ndtri, stdtrit

from solver.arrays import Floats, Mask
from solver.problem.simulated import Estimate, Histogram, Spread

_QUANTILES = {"p05": 0.05, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p95": 0.95}


def estimate(values: Floats) -> Estimate:
    return _around(float(values.mean(dtype=np.float64)), _sd(values), len(values))


def spread(values: Floats) -> Spread:
    rising, sd = np.sort(values), _sd(values)
    ranks = np.array(list(_QUANTILES.values())) * (len(values) - 1)
    low = rising[np.floor(ranks).astype(int)]
    quantiles = low + (ranks % 1) * (rising[np.ceil(ranks).astype(int)] - low)
    mean = _around(float(values.mean(dtype=np.float64)), sd, len(values))
    return Spread(**dict(mean), sd=sd, **dict(zip(_QUANTILES, quantiles.tolist(), strict=True)))


def chance(events: Mask) -> Estimate:
    return share_of(float(events.mean()), len(events))


def share_of(share: float, days: float) -> Estimate:
    """A share of days with Wilson's interval, which stays honest when no day or every day counts."""
    score = float(ndtri(0.975))
    middle = (share + score**2 / (2 * days)) / (1 + score**2 / days)
    half = score * np.sqrt(share * (1 - share) / days + (score / (2 * days)) ** 2) / (1 + score**2 / days)
    return Estimate(
        mean=share, ci_low=min(max(middle - half, 0), share), ci_high=max(min(middle + half, 1), share)
    )


def ratio(amounts: Floats, calls: Floats) -> Estimate | None:
    """An amount per call, pooled over days. Days are independent; the calls within one are not."""
    if not calls.any():
        return None
    mean = float(amounts.sum() / calls.sum())
    found = _around(mean, _sd((amounts - mean * calls) / calls.mean()), len(calls))
    return found.model_copy(update={"ci_low": found.ci_low and max(found.ci_low, 0.0)})


def histogram(values: Floats) -> Histogram:
    varied = np.ptp(values) > 1e-9 * max(np.abs(values).max(), 1)
    days, edges = np.histogram(values, bins=30) if varied else ([len(values)], np.repeat(values[0], 2))
    return Histogram(edges=edges.tolist(), days=[int(each) for each in days])


def _sd(values: Floats) -> float | None:
    return float((values - values[0]).std(ddof=1, dtype=np.float64)) if len(values) > 1 else None


def _around(mean: float, sd: float | None, days: int) -> Estimate:
    if sd is None:
        return Estimate(mean=mean, ci_low=None, ci_high=None)
    half = float(stdtrit(days - 1, 0.975)) * sd / days**0.5
    return Estimate(mean=mean, ci_low=mean - half, ci_high=mean + half)
