"""Fitting a forecast to a history: what to ask for, and how the fit explains itself."""

import datetime
from typing import Annotated

from pydantic import BeforeValidator, Field

from solver.problem.base import Clock, Date, Flag, Frozen, IntervalMinutes, Seconds
from solver.problem.forecast import Forecast
from solver.problem.result import Caution


class FitOptions(Frozen):
    """How to forecast a day from a history."""

    start: Clock | None = None
    """When the forecast begins, HH:MM. By default when calls begin on that weekday."""
    end: Annotated[Clock, BeforeValidator(lambda clock: "00:00" if clock == "24:00" else clock)] | None = None
    """When it ends, HH:MM. An end at or before `start` is on the next day. By default when calls end."""
    interval_minutes: IntervalMinutes | None = None
    """The length of each interval, in minutes: the history's own, which is the default, or a multiple."""
    handle_time_seconds: Seconds | None = None
    """Mean talk and wrap-up time in seconds. By default it is fitted, if the history has handle times."""
    holidays: Annotated[list[Date], Field(max_length=1000)] = []
    """Past and coming holidays, YYYY-MM-DD, whether the centre is closed on them or not."""
    plan_for_counts: Flag = False
    """Adds the randomness of arrivals to the uncertainty. The queueing formulas already allow for it, so set
    this only if staffing is judged against the requirement of each interval's counted calls."""


class FitRequest(FitOptions):
    """Ask for the forecast of one day, from the days before it."""

    date: Date
    """The day to forecast, YYYY-MM-DD. Only earlier days of the history are used."""


class Effect(Frozen):
    """Something that the history shows to move a day's calls."""

    name: str
    """`weekday`, `trend`, `turn_of_month`, `middle_of_month`, `day_of_month`, `time_of_year`, `holiday`,
    `after_holiday`, `before_holiday`, `level_shift` or `recent_days`."""
    change: float
    """What it does to this date's calls, as a share: 0.08 is 8% more, and 0 that it does not apply."""
    detail: str
    """The same in words."""


class Accuracy(Frozen):
    """How the method did on recent days of the history, each forecast from the days before it."""

    days: int
    """How many days were tried."""
    day_error: float
    """The mean miss of a day's total, as a share of the calls."""
    interval_error: float
    """The mean miss of an interval, as a share of the calls."""
    unavoidable_interval_error: float
    """The part of `interval_error` that a perfect forecast would have too, because calls come at random."""
    weekday_average_day_error: float
    """`day_error` for the plain average of earlier days of the same weekday, for comparison."""
    bias: float
    """By what share the forecasts lay above the calls that came. Negative is below."""
    days_within_80_band: float
    """The share of days, 0 to 1, whose total lay in the band that should hold 80% of them."""
    days_within_95_band: float
    """The same for the band that should hold 95%."""


class Uncertainty(Frozen):
    """How unsure the forecast is."""

    day_sd: float
    """The standard deviation of the day's rate of calls, as a share of it. Random arrivals are left out."""
    interval_sd: float
    """The same for a typical interval."""
    calls_low: float
    """One day in ten like this one has fewer calls than this, random arrivals included."""
    calls_high: float
    """One day in ten like this one has more calls than this."""
    morning_until: str | None
    """When a quarter of the day's calls have come, HH:MM; null for a day of one interval."""
    morning_carry_over: float | None
    """How much of a surprise in the calls counted by then lasts: at 0.6, a morning 10% above the forecast
    means 6% more in the rest of the day."""


class Fit(Frozen):
    """What a forecast was fitted to, what moves it, and how far to trust it."""

    date: datetime.date
    """The day that is forecast."""
    summary: str
    """The fit in a few sentences."""
    total_calls: float
    """The calls expected in the whole forecast."""
    days_used: int
    """How many open days of the history were used."""
    first_date: datetime.date
    """The first of them."""
    last_date: datetime.date
    """The last of them."""
    closed_days: list[datetime.date]
    """Days without calls on weekdays that are usually open. They are left out."""
    unusual_days: list[datetime.date]
    """Days so far from their neighbours that they were kept from moving the forecast."""
    unusual_intervals: int
    """How many single counts were left out as spikes or outages."""
    effects: list[Effect]
    """The terms that the history supports. The others are not used."""
    uncertainty: Uncertainty
    """How unsure the forecast is."""
    accuracy: Accuracy | None
    """How the method did on recent days; null if the history is too short to try it."""


class FittedForecast(Frozen):
    """A forecast with the explanation of its fit."""

    forecast: Forecast
    """The calls to expect, and how uncertain they are."""
    fit: Fit
    """What it was fitted to, what moves it, and how far to trust it."""
    warnings: list[Caution]
    """What to know before planning on it."""
