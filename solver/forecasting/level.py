"""How many calls the day will have, and how sure that is."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.forecasting.calendar import Calendar, Term
from solver.forecasting.day_grid import weekday_of
from solver.forecasting.dynamics import Dynamics
from solver.forecasting.level_shifts import find_breaks
from solver.forecasting.regression import Regression, column_sds

_LIKELY_FILTERS = 24
_TRIED_DAYS = 60
_RUNS_OF_DAYS = 3
_WARM_UP_DAYS = 7
_IGNORED = 100.0  # Added to the variance of an outlier, which then moves nothing.
# The model's own variance counts as this many days when it is checked against its recent errors.
_TRUST_DAYS = 30
_LARGEST_SCORE = 3.5


@dataclass(frozen=True)
class Level:
    calls: float
    """The mean of the day to come."""
    log_sd: float
    """The standard deviation of the logarithm of its rate."""
    effects: dict[str, float]
    """What each term in use adds to its log calls."""
    outliers: Ints
    shifts: dict[int, float]
    """By row, how far the level of log calls shifted there."""
    past_calls: Floats
    """The forecasts of the last days, each from the days before it."""
    past_scores: Floats
    """Their errors in standard deviations, Poisson noise included."""


def fit_level(calendar: Calendar, counted: Floats, coverage: Floats) -> Level:
    """`counted` holds each day's known calls, and `coverage` the share of a day that they stand for."""
    log_calls = np.log((counted + 0.5) / coverage)
    centre, weekdays = np.median(log_calls), weekday_of(calendar.days[:-1])
    usual = floats([np.median(log_calls[weekdays == day]) if day in weekdays else 0 for day in range(7)])
    # A day's own count would give quiet days less weight than busy ones, and so bias the level.
    noise = np.append(1 / (np.exp(usual[weekdays]) * coverage), 1e-12)
    series, steps = np.append(log_calls - centre, 0), calendar.steps
    candidates, calendar_terms = Dynamics.candidates(), calendar.terms()
    sizes = [term.sizes[-1] for term in calendar_terms]
    loose = np.hstack([term.columns for term in calendar_terms]) * column_sds(calendar_terms, sizes)
    outliers: list[int] = []
    shifts: list[int] = []
    for rounds_left in (2, 1, 0):
        rows = np.arange(len(series))[:, None]
        terms = [*calendar_terms, Term("level_shift", floats(rows >= ints(shifts)), (1,))]
        sizes = [*sizes[: len(calendar_terms)], 1]
        columns = np.column_stack([*(term.columns for term in terms), series])
        ignored = _IGNORED * np.isin(rows[:, 0], outliers)
        every = Regression(*candidates.innovations(columns, steps, noise + ignored), candidates.log_prior)
        for _ in range(2):
            likely = _likeliest(every, column_sds(terms, sizes))
            sizes = every.only(likely).supported_sizes(terms, sizes)
        if not rounds_left:
            break
        found = find_breaks(candidates.only(likely[:1]), series[:-1], loose[:-1], steps[:-1], noise[:-1])
        if found == (outliers, shifts):
            break
        outliers, shifts = found

    sds, tried = column_sds(terms, sizes), int(np.clip(len(counted) - _WARM_UP_DAYS, 0, _TRIED_DAYS))
    mean, variance, coefficients = every.predict(sds)
    variance += every.only(likely).doubt(terms, sizes)
    errors, variances = _errors_out_of_sample(every, terms, tried)
    past = slice(len(counted) - len(errors), len(counted))
    variances = variances - ignored[past]
    scores, rate_variances = errors / np.sqrt(variances), (variances - noise[past]).clip(0, 0.25)
    variance = min(variance * _widening(scores, rate_variances / variances), 1)
    return Level(
        calls=float(np.exp(centre + mean + min(variance, 0.25) / 2)),
        log_sd=float(np.sqrt(variance)),
        effects=_effects(terms, sizes, coefficients, mean),
        outliers=ints(outliers),
        shifts=dict(zip(shifts, coefficients[len(sds) - len(shifts) :].tolist(), strict=True)),
        past_calls=np.exp(log_calls[past] - errors + rate_variances / 2),
        past_scores=scores,
    )


def _errors_out_of_sample(every: Regression, terms: list[Term], days: int) -> Floats:
    """The errors of the last days and their variances, in two rows.

    Hindsight would explain a surprise away, so terms and filters are chosen afresh before each run of days.
    """
    found, sizes = [np.zeros((2, 0))], [term.sizes[-1] for term in terms]
    last = every.variances.shape[1] - 1
    for run in np.array_split(np.arange(last - days, last), _RUNS_OF_DAYS) if days >= _RUNS_OF_DAYS else ():
        then = every.before(run[0])
        likely = _likeliest(then, column_sds(terms, sizes))
        sizes = then.only(likely).supported_sizes(terms, sizes)
        after = every.before(run[-1] + 1).only(likely)
        found.append(floats(after.past_errors(column_sds(terms, sizes), len(run))))
    return np.hstack(found)


def _likeliest(regression: Regression, sds: Floats) -> Ints:
    return ints(np.argsort(-regression.log_evidence(sds))[:_LIKELY_FILTERS])


def _widening(scores: Floats, rate_shares: Floats) -> float:
    """The factor on the rate's variance that the recent errors call for, outliers counted in part.

    It never narrows: a calm spell does not show that rare surprises have ceased.
    """
    excess = np.minimum(scores**2, _LARGEST_SCORE**2) - 1
    return 1 + max(float(excess @ rate_shares / (rate_shares @ rate_shares + _TRUST_DAYS)), 0)


def _effects(terms: list[Term], sizes: list[float], coefficients: Floats, mean: float) -> dict[str, float]:
    effects: dict[str, float] = {}
    parts = np.split(coefficients, np.cumsum([term.columns.shape[1] for term in terms])[:-1])
    for term, size, part in zip(terms, sizes, parts, strict=True):
        values = term.columns @ part
        mean -= values[-1]
        if size and term.columns[:-1].any() and term.name != "mean":
            against = np.median(values[:-1]) if term.name == "weekday" else 0
            effects[term.name] = effects.get(term.name, 0) + float(values[-1] - against)
    return effects | {"recent_days": mean}
