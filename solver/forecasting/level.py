"""How many calls each coming day will have, and how sure that is."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.arrays import Floats, Ints, Mask, floats
from solver.forecasting.calendar import Calendar
from solver.forecasting.day_grid import Table, dates_of, weekday_of
from solver.forecasting.like_days import Example, Learnt, learn
from solver.forecasting.profile import coverage
from solver.forecasting.series import Series, SeriesFit, fit_series
from solver.forecasting.special_days import STRAY_SHARE, Cause
from solver.problem.fitting import CalendarEvent

FEWEST_DAYS = 3
_RECENT_WEEKS = 5
_WEEKS_AROUND = 4
# How far a forecast may lie from the recent run of its weekday without a cause.
_FAR_FROM_RECENT = np.log(1.6)
# A stated change is taken to be out by this share of itself.
_STATED_DOUBT = 0.2
# A mean is raised for the skew of a lognormal distribution, but not for sheer ignorance.
_LARGEST_SKEW_VARIANCE = 0.1


@dataclass(frozen=True)
class DayLevel:
    calls: float
    """The mean."""
    effects: dict[str, float]
    """What each term in use adds to its log calls."""
    learnt: list[Learnt]
    stated: list[CalendarEvent]
    rejected_calls: float | None
    """What the model gave, if that was too far from the recent run of the weekday and was not used."""


@dataclass(frozen=True)
class Level:
    coming: list[DayLevel]
    covariance: Floats
    """Of the logarithms of the coming days' rates."""
    series: SeriesFit
    """The fit to the days without a holiday or event."""
    is_ordinary: Mask
    """The past days that are neither special nor unusual."""
    whole_totals: Floats
    """The calls of the past days, with those of unknown intervals estimated."""


def fit_level(
    table: Table, calendar: Calendar, causes: dict[int, list[Cause]], events: list[CalendarEvent]
) -> Level:
    """`table` holds the past days of the calendar."""
    past = len(table.days)
    stated = _stated_events(calendar.days, events)
    stated_change = floats([sum(np.log1p(event.change or 0) for event in each) for each in stated])
    counted_share = coverage(table)
    whole_totals = (table.totals + 0.5) / counted_share
    log_calls = np.log(whole_totals) - stated_change[:past]
    is_plain = _plain_days(table, causes)
    series = Series(
        days=calendar.days,
        times=calendar.working_day_numbers,
        values=np.append(np.where(is_plain, log_calls, np.nan), np.full(calendar.coming, np.nan)),
        noise=np.append(_counting_noise(table, log_calls, counted_share), np.zeros(calendar.coming)),
        terms=calendar.terms(),
    )
    fit = fit_series(series, int(table.days[-1]))
    is_ordinary = is_plain & ~np.isin(np.arange(past), fit.breaks.outliers)
    examples = _examples(
        table, causes, log_calls - fit.mean[:past], np.diag(fit.covariance)[:past] + 1 / whole_totals
    )

    covariance, coming = fit.covariance[past:, past:].copy(), []
    for number, day in enumerate(calendar.days[past:].tolist()):
        row, weekday = past + number, weekday_of(day)
        same_weekday = np.flatnonzero(is_ordinary & (table.weekdays == weekday))
        correction = _back_to_recent(series, fit, same_weekday, row)
        effects = {name: float(values[row]) for name, values in fit.effects.items()}
        effects["recent_days"] += correction
        learnt = [learn(cause, weekday, examples[cause.group]) for cause in causes.get(day, ())]
        skew = covariance[number, number]
        covariance[number, number] += sum(each.variance for each in learnt) + (correction / 2) ** 2
        covariance[number, number] += (_STATED_DOUBT * stated_change[row]) ** 2
        log_mean = fit.mean[row] + stated_change[row] + sum(each.log_change for each in learnt)
        calls = float(np.exp(log_mean + min(skew, _LARGEST_SKEW_VARIANCE) / 2))
        rejected_calls = calls if correction else None
        coming.append(DayLevel(calls * np.exp(correction), effects, learnt, stated[row], rejected_calls))
    # Beyond a standard deviation of 1, a lognormal rate is mostly near zero, which nobody can plan for.
    narrowing = 1 / np.sqrt(np.maximum(np.diag(covariance), 1))
    return Level(coming, covariance * np.outer(narrowing, narrowing), fit, is_ordinary, whole_totals)


