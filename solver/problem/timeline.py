"""The grid of intervals, and its place on the centre's clock."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

from solver.problem.faults import refuse

DAY_MINUTES = 1440


def minute_of(clock: str) -> int:
    return int(clock[:2]) * 60 + int(clock[3:])


def clock_of(minute: int) -> str:
    return f"{minute % DAY_MINUTES // 60:02}:{minute % 60:02}"


def day_in_words(day: int, date: datetime.date | None) -> str:
    """Name a calendar day for a person: "Wed 2026-05-13", or "day 2" without a date."""
    return f"{date:%a} {date}" if date else f"day {day}"


@dataclass(frozen=True)
class Timeline:
    first_minute: int
    interval_minutes: int
    intervals: int
    cyclic: bool = False
    parts: int = 1
    """On a finer grid, how many of these intervals make one of the forecast as it was given."""
    first_date: datetime.date | None = field(default=None, compare=False)

    @property
    def forecast_interval_minutes(self) -> int:
        """The length of the forecast's intervals as they were given, in which calls are counted."""
        return self.interval_minutes * self.parts

    @property
    def minutes(self) -> int:
        return self.intervals * self.interval_minutes

    @property
    def interval_hours(self) -> float:
        return self.interval_minutes / 60

    @property
    def days(self) -> int:
        """How many spans of 24 hours, counted from the start, the intervals begin in."""
        return self.span_of(self.intervals - 1) + 1

    def span_of(self, interval: int) -> int:
        """Which 24 hours an interval begins in. Each has its own busyness."""
        return interval // self.parts * self.forecast_interval_minutes // DAY_MINUTES

    def first_of_span(self, span: int) -> int:
        return min(self.intervals, -(-span * DAY_MINUTES // self.forecast_interval_minutes) * self.parts)

    def minute(self, interval: int) -> int:
        """When an interval begins, in minutes after the first midnight."""
        return self.first_minute + interval * self.interval_minutes

    def clock(self, interval: int) -> str:
        return clock_of(self.minute(interval))

    def day(self, interval: int) -> int:
        """The calendar day on which an interval begins, from 0."""
        return self.minute(interval) // DAY_MINUTES

    def date_of(self, day: int) -> datetime.date | None:
        """The date of a calendar day; None without a first date."""
        return self.first_date and self.first_date + datetime.timedelta(days=day)

    def label(self, interval: int) -> str:
        return self.clock(interval) + (f" on {self.day_name(interval)}" if self.days > 1 else "")

    def day_name(self, interval: int) -> str:
        return self.name_of(self.day(interval))

    def name_of(self, day: int) -> str:
        return day_in_words(day, self.date_of(day))

    def spans(self, intervals: Iterable[int]) -> str:
        """Name intervals for a message: "08:00 to 09:30, 17:00 to 18:00"."""
        runs = [list(run) for _, run in groupby(enumerate(intervals), lambda pair: pair[1] - pair[0])]
        named = []
        for run in runs[:12]:
            end = self.label if len(run) * self.interval_minutes >= DAY_MINUTES else self.clock
            named.append(f"{self.label(run[0][1])} to {end(run[-1][1] + 1)}")
        return ", ".join(named) + (f" and {len(runs) - 12} more spans" if len(runs) > 12 else "")

    def offset(self, clock: str, day: int) -> int:
        """A time, in minutes after the first interval begins."""
        offset = day * DAY_MINUTES + minute_of(clock) - self.first_minute
        if offset < 0 and self.minutes <= DAY_MINUTES:
            offset += DAY_MINUTES  # Within one night, 02:00 can only mean the next morning.
        elif offset < 0 and self.cyclic:
            offset += self.minutes
        return offset

    def interval_at(self, clock: str, day: int, pointer: str) -> int:
        """The interval that begins at a time; refuses a time off the grid or outside the forecast."""
        offset = self.offset(clock, day)
        if not 0 <= offset < self.minutes:
            refuse(
                pointer,
                f"{clock} on {self.name_of(day)} is outside the forecast, which runs from {self.label(0)} to "
                f"{self.label(self.intervals)}. Choose a time within it.",
            )
        interval, rest = divmod(offset, self.interval_minutes)
        if rest:
            refuse(
                pointer,
                f"{clock} is not the start of a {self.interval_minutes}-minute interval. "
                f"Use {self.clock(interval)} or {self.clock(interval + 1)}.",
            )
        return interval

    def steps(self, minutes: int) -> int:
        """A duration in intervals. The grid is chosen so that it is whole."""
        steps, rest = divmod(minutes, self.interval_minutes)
        assert not rest, "Put the problem on its planning grid first."
        return steps
