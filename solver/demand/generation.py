"""Turning a forecast into scenarios: enumerated where that is exact and small, else sampled."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, floats
from solver.demand import sampling
from solver.demand.distributions import Outcomes, mean_of, outcomes
from solver.demand.persistence import joint_probabilities
from solver.demand.scenarios import Scenarios
from solver.problem.distributions import fixed_at
from solver.problem.faults import refuse
from solver.problem.limits import MAX_DEMAND_CELLS
from solver.problem.problem import Problem
from solver.problem.service import MAX_ABSENCE

_BUSYNESS_VALUES = 200
_PAIRED_VALUES = 61
_NOISE_VALUES = 9
_ABSENCE_VALUES = 7
_SAMPLED_DAYS = 2_000
# The size, in scenarios × layers × intervals, that default counts are lowered to fit.
_COMFORTABLE_CELLS = 500_000


def scenarios_for(problem: Problem) -> Scenarios:
    """Scenarios that give each interval, and the signal, its distribution."""
    forecast, timeline, times = problem.forecast, problem.forecast.timeline, problem.update_times
    if forecast.calls is None:
        return with_layers(problem, np.zeros((1, timeline.intervals)), floats([1]))
    if forecast.scenarios:
        chances = sampling.listed_outcomes(forecast.scenarios).probabilities
        return with_layers(problem, floats(forecast.scenarios.calls), chances)
    room = _COMFORTABLE_CELLS // (len(_layers(problem)[2]) * timeline.intervals)
    daily = [outcomes(each, int(np.clip(room, 30, _BUSYNESS_VALUES))) for each in forecast.daily_busyness]
    uncertain = any(len(each.values) > 1 for each in daily)
    if forecast.error_factors or (uncertain and times and timeline.days > 1):
        return _sampled(problem)
    if uncertain and times and forecast.persistence < 1:
        return _paired(problem, times.counted.stop, room)
    if all(each == forecast.daily_busyness[0] for each in forecast.daily_busyness):
        scenarios = at_busyness(problem, daily[0])
    else:
        scenarios = _side_by_side(problem, daily)
    return replace(scenarios, whole_days=False) if uncertain and timeline.days > 1 else scenarios


def whole_days_for(scenarios: Scenarios) -> Scenarios:
    """Scenarios for figures that join intervals, such as the service level of a day."""
    return scenarios if scenarios.whole_days else _sampled(scenarios.problem)


def at_busyness(problem: Problem, busyness: Outcomes) -> Scenarios:
    """The forecast's calls at these levels of busyness."""
    _check_size(len(busyness.values), 1, problem.forecast.timeline.intervals)
    calls = np.outer(busyness.values, floats(problem.forecast.calls))
    return replace(with_layers(problem, calls, busyness.probabilities), busyness=busyness.values)


def with_layers(problem: Problem, calls: Floats, probabilities: Floats) -> Scenarios:
    """Scenarios from rates by scenario and interval, to which noise and absence are added."""
    noise, attendance, chances = _layers(problem)
    _check_size(len(calls), len(chances), calls.shape[1])
    layered = calls[:, None, :] * noise[:, None]
    return Scenarios(
        problem, layered, calls, probabilities, chances, attendance[None, :, None], len(chances) == 1
    )


def certain(problem: Problem, calls: Floats) -> Scenarios:
    """Equally likely rows of calls, without noise and with the mean absence."""
    absence = problem.service.absence if problem.service else None
    attendance = floats([[[1 - min(mean_of(absence), MAX_ABSENCE) if absence else 1]]])
    chances = np.full(len(calls), 1 / len(calls))
    return Scenarios(problem, calls[:, None, :], calls, chances, floats([1]), attendance, whole_days=True)


def mean_day(problem: Problem) -> Scenarios:
    """The one scenario in which everything uncertain takes its mean."""
    forecast = problem.forecast
    if forecast.scenarios:
        calls = sampling.listed_outcomes(forecast.scenarios).probabilities @ floats(forecast.scenarios.calls)
    else:
        busyness = floats([each.mean for each in forecast.daily_busyness])
        calls = floats(forecast.calls or 0) * busyness[sampling.spans(forecast)]
    return certain(problem, calls[None, :] * (forecast.interval_noise or fixed_at(1)).mean)


def sample_days(problem: Problem, draw: sampling.Draw) -> Scenarios:
    """Equally likely whole days, with their noise and absence drawn too."""
    forecast, times = problem.forecast, problem.update_times
    assert problem.service is not None
    calls = sampling.sample_calls(forecast, times.counted.stop if times else None, draw)
    days = certain(problem, calls * sampling.sample_noise(forecast, draw))
    attendance = sampling.sample_attendance(forecast, problem.service, draw)
    return replace(days, rates=calls, attendance=attendance[:, None, :], sampled=True)


def _sampled(problem: Problem) -> Scenarios:
    days = int(np.clip(_COMFORTABLE_CELLS // problem.forecast.timeline.intervals, 100, _SAMPLED_DAYS))
    return sample_days(problem, sampling.stratified_draws(days, np.random.default_rng(problem.solver.seed)))


def _paired(problem: Problem, update_at: int, room: int) -> Scenarios:
    """Every busyness before the update with every busyness after it."""
    forecast = problem.forecast
    busyness = outcomes(forecast.daily_busyness[0], _PAIRED_VALUES).rising()
    if len(busyness.values) > 250 or len(busyness.values) ** 2 > 4 * room:
        return _sampled(problem)
    joint = joint_probabilities(busyness, forecast.persistence)
    before, after = np.nonzero(joint > 1e-12)
    is_later = np.arange(forecast.timeline.intervals) >= update_at
    factors = busyness.values[np.where(is_later, after[:, None], before[:, None])]
    return with_layers(problem, factors * floats(forecast.calls), joint[before, after] / joint.sum())


def _side_by_side(problem: Problem, daily: list[Outcomes]) -> Scenarios:
    """Days with different distributions, joined at equal quantiles."""
    steps = [np.cumsum(each.rising().probabilities) for each in daily]
    edges = np.unique(np.round(np.concatenate([[0], *steps]), 11))
    factors = np.column_stack([each.quantile((edges[1:] + edges[:-1]) / 2) for each in daily])
    _check_size(len(factors), 1, problem.forecast.timeline.intervals)
    calls = factors[:, sampling.spans(problem.forecast)] * floats(problem.forecast.calls)
    return with_layers(problem, calls, np.diff(edges))


def _layers(problem: Problem) -> tuple[Floats, Floats, Floats]:
    """Noise, attendance and probability for each pair of their outcomes."""
    noise = outcomes(problem.forecast.interval_noise or fixed_at(1), _NOISE_VALUES).rising()
    absence = outcomes((problem.service and problem.service.absence) or fixed_at(0), _ABSENCE_VALUES).rising()
    _check_size(1, len(noise.values) * len(absence.values), problem.forecast.timeline.intervals)
    factors, absent = np.meshgrid(noise.values, np.minimum(absence.values, MAX_ABSENCE), indexing="ij")
    return factors.ravel(), 1 - absent.ravel(), np.outer(noise.probabilities, absence.probabilities).ravel()


def _check_size(scenarios: int, layers: int, intervals: int) -> None:
    if scenarios * layers * intervals > MAX_DEMAND_CELLS:
        refuse(
            "/forecast",
            f"{scenarios:,} scenarios × {layers:,} outcomes of noise and absence × {intervals:,} intervals "
            f"pass the limit of {MAX_DEMAND_CELLS:,}. Use fewer scenarios or longer intervals.",
        )