def _stated_events(days: Ints, events: list[CalendarEvent]) -> list[list[CalendarEvent]]:
    stated = [(event, set(event.dates)) for event in events if event.change is not None]
    return [[event for event, dates in stated if date in dates] for date in dates_of(days)]


def _plain_days(table: Table, causes: dict[int, list[Cause]]) -> Mask:
    """The days without a cause. Where that leaves too few, special days must stand in."""
    is_plain = ~np.isin(table.days, list(causes))
    if is_plain.sum() < FEWEST_DAYS:
        return np.ones_like(is_plain)
    for weekday in np.setdiff1d(table.weekdays, table.weekdays[is_plain]):
        own = table.weekdays == weekday
        is_plain[own] = own.sum() > 1
    return is_plain


def _counting_noise(table: Table, log_calls: Floats, counted_share: Floats) -> Floats:
    """Poisson variance on the log scale, from the weeks around each day.

    A day's own count would give quiet days less weight than busy ones, and so bias the level.
    """
    usual = np.empty(len(log_calls))
    for weekday in np.unique(table.weekdays):
        own = table.weekdays == weekday
        # SciPy's median_filter gives wrong values where there are fewer than five.
        padded = np.pad(log_calls[own], _WEEKS_AROUND, mode="reflect")
        usual[own] = np.median(sliding_window_view(padded, 2 * _WEEKS_AROUND + 1), axis=1)
    return floats(np.maximum(1 / (np.exp(usual) * counted_share), 1e-8))


def _examples(
    table: Table, causes: dict[int, list[Cause]], changes: Floats, variances: Floats
) -> defaultdict[str, list[Example]]:
    """By group, the past days to learn from. A day with several causes counts only where nothing else can."""
    alone: defaultdict[str, list[Example]] = defaultdict(list)
    shared: defaultdict[str, list[Example]] = defaultdict(list)
    weekdays = table.weekdays.tolist()

    def example(row: int, cause: Cause, change: float) -> Example:
        return Example(row, weekdays[row], cause.name, change, float(variances[row]))

    # A day with only stray calls was closed, or its records failed. It says nothing about open days.
    counted_changes = changes + np.log(coverage(table))
    was_open = counted_changes > np.log(STRAY_SHARE)
    by_row = [causes.get(day, []) if was_open[row] else [] for row, day in enumerate(table.days.tolist())]
    for row, own in enumerate(by_row):
        if len(own) == 1:
            alone[own[0].group].append(example(row, own[0], changes[row]))
    for row, own in enumerate(by_row):
        if unseen := [cause for cause in own if cause.group not in alone]:
            seen = [learn(cause, weekdays[row], alone[cause.group]) for cause in own if cause.group in alone]
            rest = changes[row] - sum(each.log_change for each in seen)
            for cause in unseen:
                shared[cause.group].append(example(row, cause, rest / len(unseen)))
    return alone | shared


def _back_to_recent(series: Series, fit: SeriesFit, same_weekday: Ints, row: int) -> float:
    """What brings a log forecast back to the recent run of its weekday, if it is far off for no cause."""
    recent = same_weekday[-_RECENT_WEEKS:]
    if len(recent) < 2:
        return 0.0
    named = np.zeros(len(series.days))
    for name, values in fit.effects.items():
        named += values if name not in ("weekday", "recent_days") else 0
    gap = float(np.median(series.values[recent] - named[recent]) - (fit.mean[row] - named[row]))
    by_chance = 2 * np.sqrt(series.noise[recent].mean() / len(recent))
    return gap if abs(gap) > _FAR_FROM_RECENT + by_chance else 0.0
