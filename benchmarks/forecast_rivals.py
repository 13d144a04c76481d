"""Forecasts of two real centres, 1, 14 and 21 days ahead, beside a mean of weekdays and AutoETS.

python -m benchmarks.forecast_rivals BANK_FILE TECHNION_FILE [--cache FOLDER] [--no-country]

Needs `pip install statsforecast`, unless the cache already holds its forecasts.
"""

import argparse
import datetime
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.special import ndtri
from scipy.stats import poisson

import solver
from app.commands.terminal import table
from solver.arrays import Floats, floats
from solver.forecasting.day_grid import Table, Window
from solver.problem import FitRequest, Forecast, History
from solver.problem.timeline import clock_of
from solver.reading.options import ReadOptions
from solver.reading.reader import read_history

DISTANCES = (1, 14, 21)
WARM_UP_DAYS = 28
HALF_HOURS = 48
# Evenly spaced quantiles of a normal distribution, to mix Poisson distributions over.
SCORES = ndtri((np.arange(40) + 0.5) / 40)


@dataclass(frozen=True)
class Centre:
    name: str
    country: str
    hours: slice
    """In half-hours of the day."""
    history: History

    @cached_property
    def days(self) -> Table:
        """The days with calls, within the hours."""
        window = Window(30 * self.hours.start, 30, self.hours.stop - self.hours.start)
        days = Table.of(self.history).settled().within(window)
        return days.rows(days.totals > 0)

    def request(self, first_day: int, days: int, with_country: bool) -> FitRequest:
        return FitRequest(
            date=datetime.date.fromordinal(first_day),
            days=days,
            start=clock_of(30 * self.hours.start),
            end=clock_of(30 * self.hours.stop),
            interval_minutes=30,
            country=self.country if with_country else None,
            handle_time_seconds=None if self.days.timed_calls.any() else 300,
        )


@dataclass(frozen=True)
class Trial:
    """One day's forecasts at one distance, and the calls that came."""

    day: int
    distance: int
    came: Floats
    forecasts: dict[str, Floats]
    day_in_band: bool
    intervals_in_band: Floats


def weekday_mean(known: Table, day: int) -> Floats:
    own = known.calls[known.weekdays == (day - 1) % 7]
    return floats(np.nanmean(own[-8:], axis=0))


def ets_totals(known: Table, last_day: int) -> Floats:
    """The coming days' totals by AutoETS with a weekly season. A missing day gets its weekday's mean."""
    from statsforecast.models import AutoETS

    totals = dict(zip(known.days.tolist(), known.totals, strict=True))
    weekdays = set(known.weekdays.tolist())
    span = [day for day in range(known.days[0], last_day + max(DISTANCES) + 1) if (day - 1) % 7 in weekdays]
    series = [totals.get(day) or weekday_mean(known, day).sum() for day in span if day <= last_day]
    coming = np.array([day - last_day for day in span if day > last_day])
    by_distance = np.zeros(max(DISTANCES) + 1)
    by_distance[coming] = AutoETS(season_length=len(weekdays)).forecast(floats(series), len(coming))["mean"]
    return by_distance.clip(min=0)


def cached_ets_totals(known: Table, last_day: int, file: Path | None) -> Floats:
    if file and file.exists():
        return floats(np.load(file))
    totals = ets_totals(known, last_day)
    if file:
        np.save(file, totals)
    return totals


def in_band(forecast: Forecast, distance: int, hours: slice, came: Floats) -> Floats:
    """For each interval, how much of its count's share of the distribution lies in the middle 80%.

    Counts are whole numbers, so a band with whole ends would hold more than it claims.
    """
    intervals = np.arange(HALF_HOURS)[hours] + (distance - 1) * HALF_HOURS
    factors = floats(
        [*(forecast.error_factors or []), *(forecast.daily_error_factors or []), [0] * len(forecast.calls)]
    )
    variance = (factors[:, intervals] ** 2).sum(axis=0)
    for spread in filter(None, (forecast.daily_busyness[distance - 1], forecast.interval_noise)):
        variance += np.log1p(spread.sd**2)
    rates = floats(forecast.calls)[intervals] * np.exp(SCORES[:, None] * np.sqrt(variance) - variance / 2)
    below, through = (poisson.cdf(count, rates).mean(axis=0) for count in (came - 1, came))
    inside = (through.clip(0.1, 0.9) - below.clip(0.1, 0.9)) / np.maximum(through - below, 1e-12)
    return floats(inside[came + rates.mean(axis=0) > 0])


