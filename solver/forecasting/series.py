"""Forecasting a daily series, such as log calls or log handle time, many days ahead.

    value = calendar terms + shifts + drift + fading error + the weekday's own drift + own error + noise

A bank of filters weighs the ways in which days might stray, and chooses the terms. Their average gives one
normal distribution over all days, past and coming. Conditioning it on the past gives the forecast, and the
errors that the coming days share.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import cho_solve, solve_triangular
from scipy.special import softmax

from solver.arrays import Floats, Ints, Mask, floats, ints
from solver.forecasting.calendar import Term
from solver.forecasting.calibration import PastErrors, sd_factors
from solver.forecasting.cleaning import MEDIAN_TO_SD, known_median
from solver.forecasting.day_grid import weekday_of
from solver.forecasting.dynamics import Dynamics
from solver.forecasting.level_shifts import Breaks, find_breaks, shift_columns, weekday_shift_columns
from solver.forecasting.regression import Regression, column_sds

_LIKELY_FILTERS = 16
_ROUNDS = 3
_IGNORED = 100.0  # Added to the variance of an outlier, which then moves nothing.
# The share of a weekday's own variance that may last from week to week, and the days in which it fades.
_WEEKDAY_SHARES = (0, 0.25, 1)
_WEEKDAY_MEMORY_DAYS = 60
# However calm the past, the level may move by this much a working day from now on.
_LEAST_DRIFT = 0.003


@dataclass(frozen=True)
class Series:
    """Each array has a row for each day, past and coming."""

    days: Ints
    times: Ints
    """The same in working days."""
    values: Floats
    """NaN on the days not to learn from, and on those to come."""
    noise: Floats
    """The variance that counting adds to each value."""
    terms: list[Term]

    @property
    def known(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.values))


@dataclass(frozen=True)
class SeriesFit:
    mean: Floats
    """For each day, what the known days lead one to expect."""
    covariance: Floats
    """Of the errors of `mean`, without counting noise. It holds for days whose value was not known."""
    effects: dict[str, Floats]
    """What each term in use adds to each day's mean."""
    breaks: Breaks
    past: PastErrors
    """The errors of the known days, each forecast from the one before."""


@dataclass(frozen=True)
class _Model:
    terms: list[Term]
    sizes: list[float]
    straying: Floats
    """The covariance of all days, apart from the terms and the counting noise."""

    def covariance(self) -> Floats:
        scaled = np.hstack([term.columns for term in self.terms]) * column_sds(self.terms, self.sizes)
        return floats(self.straying + scaled @ scaled.T)


def fit_series(series: Series, last_day: int) -> SeriesFit:
    """Distances ahead count from `last_day`, the history's."""
    known, centre = series.known, float(np.nanmedian(series.values))
    level = Term("mean", np.ones((len(series.days), 1)), (10,))
    series = replace(series, values=series.values - centre, terms=[level, *series.terms])
    suspects, restless = _first_look(series)
    breaks = Breaks(outliers=np.flatnonzero(suspects).tolist())
    model = _choose_model(series, breaks, restless)
    for _ in range(_ROUNDS - 1):
        # With every term let loose, a pattern of the calendar is not mistaken for a run of odd days.
        loose = _Model(series.terms, [term.sizes[-1] for term in series.terms], model.straying)
        covariance = loose.covariance()[np.ix_(known, known)] + np.diag(series.noise[known])
        found = find_breaks(series.days[known], series.values[known], covariance, series.noise[known])
        if found == breaks:
            break
        breaks = found
        model = _choose_model(series, breaks, restless)
    fit = _conditioned(series, model, breaks, last_day)
    return replace(fit, mean=fit.mean + centre)


def _first_look(series: Series) -> tuple[Mask, Floats]:
    """By medians alone: the known days that look wild, and the variance that restless weekdays have extra."""
    known = series.known
    values, noise, weekdays = series.values[known], series.noise[known], weekday_of(series.days[known])
    misses = np.full(len(known), np.nan)
    for weekday in np.flatnonzero(np.bincount(weekdays) >= 4):
        own = values[weekdays == weekday]
        around = np.delete(sliding_window_view(np.pad(own, 4, constant_values=np.nan), 9), 4, axis=1)
        misses[weekdays == weekday] = np.abs(own - known_median(around, axis=1))
    variance = np.nan_to_num(MEDIAN_TO_SD * known_median(misses, axis=0)) ** 2
    extra = np.zeros(7)
    for weekday in np.flatnonzero(np.bincount(weekdays) >= 6):
        own = weekdays == weekday
        expected = variance + max(np.median(noise[own]) - np.median(noise), 0)
        seen = (MEDIAN_TO_SD * np.median(misses[own])) ** 2
        if seen > expected * (1 + 6 / np.sqrt(own.sum())):
            extra[weekday] = seen - expected
    suspects = misses > 4 * np.sqrt(np.maximum(variance + extra[weekdays], noise))
    return suspects, extra[weekday_of(series.days)]


