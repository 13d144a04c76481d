"""What counts say about the rest of a day, and which of them are held back."""

import numpy as np
import pytest
from scipy.special import softmax

from app.resources import samples
from solver.demand.one_day import OneDay
from solver.demand.posterior import Posterior
from solver.demand.wild_counts import screened
from solver.problem import Problem, Situation

SIZE = 16
APART = np.abs(np.subtract.outer(range(SIZE), range(SIZE)))
FADING = np.linalg.cholesky(0.1**2 * 0.8**APART).T
FITTED = {"busyness": {"kind": "lognormal", "mean": 1, "sd": 0.06}, "error_factors": FADING.tolist()}


def day_of(calls=200, **forecast):
    forecast = samples.FORECAST | {"calls": [calls] * SIZE} | forecast
    return OneDay.of(Problem(**samples.RUN | {"forecast": forecast}), 0)


def given(day, calls, **more):
    return Posterior(day, screened(day, Situation(calls=calls, **more)))


@pytest.mark.parametrize(("mean", "calls"), [(200, [230, None, 215, 250]), (8, [12, 5, 0, 14])])
def test_the_update_agrees_with_weighing_many_drawn_days(mean, calls):
    rng = np.random.default_rng(0)
    logs = rng.normal(size=(200_000, SIZE)) @ FADING + rng.normal(0, 0.06, (200_000, 1))
    rates = mean * np.exp(logs - (0.1**2 + 0.06**2) / 2)
    weights = softmax(
        sum(n * np.log(rates[:, i]) - rates[:, i] for i, n in enumerate(calls) if n is not None)
    )
    posterior = given(day_of(mean, **FITTED), calls)
    assert posterior.calls == pytest.approx(weights @ rates, rel=0.005)
    rest = rates[:, 4:].mean(axis=1) / mean
    busyness = posterior.busyness(range(4, SIZE), np.full(SIZE, mean))
    variance = busyness.probabilities @ (busyness.values - busyness.mean) ** 2
    assert variance == pytest.approx(weights @ (rest - weights @ rest) ** 2, rel=0.05)


def test_recent_counts_weigh_most_and_their_news_fades():
    day = day_of(**FITTED)
    rising, falling = given(day, [170, 190, 210, 240]).calls, given(day, [240, 210, 190, 170]).calls
    assert rising[4] > 215 > 190 > falling[4]
    assert (np.diff(rising[4:]) < 0).all()


@pytest.mark.parametrize("forecast", [FITTED, {}, {"busyness": None}])
def test_a_turn_that_the_forecast_rules_out_is_followed(forecast):
    assert given(day_of(**forecast), [200] * 6 + [400] * 3).calls[9] > 320


@pytest.mark.parametrize("forecast", [FITTED, {}])
def test_longer_calls_need_more_agents_as_far_as_their_number_shows_it(forecast):
    def required(mean, seconds):
        posterior = given(day_of(mean, **forecast), [mean] * 4, handle_time_seconds=[seconds] * 4)
        return posterior.scenarios.probabilities @ posterior.scenarios.load[:, 0, 4]

    assert 1.1 < required(200, 360) / required(200, 300) < 1.2
    assert 1 < required(2, 360) / required(2, 300) < 1.03


def test_what_will_be_learnt_is_what_the_counts_then_take_from_the_variance():
    day, profile = day_of(**FITTED), np.full(SIZE, 200)
    now, then = given(day, [200] * 4), given(day, [200] * 7)
    before, after = (each.busyness(range(9, 10), profile) for each in (now, then))
    variances = [each.probabilities @ (each.values - each.mean) ** 2 for each in (before, after)]
    assert now.learnt_by(4, np.full(SIZE, 7))[9] == pytest.approx(1 - variances[1] / variances[0], abs=0.01)


@pytest.mark.parametrize("forecast", [FITTED, {}])
@pytest.mark.parametrize(
    ("calls", "held"),
    [
        ([200, 1_019_998, 190], [1]),
        ([1_019_998] * 3, [0, 1, 2]),
        ([200, 2100, 190], [1]),
        ([200, 210, 2100], [2]),
        ([200, 0, 190], [1]),
        ([200, 210, 19], [2]),
        ([0, 0, 0], [0, 1, 2]),
        ([600, 650, 700], []),
        ([200, 210, 900], []),
        ([200, 500, 1500, 2500], []),
        ([200, 1600, 1700], []),
        ([70, 60, 80], []),
        ([200, 0, 0, 620], []),
    ],
)
def test_wild_counts_are_held_back_and_busy_days_are_not(forecast, calls, held):
    day = day_of(**forecast)
    assert list(screened(day, Situation(calls=calls)).held_back) == held
    assert screened(day, Situation(calls=calls, confirmed=held)).held_back == {}


def test_a_handle_time_in_another_unit_is_held_back_without_its_count():
    evidence = screened(day_of(), Situation(calls=[200] * 4, handle_time_seconds=[5, 0, 450, 30_000]))
    assert (list(evidence.held_back), len(evidence.known)) == ([0, 3], 4)


@pytest.mark.parametrize("mean", [0.3, 3, 30, 3000])
def test_no_day_that_the_forecast_foresees_is_held_back(mean):
    day, rng = day_of(mean), np.random.default_rng(0)
    for busyness in rng.gamma(25, 1 / 25, 200):
        assert not screened(day, Situation(calls=rng.poisson(mean * busyness, SIZE).tolist())).held_back