def trials(centre: Centre, cache: Path | None, with_country: bool) -> Iterator[Trial]:
    """From each date on which a forecast could have been made, the later days that had calls."""
    days = centre.days
    came = dict(zip(days.days.tolist(), np.nan_to_num(days.calls), strict=True))
    for today in range(days.days[0] + WARM_UP_DAYS - 1, days.days[-1]):
        if not (distances := [each for each in DISTANCES if today + each in came]):
            continue
        known = days.rows(days.days <= today)
        fitted = solver.fit_forecast(centre.history, centre.request(today + 1, max(DISTANCES), with_country))
        calls = floats(fitted.forecast.calls).reshape(-1, HALF_HOURS)[:, centre.hours]
        ets = cached_ets_totals(known, today, cache and cache / f"{centre.name}-{today}.npy")
        for distance in distances:
            day, stated = today + distance, fitted.fit.by_day[distance - 1]
            mean = weekday_mean(known, day)
            yield Trial(
                day=day,
                distance=distance,
                came=came[day],
                forecasts={
                    "fit": calls[distance - 1],
                    "mean": mean,
                    "ets": ets[distance] * mean / mean.sum(),
                },
                day_in_band=stated.calls_low <= came[day].sum() <= stated.calls_high,
                intervals_in_band=in_band(fitted.forecast, distance, centre.hours, came[day]),
            )


def scores(tried: list[Trial]) -> tuple[str, ...]:
    came = floats([trial.came for trial in tried])
    errors, wild = {}, {}
    for method in tried[0].forecasts:
        forecast = floats([trial.forecasts[method] for trial in tried])
        errors[method] = np.abs(forecast - came).sum() / came.sum()
        ratios = forecast.sum(axis=1) / came.sum(axis=1)
        wild[method] = np.count_nonzero((ratios > 2) | (ratios < 1 / 2))
    return (
        str(len(tried)),
        *(f"{error:.1%}" for error in errors.values()),
        f"{errors['fit'] / min(errors['mean'], errors['ets']):.2f}",
        f"{np.mean([trial.day_in_band for trial in tried]):.0%}",
        f"{np.concatenate([trial.intervals_in_band for trial in tried]).mean():.0%}",
        " / ".join(map(str, wild.values())),
    )


def fit_seconds(centre: Centre, days: int) -> float:
    """The least processor time of five fits, from the last day of the history on."""
    request, times = centre.request(int(centre.days.days[-1]), days, with_country=True), []
    for _ in range(5):
        started = time.process_time()
        solver.fit_forecast(centre.history, request)
        times.append(time.process_time() - started)
    return min(times)


def read_centres(bank: Path, technion: Path) -> list[Centre]:
    histories = [read_history(file.read_bytes(), ReadOptions()).history() for file in (bank, technion)]
    return [
        Centre("Bank", "US", slice(14, 42), histories[0]),
        Centre("Technion", "IL", slice(14, 48), histories[1]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description="Score forecasts of two real centres.")
    parser.add_argument("bank", type=Path)
    parser.add_argument("technion", type=Path)
    parser.add_argument("--cache", type=Path, help="a folder that keeps the forecasts of AutoETS")
    parser.add_argument("--no-country", action="store_true", help="tell the fit nothing of holidays")
    arguments = parser.parse_args()
    if arguments.cache:
        arguments.cache.mkdir(parents=True, exist_ok=True)
    rows = [
        (
            "",
            "Days",
            "Error: fit",
            "mean",
            "AutoETS",
            "Ratio",
            "In band: days",
            "intervals",
            "Wild: fit / mean / ETS",
        )
    ]
    for centre in read_centres(arguments.bank, arguments.technion):
        tried = list(trials(centre, arguments.cache, not arguments.no_country))
        for distance in DISTANCES:
            rows.append(
                (
                    f"{centre.name}, {distance} ahead",
                    *scores([each for each in tried if each.distance == distance]),
                )
            )
        one, many = fit_seconds(centre, 1), fit_seconds(centre, 42)
        print(f"{centre.name}: one day takes {one:.3f} s, and six weeks {many / one:.1f} times as long.")
    print(*table(rows), sep="\n")


if __name__ == "__main__":
    main()