def _choose_model(series: Series, breaks: Breaks, restless: Floats) -> _Model:
    known, days = series.known, series.days
    terms = [
        *series.terms,
        Term("level_shift", shift_columns(days, days[known[breaks.shifts]]), (1,)),
        Term("weekday_shift", weekday_shift_columns(days, days[known[breaks.weekday_shifts]]), (1,)),
    ]
    columns = np.column_stack([*(term.columns for term in terms), series.values])[known]
    noise = (series.noise + restless)[known] + _ignored(known, breaks)
    filters = Dynamics.candidates()
    steps = np.diff(series.times[known], prepend=0)
    every = Regression(*filters.innovations(columns, steps, noise), filters.log_prior)
    sizes = [term.sizes[-1] for term in terms]
    for _ in range(2):
        likely = ints(np.argsort(-every.log_evidence(column_sds(terms, sizes)))[:_LIKELY_FILTERS])
        sizes = every.only(likely).supported_sizes(terms, sizes)
    weights = softmax(every.log_evidence(column_sds(terms, sizes)))
    return _Model(terms, sizes, filters.covariance(weights, series.times) + np.diag(restless))


def _ignored(known: Ints, breaks: Breaks) -> Floats:
    return floats(_IGNORED * np.isin(np.arange(len(known)), breaks.outliers))


def _with_weekday_drift(series: Series, model: _Model, noise: Floats) -> tuple[Floats, Floats]:
    """The likeliest covariance of all days, and the Cholesky factor of the known days' with their noise."""
    known, apart = series.known, np.abs(series.days[:, None] - series.days)
    own = np.diag(model.straying) - np.append(np.diag(model.straying, 1), model.straying[-1, -2])
    own_sds = np.sqrt(
        [
            np.median(own[weekday_of(series.days) == each]) if each in weekday_of(series.days) else 0
            for each in range(7)
        ]
    )
    sds = own_sds[weekday_of(series.days)]
    lasting = (apart % 7 == 0) * np.exp(-apart / _WEEKDAY_MEMORY_DAYS) * np.outer(sds, sds)
    plain, tried = model.covariance(), []
    for share in _WEEKDAY_SHARES:
        root = np.linalg.cholesky((plain + share * lasting)[np.ix_(known, known)] + np.diag(noise))
        scores = solve_triangular(root, series.values[known], lower=True)
        tried.append((np.log(np.diag(root)).sum() + scores @ scores / 2, share, root))
    _, share, root = min(tried, key=lambda each: each[0])
    return plain + share * lasting, floats(root)


def _conditioned(series: Series, model: _Model, breaks: Breaks, last_day: int) -> SeriesFit:
    known, ignored = series.known, _ignored(series.known, breaks)
    prior, root = _with_weekday_drift(series, model, series.noise[known] + ignored)
    pull = cho_solve((root, True), series.values[known])
    mean = prior[:, known] @ pull
    explained = solve_triangular(root, prior[known], lower=True)
    covariance = prior - explained.T @ explained
    ahead = (series.times - series.times[series.days <= last_day][-1]).clip(min=0)
    covariance += _LEAST_DRIFT**2 * np.minimum.outer(ahead, ahead)

    def errors(days_ahead: int) -> PastErrors:
        return PastErrors.of(
            series.days[known], series.values[known], root, series.noise[known], ignored, days_ahead
        )

    factors = sd_factors(errors, series.days - last_day)
    effects: dict[str, Floats] = {}
    recent = mean
    for term, size in zip(model.terms, model.sizes, strict=True):
        part = size**2 * term.columns @ (pull @ term.columns[known])
        recent = recent - part
        if size and term.columns[known].any() and term.name != "mean":
            against = np.median(part[known]) if term.name == "weekday" else 0
            effects[term.name] = effects.get(term.name, 0) + part - against
    in_rows = Breaks(
        *(known[rows].tolist() for rows in (breaks.outliers, breaks.shifts, breaks.weekday_shifts))
    )
    return SeriesFit(
        mean, covariance * np.outer(factors, factors), effects | {"recent_days": recent}, in_rows, errors(1)
    )
