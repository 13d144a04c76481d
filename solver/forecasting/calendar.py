"""The calendar's terms that may move a day's calls. The history decides which of them are used."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints, Mask, floats, ints
from solver.forecasting.day_grid import weekday_of

_EPOCH = 719_163  # The number of 1970-01-01, from which numpy counts.
_YEAR = 365.25
# A longer run of days without calls is a gap in the records rather than a holiday.
_LONGEST_HOLIDAY = 3
# A few weeks of drift look like a trend, and following one that is not there costs dearly weeks ahead.
_TREND_CHANCE = 0.25
_MONTH_CHANCE = 0.75


@dataclass(frozen=True)
class Term:
    """Columns of a regression, with a row for each day."""

    name: str
    columns: Floats
    sizes: tuple[float, ...] = (0, 0.02, 0.06, 0.2)
    """The standard deviations that its coefficients may have. Zero leaves the term out."""
    chance: float = 0.5
    """How likely a centre is to have it, before its history is seen."""


@dataclass(frozen=True)
class Calendar:
    days: Ints
    """The open days of the history, and then the days to come."""
    holidays: Ints
    coming: int = 1
    """How many of the days are still to come."""
    unknown: tuple[int, ...] = ()
    """Days whose counts are not known, such as excluded ones. They were not closed."""

    @property
    def past(self) -> Ints:
        return self.days[: len(self.days) - self.coming]

    @cached_property
    def open_weekdays(self) -> Mask:
        """The weekdays that were open at least half as often as the one that was open most."""
        dates = np.bincount(weekday_of(np.arange(self.past[0], self.past[-1] + 1)), minlength=7)
        open_share = np.bincount(weekday_of(self.past), minlength=7) / np.maximum(dates, 1)
        return np.asarray(open_share >= open_share.max() / 2)

    @cached_property
    def closed_days(self) -> Ints:
        """Days within the history that have no calls, though their weekday is usually open."""
        span = np.arange(self.past[0], self.past[-1] + 1)
        return ints(np.setdiff1d(span[self.open_weekdays[weekday_of(span)]], [*self.past, *self.unknown]))

    @cached_property
    def closures(self) -> Ints:
        """The closed days that look like holidays: neither a gap in the records nor a weekday given up."""
        closed = self.closed_days
        place = np.busday_count(_dates(self.days[:1]), _dates(closed), self.open_weekdays.tolist())
        _, run = np.unique(place - np.arange(len(closed)), return_inverse=True)
        unexplained = np.bincount(run, ~np.isin(closed, self.holidays))
        weeks_before, weeks_after = (closed[:, None] + step * np.arange(1, 3) for step in (-7, 7))
        is_habit = np.isin(weeks_before, closed).all(axis=1) | np.isin(weeks_after, closed).all(axis=1)
        return ints(closed[(unexplained[run] <= _LONGEST_HOLIDAY) & ~is_habit])

    @property
    def working_day_numbers(self) -> Ints:
        """For each day, how many working days have passed since the history began."""
        passed = np.busday_count(_dates(self.days[:-1]), _dates(self.days[1:]), self.open_weekdays.tolist())
        return ints(np.cumsum(np.append(1, np.maximum(passed, 1))))

    def terms(self) -> list[Term]:
        days, past, dates = self.days, self.past, _dates(self.days)
        span = int(past[-1] - past[0]) + 1
        weekday = floats(weekday_of(days)[:, None] == np.arange(7))
        # A trend is followed for as long again as it was seen, and no further.
        years = (np.minimum(days, past[-1] + span) - past.mean()) / _YEAR
        terms = [
            # Until each has come twice, weekdays cannot be told from chance, and are taken to differ by 15%.
            Term("weekday", weekday, (0, 0.03, 0.1, 0.3, 1) if span >= 12 else (0.15,)),
            Term("weekday", weekday[:, 5:], (0, 1.5)),
        ]
        if span >= 21:
            terms.append(Term("trend", years[:, None], (0, 0.1, 0.4, 1.5), _TREND_CHANCE))
        if span >= 28:
            terms += self._within_months()
        if span >= 1.25 * _YEAR:
            terms.append(Term("time_of_year", _waves((dates - dates[0]).astype(float) / _YEAR, 4)))
        return [term for term in terms if term.columns.any()]

    def _working_days(self) -> np.busdaycalendar:
        off = np.union1d(self.closures, self.holidays)
        return np.busdaycalendar(self.open_weekdays.tolist(), _dates(off))

    def _within_months(self) -> list[Term]:
        """Bills and pay come on working days at the turn or the middle of a month."""
        dates, working = _dates(self.days), self._working_days()
        month = dates.astype("datetime64[M]")
        first, following = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
        since, until = (np.busday_count(each, dates, busdaycal=working) for each in (first, following))
        turn = np.where(since < -until, since, until)
        middle = np.where(dates >= first + 14, np.busday_count(first + 14, dates, busdaycal=working), 99)
        return [
            Term("turn_of_month", _humps(turn, range(-2, 4)), (0, 0.02, 0.05, 0.15), _MONTH_CHANCE),
            Term("middle_of_month", _humps(middle, range(2)), (0, 0.02, 0.05, 0.15), _MONTH_CHANCE),
            Term(
                "day_of_month",
                _waves((dates - first) / (following - first), 2),
                (0, 0.01, 0.03, 0.08),
                _MONTH_CHANCE,
            ),
        ]


def _dates(days: Ints) -> np.ndarray[tuple[int, ...], np.dtype[np.datetime64]]:
    return (days - _EPOCH).astype("datetime64[D]")


def _humps(position: Ints, centres: range) -> Floats:
    """A column for each centre, which its neighbours share in, so that neighbouring days get like effects."""
    distance = np.abs(position[:, None] - ints(centres))
    return floats(np.where(distance == 0, 1, 0.4 * (distance == 1)))


def _waves(cycles: Floats, count: int) -> Floats:
    angles = 2 * np.pi * cycles[:, None] * np.arange(1, count + 1)
    return np.hstack([np.sin(angles), np.cos(angles)])
