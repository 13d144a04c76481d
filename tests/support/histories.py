"""Invented histories whose true rates are known."""

import datetime
from dataclasses import dataclass, field

import numpy as np

from solver.problem import History, HistoryDay

MONDAY = datetime.date(2026, 1, 5)


def day(number):
    return MONDAY + datetime.timedelta(number)


@dataclass(frozen=True)
class Centre:
    """Half-hours. Weekends, if open, have a quieter, later day from 10:00 to 16:00 or round the clock."""

    calls: float = 3000
    day_sd: float = 0.0
    memory: float = 0.0
    wander_sd: float = 0.0
    """Of an error within the day, which fades in about two hours."""
    weekdays: tuple = (1.2, 1.0, 1.0, 0.95, 0.9)
    hours: tuple = (8, 18)
    growth: float = 0.0
    """A day's growth in the logarithm of the calls."""
    factors: dict = field(default_factory=dict)
    """On the calls of single days, by their number."""
    shift: tuple = (0, 1.0)
    """From which day on the calls are multiplied, and by what."""

    def mean(self, number):
        """The true mean calls of a day's intervals, before its errors."""
        hours = np.arange(*self.hours, 0.5)
        if number % 7 < 5:
            profile = 0.1 + np.exp(-((hours - 10.5) ** 2) / 4) + 0.7 * np.exp(-((hours - 15) ** 2) / 6)
        else:
            profile = 0.1 + np.exp(-((hours - 14) ** 2) / 10)
            profile *= ((hours >= 10) & (hours < 16)) | (self.hours == (0, 24))
        level = self.calls * self.weekdays[number % 7] * np.exp(self.growth * number)
        return level * (self.shift[1] if number >= self.shift[0] else 1) * profile / profile.sum()

    def draw(self, days, seed=0):
        """A history of this many calendar days, and the true rates by the number of the day."""
        generator, error, rates, drawn = np.random.default_rng(seed), 0.0, {}, []
        hours = np.arange(*self.hours, 0.5)
        wander = np.linalg.cholesky(np.exp(-np.abs(hours[:, None] - hours) / 2)) * self.wander_sd
        for number in (each for each in range(days) if each % 7 < len(self.weekdays)):
            error = self.memory * error + np.sqrt(1 - self.memory**2) * generator.normal(0, self.day_sd)
            errors = error + wander @ generator.normal(size=len(hours))
            rates[number] = self.mean(number) * np.exp(errors - (self.day_sd**2 + self.wander_sd**2) / 2)
            calls = generator.poisson(rates[number] * self.factors.get(number, 1))
            seconds = generator.gamma(np.maximum(calls, 1), self.seconds() / np.maximum(calls, 1))
            drawn.append(
                HistoryDay(
                    date=day(number),
                    start=f"{self.hours[0]:02}:00",
                    calls=calls.tolist(),
                    handle_time_seconds=np.where(calls > 0, seconds, None).tolist(),
                )
            )
        return History(interval_minutes=30, days=drawn), rates

    def seconds(self):
        """The true handle times, which grow through the day."""
        return 200 + 8 * np.arange(*self.hours, 0.5)

    def history(self, days, seed=0):
        return self.draw(days, seed)[0]


def as_csv(history, handle_times=True):
    lines = ["DateTime,Calls" + ",Average handle time (seconds)" * handle_times]
    for each in history.days:
        first = datetime.datetime.fromisoformat(f"{each.date} {each.start}")
        for number, (calls, seconds) in enumerate(zip(each.calls, each.handle_time_seconds, strict=True)):
            start = first + datetime.timedelta(minutes=number * history.interval_minutes)
            lines.append(f"{start},{calls:.0f}" + f",{seconds or 0:.0f}" * handle_times)
    return "\n".join(lines) + "\n"


def upload(http, history, handle_times=True):
    response = http.post(
        "/v1/histories", content=as_csv(history, handle_times), headers={"Content-Type": "text/csv"}
    )
    assert response.status_code == 201, response.text
    return response.json()["id"]
