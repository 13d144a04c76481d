"""Writing fitted days out as a `Forecast`."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from solver.arrays import Floats, Mask, floats
from solver.forecasting.components import ComingDay, Components, relative_sd
from solver.problem.distributions import NamedDistribution
from solver.problem.forecast import ClosedHours, Forecast
from solver.problem.limits import MAX_CALLS
from solver.problem.timeline import DAY_MINUTES, clock_of

_MOST_SHARED_FACTORS = 8
_LEAST_SHARED_SD = 0.003
_MOST_ARRIVAL_FACTORS = 96
_MOST_ARRIVAL_VALUES = 100_000  # A forecast must stay small enough to be sent back.
_MOST_CLOSED_HOURS = 100


def write_forecast(components: Components, minutes: int, plan_for_counts: bool) -> Forecast:
    """`minutes` is the length of the forecast's intervals: that of the fitted ones, or an even part of it."""
    days, window = components.days, components.table.window
    parts = window.interval_minutes // minutes
    first_minute = window.first_minute if len(days) == 1 else 0

    def laid_out(by_day: Floats) -> Floats:
        """Values by day and part of a fitted interval, as one row on the forecast's own clock."""
        if len(days) > 1:
            by_day = np.roll(by_day[..., : DAY_MINUTES // minutes], window.first_minute // minutes, axis=-1)
        return by_day.reshape(*by_day.shape[:-2], by_day.shape[-2] * by_day.shape[-1])

    def stepwise(by_day: Floats) -> Floats:
        return laid_out(np.repeat(by_day, parts, axis=-1))

    calls = laid_out(floats([_split(day.calls, parts) for day in days])).clip(0, MAX_CALLS)
    is_open = stepwise(floats([day.is_open for day in days])) > 0
    seconds = _rounded(stepwise(floats([day.seconds for day in days])), 2)
    per_day = len(calls) // len(days)
    within_days = stepwise(_stacked_factors(days))
    if plan_for_counts:
        within_days = np.vstack([within_days, _arrival_noise(calls, per_day)])
    noise_variance = np.average(
        [day.shape.noise_sd**2 for day in days], weights=[day.total + 1e-9 for day in days]
    )
    shared, own_variances = _shared_and_own(components)
    busyness = [_around_one(relative_sd(variance)) for variance in own_variances]
    uncertainty: dict[str, object]
    if len(days) == 1:
        uncertainty = {
            "busyness": _if_uncertain(busyness[0]),
            "error_factors": _factors(within_days, is_open),
        }
    else:
        uncertainty = {
            "busyness": busyness,
            "error_factors": _factors(np.repeat(shared, per_day, axis=1), is_open),
            "daily_error_factors": _factors(within_days, is_open),
        }
    return Forecast(
        first_date=days[0].date,
        start=clock_of(first_minute),
        interval_minutes=minutes,
        calls=_rounded(calls * is_open, 3),
        handle_time_seconds=seconds[0] if len(set(seconds)) == 1 else seconds,
        handle_time_factor=_if_uncertain(_around_one(components.handle_time_sd)),
        # The parts of an interval draw their noise apart, so each needs more for the whole to keep its own.
        interval_noise=_if_uncertain(_around_one(min(np.sqrt(noise_variance * parts), 1))),
        closed_hours=_closed_hours(is_open, first_minute, minutes),
        **uncertainty,
    )


def _split(calls: Floats, parts: int) -> Floats:
    """Each interval's calls over its parts, along a smooth curve that keeps every interval's total."""
    if parts == 1:
        return calls
    so_far = PchipInterpolator(np.arange(len(calls) + 1), np.append(0, np.cumsum(calls)))
    return floats(np.diff(so_far(np.arange(len(calls) * parts + 1) / parts)))


def _stacked_factors(days: list[ComingDay]) -> Floats:
    """By factor, day and interval. A day with fewer factors than another has zeros for the rest."""
    stacked = np.zeros((max(len(day.shape.factors) for day in days), len(days), len(days[0].calls)))
    for number, day in enumerate(days):
        stacked[: len(day.shape.factors), number] = day.shape.factors
    return stacked


def _shared_and_own(components: Components) -> tuple[Floats, Floats]:
    """The covariance of the open days as a few factors (rows) that they share, and a variance for each."""
    is_open = floats([day.closure is None for day in components.days])
    covariance = components.level.covariance * np.outer(is_open, is_open)
    variances, count = np.diag(covariance), min(int(is_open.sum()) // 2, _MOST_SHARED_FACTORS)
    shared, own = np.zeros((0, len(variances))), variances
    for _ in range(20 if count else 0):  # Principal-axis factoring.
        sizes, patterns = np.linalg.eigh(covariance - np.diag(own))
        shared = (patterns * np.sqrt(sizes.clip(min=0))).T[::-1][:count]
        shared *= np.minimum(np.sqrt(variances / ((shared**2).sum(axis=0) + 1e-18)), 1)
        own = variances - (shared**2).sum(axis=0)
    shared = shared[np.abs(shared).max(axis=1) > _LEAST_SHARED_SD]
    return shared, variances - (shared**2).sum(axis=0)


def _arrival_noise(calls: Floats, per_day: int) -> Floats:
    """A factor for each interval with the spread of a Poisson count. Far-apart intervals may share one."""
    count = min(per_day, _MOST_ARRIVAL_FACTORS, _MOST_ARRIVAL_VALUES // len(calls))
    own = np.eye(count)[:, np.arange(len(calls)) % per_day % count]
    return floats(own * np.sqrt(np.log1p(1 / np.maximum(calls, 1))))


def _closed_hours(is_open: Mask, first_minute: int, minutes: int) -> list[ClosedHours]:
    """Each closed stretch, cut into pieces of at most a day. If there are too many, the longest."""
    edges = first_minute + minutes * np.flatnonzero(np.diff(~is_open, prepend=False, append=False))
    pieces = [
        range(start, min(start + DAY_MINUTES, end))
        for begin, end in edges.reshape(-1, 2).tolist()
        for start in range(begin, end, DAY_MINUTES)
    ]
    longest = sorted(pieces, key=len, reverse=True)[:_MOST_CLOSED_HOURS]
    return [
        ClosedHours(start=clock_of(piece.start), end=clock_of(piece.stop), day=piece.start // DAY_MINUTES)
        for piece in sorted(longest, key=lambda piece: piece.start)
    ]


def _factors(factors: Floats, is_open: Mask) -> list[list[float]] | None:
    return [_rounded(factor, 4) for factor in factors * is_open if factor.any()] or None


def _around_one(sd: float) -> NamedDistribution:
    return NamedDistribution(kind="lognormal", mean=1, sd=round(float(sd), 4))


def _if_uncertain(distribution: NamedDistribution) -> NamedDistribution | None:
    return distribution if distribution.sd else None


def _rounded(values: Floats, digits: int) -> list[float]:
    # Adding zero turns -0.0 into 0.0.
    return list((values.round(digits) + 0.0).tolist())
