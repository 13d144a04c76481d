"""A fit in planners' terms."""

import datetime

import numpy as np
from scipy.special import gammaln, ndtri, xlogy

from solver.arrays import Floats, floats
from solver.forecasting.components import Parts
from solver.forecasting.day_grid import WEEKDAYS, dates_of
from solver.problem.fitting import Accuracy, Effect, Fit, Uncertainty

_FEWEST_TRIED_DAYS = 5
_CAUSES = {
    "weekday": "Against a middling day, being a {weekday}",
    "trend": "The trend since the middle of the history",
    "turn_of_month": "The turn of the month",
    "middle_of_month": "The middle of the month",
    "day_of_month": "The time of the month",
    "time_of_year": "The time of the year",
    "holiday": "Being a holiday",
    "after_holiday": "Following a holiday or closed day",
    "before_holiday": "Coming before a holiday",
    "level_shift": "The lasting change in calls on {shifts}",
    "recent_days": "The run of recent days",
}


def explain(parts: Parts, date: datetime.date) -> Fit:
    dates, uncertainty, accuracy = dates_of(parts.table.days), _uncertainty(parts), _accuracy(parts)
    return Fit(
        date=date,
        summary=_summary(parts, date, uncertainty, accuracy),
        total_calls=round(parts.level.calls, 1),
        days_used=len(dates),
        first_date=dates[0],
        last_date=dates[-1],
        closed_days=dates_of(parts.calendar.closed_days),
        unusual_days=[dates[row] for row in parts.level.outliers],
        unusual_intervals=int(parts.spoilt.sum()),
        effects=_effects(parts, date, " and ".join(str(dates[row]) for row in parts.level.shifts)),
        uncertainty=uncertainty,
        accuracy=accuracy,
    )


def _effects(parts: Parts, date: datetime.date, shifts: str) -> list[Effect]:
    effects = []
    for name, logarithm in parts.level.effects.items():
        change = round(float(np.expm1(logarithm)), 3) + 0.0
        cause = _CAUSES[name].format(weekday=WEEKDAYS[date.weekday()], shifts=shifts)
        does = f"{'adds' if change > 0 else 'takes off'} {abs(change):.1%}"
        if change or name != "recent_days":
            detail = f"{cause} {does if change else 'moves other days, but not this one'}."
            effects.append(Effect(name=name, change=change, detail=detail))
    return effects


def _uncertainty(parts: Parts) -> Uncertainty:
    calls, shape, day_variance = parts.calls, parts.shape, parts.level.log_sd**2
    by_interval = day_variance + (shape.factors**2).sum(axis=0) + shape.noise_sd**2
    spread = np.sqrt(day_variance + np.log1p(1 / calls.sum()))
    low, high = calls.sum() * np.exp(ndtri([0.1, 0.9]) * spread - spread**2 / 2)
    first_later = int(np.searchsorted(np.cumsum(calls), calls.sum() / 4)) + 1
    is_early = np.arange(len(calls)) < first_later
    until = carry_over = None
    if (calls * ~is_early).any():
        early, late = (calls * part / (calls @ part) for part in (is_early, ~is_early))
        of_early, of_late = shape.factors @ early, shape.factors @ late
        variance = day_variance + of_early @ of_early + shape.noise_sd**2 * (early @ early)
        carry_over = round(
            float((day_variance + of_early @ of_late) / (variance + 1 / (calls @ is_early))), 2
        )
        until = parts.table.window.clock(first_later)
    return Uncertainty(
        day_sd=round(parts.day_sd, 4),
        interval_sd=round(np.sqrt(np.expm1(by_interval @ calls / calls.sum())), 4),
        calls_low=round(low, 1),
        calls_high=round(high, 1),
        morning_until=until,
        morning_carry_over=carry_over,
    )


def _accuracy(parts: Parts) -> Accuracy | None:
    level, table = parts.level, parts.table
    if (days := len(level.past_calls)) < _FEWEST_TRIED_DAYS:
        return None
    known, calls = ~np.isnan(table.calls), np.nan_to_num(table.calls)
    earlier = np.tri(len(calls), k=-1)[-days:]
    same = earlier * (table.weekdays[-days:, None] == table.weekdays)
    weights = np.where(same.any(axis=1, keepdims=True), same, earlier)
    average = weights @ calls / np.maximum(weights @ known, 1) * known[-days:]
    forecast = level.past_calls[:, None] * parts.profile.shares[-days - 1 : -1] * known[-days:]
    came = calls[-days:]

    def share(amounts: Floats) -> float:
        return round(float(amounts.sum() / came.sum()), 4)

    return Accuracy(
        days=days,
        day_error=share(np.abs((forecast - came).sum(axis=1))),
        interval_error=share(np.abs(forecast - came)),
        unavoidable_interval_error=share(_mean_poisson_miss(forecast)),
        weekday_average_day_error=share(np.abs((average - came).sum(axis=1))),
        bias=share(forecast - came),
        days_within_80_band=round(float(np.mean(np.abs(level.past_scores) <= ndtri(0.9))), 3),
        days_within_95_band=round(float(np.mean(np.abs(level.past_scores) <= ndtri(0.975))), 3),
    )


def _mean_poisson_miss(mean: Floats) -> Floats:
    """E|N − λ| = 2λ·P(N = ⌊λ⌋)."""
    mode = np.floor(mean)
    return floats(2 * mean * np.exp(xlogy(mode, mean) - mean - gammaln(mode + 1)))


def _summary(parts: Parts, date: datetime.date, unsure: Uncertainty, accuracy: Accuracy | None) -> str:
    sentences = [
        f"Expect {parts.level.calls:,.0f} calls on {WEEKDAYS[date.weekday()]} {date}, and between "
        f"{unsure.calls_low:,.0f} and {unsure.calls_high:,.0f} on eight such days in ten."
    ]
    if accuracy:
        sentences.append(
            f"On the last {accuracy.days} days the method missed the day's total by {accuracy.day_error:.1%} "
            f"(a weekday average by {accuracy.weekday_average_day_error:.1%}), ran {abs(accuracy.bias):.1%} "
            f"{'high' if accuracy.bias > 0 else 'low'} overall, and its 80% band held on "
            f"{accuracy.days_within_80_band:.0%} of them."
        )
    if unsure.morning_carry_over is not None:
        sentences.append(
            f"If calls run 10% above the forecast until {unsure.morning_until}, expect the rest of the day "
            f"to change by {unsure.morning_carry_over / 10:+.0%}."
        )
    return " ".join(sentences)
