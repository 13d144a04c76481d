"""How well fitted forecasts match the truth, on invented histories of several kinds.

python -m benchmarks.fit_accuracy [HISTORIES]
"""

import sys

import numpy as np
from scipy.special import ndtri

import solver
from app.commands.terminal import table
from solver.problem import FitRequest, History
from tests.support.histories import Centre, day

ORDINARY = {"day_sd": 0.08, "wander_sd": 0.06}
WEEK = (1.2, 1, 1, 0.95, 0.9, 0.4, 0.3)
# The centre, the days of history and the number of the day to forecast.
KINDS = {
    "10 agents, six weeks": (Centre(500, **ORDINARY), 42, 42),
    "2 agents, two weeks": (Centre(40, **ORDINARY), 14, 15),
    "Three days": (Centre(500, **ORDINARY), 3, 3),
    "Pure Poisson, six weeks": (Centre(500), 42, 43),
    "Pure Poisson, large, half a year": (Centre(20_000), 182, 183),
    "Busy spells, a year": (Centre(20_000, memory=0.7, **ORDINARY), 365, 365),
    "The same, 10 days ahead": (Centre(20_000, memory=0.7, **ORDINARY), 182, 192),
    "Round the clock, a Sunday": (Centre(weekdays=WEEK, hours=(0, 24), **ORDINARY), 83, 83),
    "Short Saturdays": (Centre(500, weekdays=WEEK[:6], **ORDINARY), 47, 47),
    "Growth of 3% a week": (Centre(growth=0.03 / 7, **ORDINARY), 84, 86),
    "40% more since a week ago": (Centre(shift=(77, 1.4), **ORDINARY), 84, 86),
    "Three wild days, one last": (Centre(factors={9: 4, 30: 0.2, 57: 3}, **ORDINARY), 58, 58),
}


def trial(centre: Centre, days: int, number: int, seed: int) -> list[float]:
    history, rates = centre.draw(number + 1, seed)
    earlier = History(interval_minutes=30, days=[each for each in history.days if each.date < day(days)])
    hours = {"start": f"{centre.hours[0]:02}:00", "end": f"{centre.hours[1]:02}:00"}
    fitted = solver.fit_forecast(earlier, FitRequest(date=day(number), **hours))
    forecast, rate, day_sd = fitted.forecast, rates[number], fitted.fit.uncertainty.day_sd
    calls, is_open = np.array(forecast.calls), rate > 0
    variance = day_sd**2 + (forecast.interval_noise.sd**2 if forecast.interval_noise else 0)
    variance += np.square(forecast.error_factors or [0 * calls]).sum(axis=0)[is_open]
    errors = np.log(rate[is_open] / np.maximum(calls[is_open], 1e-9)) + variance / 2
    miss = np.log(rate.sum() / calls.sum())
    return [
        calls.sum() / rate.sum() - 1,
        miss**2,
        day_sd**2,
        abs(miss + day_sd**2 / 2) <= ndtri(0.9) * day_sd,
        np.average(errors**2, weights=rate[is_open]),
        np.average(variance, weights=rate[is_open]),
        np.average(errors**2 <= ndtri(0.9) ** 2 * variance, weights=rate[is_open]),
    ]


def main() -> None:
    histories = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    rows = [("History", "Bias", "Day: error", "stated", "80% band", "Interval: error", "stated", "80% band")]
    for name, kind in KINDS.items():
        means = np.mean([trial(*kind, seed) for seed in range(histories)], axis=0)
        means[[1, 2, 4, 5]] **= 0.5
        rows.append((name, *(f"{mean:.1%}" for mean in means)))
    print(*table(rows), sep="\n")


if __name__ == "__main__":
    main()
