"""The filters and the regression, against the same model written as one dense normal distribution."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from solver.forecasting.dynamics import Dynamics
from solver.forecasting.regression import Regression


@pytest.mark.parametrize("which", [0, 150, 203, 311])
def test_a_filter_gives_the_likelihood_and_forecasts_of_its_dense_model(which):
    generator, days = np.random.default_rng(which), 25
    dynamics = Dynamics.candidates().only(np.array([which]))
    steps, noise = generator.integers(1, 4, days), generator.uniform(0.001, 0.01, days)
    terms, sds = generator.normal(size=(days, 3)), np.array([0.3, 0, 0.05])
    series = np.append(generator.normal(0, 0.1, days - 1), 0)
    time = np.cumsum(steps)
    covariance = (
        dynamics.drift_variance * np.minimum.outer(time, time)
        + dynamics.fading_variance * dynamics.memory ** np.abs(time[:, None] - time)
        + np.diag(dynamics.own_variance + noise)
        + (terms * sds**2) @ terms.T
    )

    def given_earlier(day):
        weights = np.linalg.solve(covariance[:day, :day], covariance[:day, day])
        return weights @ series[:day], covariance[day, day] - weights @ covariance[:day, day]

    regression = Regression(
        *dynamics.innovations(np.column_stack([terms, series]), steps, noise), np.zeros(1)
    )
    density = multivariate_normal(cov=covariance[:-1, :-1]).logpdf(series[:-1])
    constant = ((days - 1) * np.log(2 * np.pi) - 1) / 2
    assert regression.log_evidence(sds)[0] - constant == pytest.approx(density)
    assert regression.predict(sds)[:2] == pytest.approx(given_earlier(days - 1))
    means, variances = np.array([given_earlier(day) for day in range(days - 6, days - 1)]).T
    assert regression.past_errors(sds, 5) == (pytest.approx(series[-6:-1] - means), pytest.approx(variances))
