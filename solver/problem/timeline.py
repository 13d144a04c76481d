"""The grid of intervals, and its place on the centre's clock."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from solver.problem.faults import refuse

DAY_MINUTES = 1440


def minute_of(clock: str) -> int:
    return int(clock[:2]) * 60 + int(clock[3:])


def clock_of(minute: int) -> str:
    return f"{minute % DAY_MINUTES // 60:02}:{minute % 60:02}"


@dataclass(frozen=True)
class Timeline:
    first_minute: int
    interval_minutes: int
    intervals: int
    cyclic: bool = False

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
        return interval * self.interval_minutes // DAY_MINUTES

    def first_of_span(self, span: int) -> int:
        return min(self.intervals, -(-span * DAY_MINUTES // self.interval_minutes))

    def minute(self, interval: int) -> int:
        """When an interval begins, in minutes after the first midnight."""
        return self.first_minute + interval * self.interval_minutes

    def clock(self, interval: int) -> str:
        return clock_of(self.minute(interval))

    def day(self, interval: int) -> int:
        """The calendar day on which an interval begins, from 0."""
        return self.minute(interval) // DAY_MINUTES

    def label(self, interval: int) -> str:
        return self.clock(interval) + (f" on day {self.day(interval)}" if self.days > 1 else "")

    def day_name(self, interval: int) -> str:
        return f"day {self.day(interval)}"

    def spans(self, intervals: Iterable[int]) -> str:
        """Name intervals for a message: "08:00 to 09:30, 17:00 to 18:00"."""
        runs = [list(run) for _, run in groupby(enumerate(intervals), lambda pair: pair[1] - pair[0])]
        named = []
        for run in runs[:12]:
            end = self.label if len(run) * self.interval_minutes >= DAY_MINUTES else self.clock
            named.append(f"{self.label(run[0][1])} to {end(run[-1][1] + 1)}")
        return ", ".join(named) + (f" and {len(runs) - 12} more spans" if len(runs) > 12 else "")

    def interval_at(self, clock: str, day: int, pointer: str) -> int:
        """The interval that begins at a time; refuses a time off the grid or outside the forecast."""
        offset = day * DAY_MINUTES + minute_of(clock) - self.first_minute
        if offset < 0 and self.minutes <= DAY_MINUTES:
            offset += DAY_MINUTES  # Within one night, 02:00 can only mean the next morning.
        elif offset < 0 and self.cyclic:
            offset += self.minutes
        if not 0 <= offset < self.minutes:
            refuse(
                pointer,
                f"{clock} on day {day} is outside the forecast, which runs from {self.label(0)} to "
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

    def steps(self, minutes: int, pointer: str) -> int:
        """A duration in intervals; refuses one that is off the grid."""
        steps, rest = divmod(minutes, self.interval_minutes)
        if rest:
            refuse(
                pointer,
                f"{minutes} minutes is not a whole number of {self.interval_minutes}-minute intervals. "
                f"Use {(steps + 1) * self.interval_minutes}, or a forecast with shorter intervals.",
            )
        return steps
