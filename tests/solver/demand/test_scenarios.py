import numpy as np
import pytest
from scipy import stats

from solver.demand.bands import Bands, daily_bands
from solver.demand.distributions import outcomes, quantile
from solver.demand.generation import paths_for, sample_days, scenarios_for
from solver.demand.sampling import independent_draws
from solver.demand.signal import band_of, estimate
from solver.problem import Problem
from solver.problem.distributions import NamedDistribution
from tests.support.plans import RandomDay, discrete

GAMMA = {"kind": "gamma", "mean": 1, "sd": 0.3}
TRUE = {
    "gamma": stats.gamma((2 / 1.5) ** 2, scale=1.5**2 / 2),
    "normal": stats.truncnorm(-2 / 1.5, np.inf, 2, 1.5),
    "lognormal": stats.lognorm(np.sqrt(np.log(1.5625)), scale=2 / 1.25),
}


def problem_with(update=None, **forecast):
    request = RandomDay(0).request({"kind": "cover"}, **{"at": "10:00"} | (update or {}))
    request["forecast"] |= forecast
    return Problem(**request)


def draw(problem, days=60_000):
    return sample_days(problem, independent_draws(days, np.random.default_rng(5)))


@pytest.mark.parametrize("kind", TRUE)
def test_named_distributions_agree_with_scipy(kind):
    named, true = NamedDistribution(kind=kind, mean=2, sd=1.5), TRUE[kind]
    shares = np.array([0.001, 0.3, 0.5, 0.999])
    assert quantile(named, shares) == pytest.approx(true.ppf(shares))
    few = outcomes(named, 200)
    assert few.mean == pytest.approx(true.mean())
    high = true.ppf(0.99)
    beyond = true.expect(lambda value: value - high, lb=high)
    assert few.probabilities @ np.maximum(few.values - high, 0) == pytest.approx(beyond, rel=0.01)


@pytest.mark.parametrize("busyness", [GAMMA, discrete([0.5, 1, 3], [0.3, 0.6, 0.1])])
@pytest.mark.parametrize("persistence", [0, 0.6, 0.9])
def test_persistence_is_the_correlation_across_the_update(busyness, persistence):
    problem = problem_with(busyness=busyness, persistence=persistence)
    for days in (paths_for(scenarios_for(problem)), draw(problem)):
        before, after = (days.rates / problem.forecast.calls)[:, [1, 2]].T
        covariance = np.cov(before, after, aweights=days.probabilities, ddof=0)
        assert covariance[0, 1] / covariance[0, 0] == pytest.approx(persistence, abs=0.015)
        assert days.probabilities @ after == pytest.approx(problem.forecast.busyness.mean, abs=0.01)


@pytest.mark.parametrize("estimator", ["ratio", "square_root"])
@pytest.mark.parametrize("noise", [None, {"kind": "gamma", "mean": 1, "sd": 0.1}])
def test_the_chance_of_each_band_is_that_of_counted_calls(estimator, noise):
    problem = problem_with({"estimator": estimator}, busyness=discrete([1.1], [1]), interval_noise=noise)
    edges, counts = (
        np.array([0.95, 1.05, 1.1, 1.2]),
        np.random.default_rng(6).poisson(draw(problem).calls[:, 0, :2]),
    )
    picked = band_of(edges, estimate(problem.update, counts, np.array(problem.forecast.calls[:2])))
    assert Bands(scenarios_for(problem), edges, problem.update).probabilities == pytest.approx(
        np.bincount(picked) / len(picked), abs=0.01
    )


def test_error_factors_keep_the_mean_and_give_their_covariance():
    intervals = RandomDay(0).intervals
    factors = np.array([np.full(intervals, 0.2), np.linspace(-0.1, 0.1, intervals)])
    problem = problem_with(busyness=None, error_factors=factors.tolist())
    rates = scenarios_for(problem).rates
    assert rates.mean(axis=0) == pytest.approx(problem.forecast.calls, rel=0.003)
    assert np.cov(np.log(rates).T) == pytest.approx(factors.T @ factors, abs=0.002)


def test_kinds_of_day_that_lie_apart_never_share_a_default_band():
    calls = [5000.0] * RandomDay(0).intervals
    [bands] = daily_bands(
        scenarios_for(
            problem_with({"bands": 3}, calls=calls, busyness=discrete([0.5, 1, 2], [0.9, 0.05, 0.05]))
        )
    )
    assert bands.likelihood == pytest.approx(np.eye(3), abs=1e-9)


@pytest.mark.parametrize("count", [1, 2, 7, 50])
def test_the_wanted_number_of_bands_is_given(count):
    assert daily_bands(scenarios_for(problem_with({"bands": count}, busyness=GAMMA)))[0].count == count


@pytest.mark.parametrize("persistence", [0, 0.7])
def test_a_band_says_of_the_afternoon_what_it_does_on_drawn_days(persistence):
    problem = problem_with({"bands": 3}, busyness=GAMMA, persistence=persistence)
    [bands], days = daily_bands(scenarios_for(problem)), draw(problem)
    counts = np.random.default_rng(6).poisson(days.calls[:, 0, :2])
    picked = band_of(bands.edges, estimate(problem.update, counts, np.array(problem.forecast.calls[:2])))
    drawn = np.bincount(picked, days.rates[:, -1]) / np.bincount(picked)
    assert bands.scenarios.rates[:, -1] @ bands.joint / bands.probabilities == pytest.approx(drawn, rel=0.015)
