"""The calendar's terms that may move a day's calls. The history decides which of them are used."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, Mask, floats, ints
from solver.forecasting.day_grid import weekday_of

_EPOCH = 719_163  # The number of 1970-01-01, from which numpy counts.
_YEAR = 365.25
# A longer run of days without calls is a gap in the records rather than a holiday.
_LONGEST_HOLIDAY = 3


@dataclass(frozen=True)
class Term:
    """Columns of a regression of log calls: a row for each day, and a last row for the day to come."""

    name: str
    columns: Floats
    sizes: tuple[float, ...] = (0, 0.02, 0.06, 0.2)
    """The standard deviations that its coefficients may have. Zero leaves the term out."""


@dataclass(frozen=True)
class Calendar:
    days: Ints
    """The open days of the history, and last the day to come."""
    holidays: Ints

    @property
    def open_weekdays(self) -> Mask:
        """The weekdays that were open on at least half of their dates, and that of the day to come."""
        past = self.days[:-1]
        dates = np.bincount(weekday_of(np.arange(past[0], past[-1] + 1)), minlength=7)
        seen = np.bincount(weekday_of(past), minlength=7)
        usual = (seen > 0) & (seen / np.maximum(dates, 1) >= (seen / np.maximum(dates, 1)).max() / 2)
        return np.asarray(usual | (np.arange(7) == weekday_of(self.days[-1:])))

    @property
    def closed_days(self) -> Ints:
        """Days within the history that have no calls, though their weekday is usually open."""
        span = np.arange(self.days[0], self.days[-2] + 1)
        return ints(np.setdiff1d(span[self.open_weekdays[weekday_of(span)]], self.days))

    @property
    def steps(self) -> Ints:
        """For each day, how many working days have passed since the one before."""
        passed = np.busday_count(_dates(self.days[:-1]), _dates(self.days[1:]), self.open_weekdays.tolist())
        return ints(np.append(1, np.maximum(passed, 1)))

    def terms(self) -> list[Term]:
        days, dates = self.days, _dates(self.days)
        span = int(days[-2] - days[0]) + 1
        weekday = floats(weekday_of(days)[:, None] == np.arange(7))
        # A trend is followed for as long again as it was seen, and no further.
        years = (np.minimum(days, days[-2] + span) - days[:-1].mean()) / _YEAR
        terms = [
            Term("mean", np.ones((len(days), 1)), (10,)),
            # Until each has come twice, weekdays cannot be told from chance, and are taken to differ by 15%.
            Term("weekday", weekday, (0, 0.03, 0.1, 0.3, 1) if span >= 12 else (0.15,)),
            Term("weekday", weekday[:, 5:], (0, 1.5)),
        ]
        if span >= 21:
            terms.append(Term("trend", years[:, None], (0, 0.1, 0.4, 1.5)))
        terms += self._around_holidays()
        if span >= 56:
            terms += self._within_months()
        if span >= 1.25 * _YEAR:
            terms.append(Term("time_of_year", _waves((dates - dates[0]).astype(float) / _YEAR, 4)))
        return [term for term in terms if term.columns.any()]

    @property
    def closures(self) -> Ints:
        """The closed days that look like holidays."""
        closed = self.closed_days
        place = np.busday_count(_dates(self.days[:1]), _dates(closed), self.open_weekdays.tolist())
        _, run, lengths = np.unique(place - np.arange(len(closed)), return_inverse=True, return_counts=True)
        return ints(closed[lengths[run] <= _LONGEST_HOLIDAY])

    def _working_days(self) -> np.busdaycalendar:
        off = np.union1d(self.closures, self.holidays)
        return np.busdaycalendar(self.open_weekdays.tolist(), _dates(off))

    def _around_holidays(self) -> list[Term]:
        dates, working = _dates(self.days), self._working_days()
        is_holiday = np.isin(self.days, self.holidays)
        terms = [Term("holiday", floats(is_holiday)[:, None], (1,))] if is_holiday[:-1].any() else []
        for name, step in (("after_holiday", -1), ("before_holiday", 1)):
            roll = np.busday_offset(dates + step, 0, "backward" if step < 0 else "forward", working.weekmask)
            beside = np.isin(roll, working.holidays) & ~is_holiday
            terms.append(Term(name, floats(beside)[:, None], (0, 0.1, 0.3)))
        return terms

    def _within_months(self) -> list[Term]:
        """Bills and pay come on working days at the turn or the middle of a month."""
        dates, working = _dates(self.days), self._working_days()
        month = dates.astype("datetime64[M]")
        first, following = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
        since, until = (np.busday_count(each, dates, busdaycal=working) for each in (first, following))
        turn = np.where(since < -until, since, until)
        middle = np.where(dates >= first + 14, np.busday_count(first + 14, dates, busdaycal=working), 99)
        return [
            Term("turn_of_month", _humps(turn, range(-2, 4))),
            Term("middle_of_month", _humps(middle, range(2))),
            Term("day_of_month", _waves((dates - first) / (following - first), 2), (0, 0.01, 0.03, 0.1)),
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
