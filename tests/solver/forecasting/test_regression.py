"""The filters and the regression, against the same model written as one dense normal distribution."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from solver.forecasting.calibration import PastErrors
from solver.forecasting.dynamics import Dynamics
from solver.forecasting.regression import Regression


@pytest.mark.parametrize("which", [0, 150, 203, 311])
def test_a_filter_gives_the_likelihood_and_covariance_of_its_dense_model(which):
    generator, days = np.random.default_rng(which), 25
    filters = Dynamics.candidates()
    steps, noise = generator.integers(1, 4, days), generator.uniform(0.001, 0.01, days)
    terms, sds = generator.normal(size=(days, 3)), np.array([0.3, 0, 0.05])
    series, time = generator.normal(0, 0.1, days), np.cumsum(steps)
    straying = (
        filters.drift_variance[which] * np.minimum.outer(time, time)
        + filters.fading_variance[which] * filters.memory[which] ** np.abs(time[:, None] - time)
        + filters.own_variance[which] * np.eye(days)
    )
    assert filters.covariance(np.eye(len(filters.memory))[which], time) == pytest.approx(straying)

    innovations = filters.innovations(np.column_stack([terms, series]), steps, noise)
    regression = Regression(*innovations, 0 * filters.log_prior)
    density = multivariate_normal(cov=straying + np.diag(noise) + (terms * sds**2) @ terms.T).logpdf(series)
    constant = (days * np.log(2 * np.pi) - 1) / 2
    assert regression.log_evidence(sds)[which] - constant == pytest.approx(density)


@pytest.mark.parametrize("days_ahead", [1, 5])
def test_past_errors_are_those_of_conditioning_on_the_days_known_then(days_ahead):
    generator, days = np.random.default_rng(0), np.arange(20)
    noise = generator.uniform(0.001, 0.01, 20)
    covariance = 0.02 * 0.7 ** np.abs(days[:, None] - days) + 0.01 + np.diag(noise)
    values = generator.normal(0, 0.1, 20)
    past = PastErrors.of(days, values, np.linalg.cholesky(covariance), noise, 0 * noise, days_ahead)
    seen = 20 - days_ahead
    weights = np.linalg.solve(covariance[:seen, :seen], covariance[:seen, -1])
    assert past.errors[-1] == pytest.approx(values[-1] - weights @ values[:seen])
    assert past.variances[-1] + noise[-1] == pytest.approx(
        covariance[-1, -1] - weights @ covariance[:seen, -1]
    )
