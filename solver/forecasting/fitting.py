"""From a history to the forecast of one day."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, floats, ints
from solver.forecasting.calendar import Calendar
from solver.forecasting.cautions import cautions
from solver.forecasting.cleaning import tamed_counts
from solver.forecasting.components import Parts
from solver.forecasting.day_grid import WEEKDAYS, Table, dates_of
from solver.forecasting.explanation import explain
from solver.forecasting.handle_times import fit_handle_times
from solver.forecasting.hours import window_for
from solver.forecasting.level import fit_level
from solver.forecasting.profile import fit_profile
from solver.forecasting.shape import fit_shape
from solver.problem.distributions import NamedDistribution
from solver.problem.faults import refuse
from solver.problem.fitting import FitRequest, FittedForecast
from solver.problem.forecast import Forecast
from solver.problem.history import History
from solver.problem.limits import MAX_CALLS

FEWEST_DAYS = 3
_LONGEST_DAYS = 800
_MOST_NOISE_FACTORS = 96


def fit_forecast(history: History, request: FitRequest) -> FittedForecast:
    """Forecast `request.date` from the days before it, and explain the fit.

    Raises pydantic's `ValidationError` if the history can say nothing about that day.
    """
    return fit_table(Table.of(history), request)


def fit_table(history: Table, request: FitRequest) -> FittedForecast:
    weekday = request.date.weekday()
    whole_days = _days_before(history, request)
    table = _open_days(whole_days.within(window_for(whole_days, weekday, request)), request)
    spoilt, tamed = tamed_counts(table)
    clean = replace(table, calls=np.where(spoilt, np.nan, table.calls))
    profile = fit_profile(clean, weekday)
    coverage = (profile.shares[:-1] * ~np.isnan(clean.calls)).sum(axis=1).clip(min=1e-3)
    holidays = ints([day.toordinal() for day in request.holidays])
    calendar = Calendar(np.append(table.days, request.date.toordinal()), holidays)
    level = fit_level(calendar, clean.totals, coverage)
    # A spike must not move the forecast, but it shows a risk to staff for. An outage shows none.
    shape = fit_shape(replace(table, calls=tamed), profile)
    parts = Parts(whole_days, clean, spoilt, calendar, profile, level, shape)
    handle_time = request.handle_time_seconds or _rounded(fit_handle_times(table, weekday), 1)
    forecast = _forecast(parts, handle_time, request.plan_for_counts)
    return FittedForecast(
        forecast=forecast, fit=explain(parts, request.date), warnings=list(cautions(parts, request))
    )


def _days_before(history: Table, request: FitRequest) -> Table:
    """The recent whole days with calls."""
    earlier = history.rows((history.days < request.date.toordinal()) & (history.calls > 0).any(axis=1))
    if len(earlier.days):
        earlier = earlier.rows(earlier.days > earlier.days[-1] - _LONGEST_DAYS)
    if len(earlier.days) < FEWEST_DAYS:
        refuse(
            "/date",
            f"The history is too short: {len(earlier.days)} of its days with calls lie before "
            f"{request.date}, and a forecast needs {FEWEST_DAYS}. Choose a later date or a longer history.",
        )
    weekday, span = request.date.weekday(), np.arange(earlier.days[0], earlier.days[-1] + 1)
    missed = sum(date.weekday() == weekday for date in dates_of(span))
    if weekday not in earlier.weekdays and missed >= 2:
        refuse(
            "/date",
            f"{request.date} is a {WEEKDAYS[weekday]}, and none of the {missed} in the history had calls. "
            "Choose a weekday on which the centre is open, or write this day's forecast yourself.",
        )
    return earlier.settled()


def _open_days(table: Table, request: FitRequest) -> Table:
    """The days with calls within the hours to forecast."""
    weekday, hours = request.date.weekday(), table.window
    had_weekday, table = weekday in table.weekdays, table.rows(table.totals > 0)
    if len(table.days) < FEWEST_DAYS or (had_weekday and weekday not in table.weekdays):
        which = f"{WEEKDAYS[weekday]}s" if len(table.days) >= FEWEST_DAYS else f"at least {FEWEST_DAYS} days"
        refuse(
            "/start" if request.start else "/end" if request.end else "/date",
            f"A forecast needs calls between {hours.clock(0)} and {hours.clock(hours.intervals)} on {which}, "
            "and the history lacks them. Choose other hours with start and end, or use a longer history.",
        )
    if request.handle_time_seconds is None and not table.timed_calls.any():
        refuse(
            "/handle_time_seconds",
            f"The history has no handle times before {request.date}. Add handle_time_seconds: the mean talk "
            "and wrap-up time of a call, such as 300.",
        )
    return table


def _forecast(parts: Parts, handle_time: float | list[float], for_counts: bool) -> Forecast:
    if isinstance(handle_time, list) and len(set(handle_time)) == 1:
        handle_time = handle_time[0]
    window, shape = parts.table.window, parts.shape
    factors = [*shape.factors, *(_arrival_noise(parts.calls) if for_counts else ())]
    return Forecast(
        start=window.clock(0),
        interval_minutes=window.interval_minutes,
        calls=_rounded(parts.calls.clip(max=MAX_CALLS), 3),
        handle_time_seconds=handle_time,
        busyness=_around_one(parts.day_sd),
        interval_noise=_around_one(shape.noise_sd),
        error_factors=[_rounded(factor, 4) for factor in factors] or None,
    )


def _arrival_noise(calls: Floats) -> Floats:
    """A factor for each interval with the spread of a Poisson count. Far-apart intervals may share one."""
    own = np.eye(min(len(calls), _MOST_NOISE_FACTORS))[:, np.arange(len(calls)) % _MOST_NOISE_FACTORS]
    return floats(own * np.sqrt(np.log1p(1 / np.maximum(calls, 1))))


def _around_one(sd: float) -> NamedDistribution | None:
    return NamedDistribution(kind="lognormal", mean=1, sd=round(sd, 4)) if round(sd, 4) else None


def _rounded(values: Floats, digits: int) -> list[float]:
    return [float(value) for value in floats(values).round(digits) + 0.0]
