"""The Bayesian regression of filtered log calls on filtered calendar terms, for many filters at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import logsumexp, softmax

from solver.arrays import Floats, Ints, floats
from solver.forecasting.calendar import Term


@dataclass(frozen=True)
class Regression:
    errors: Floats
    """Innovations by filter, day and column. The last day is the one to come; the last column, the calls."""
    variances: Floats
    log_prior: Floats

    def only(self, which: Ints) -> Self:
        return type(self)(self.errors[which], self.variances[which], self.log_prior[which])

    def before(self, day: int) -> Self:
        """As it stood when this row was the day to come."""
        return type(self)(self.errors[:, : day + 1], self.variances[:, : day + 1], self.log_prior)

    @cached_property
    def _products(self) -> Floats:
        scaled = self.errors[:, :-1] / np.sqrt(self.variances[:, :-1, None])
        return floats(scaled.transpose(0, 2, 1) @ scaled)

    @cached_property
    def _log_scale(self) -> Floats:
        return floats(self.log_prior - np.log(self.variances[:, :-1]).sum(axis=1) / 2)

    def log_evidence(self, sds: Floats) -> Floats:
        """For each filter, its prior times the likelihood, given the prior sd of each coefficient."""
        used = np.append(np.flatnonzero(sds), len(sds))
        scale = np.append(sds, 1)[used]
        matrix = self._products[:, used[:, None], used] * np.outer(scale, scale) + np.eye(len(used))
        diagonal = np.diagonal(np.linalg.cholesky(matrix), axis1=1, axis2=2)
        return floats(self._log_scale - np.log(diagonal[:, :-1]).sum(axis=1) - diagonal[:, -1] ** 2 / 2)

    def supported_sizes(self, terms: list[Term], sizes: list[float]) -> list[float]:
        """Empirical Bayes: give each term in turn the size under which the history is most likely."""
        for number in range(len(terms)):
            choices, chances = self._alternatives(terms, sizes, number)
            sizes = choices[int(chances.argmax())]
        return sizes

    def doubt(self, terms: list[Term], sizes: list[float]) -> float:
        """What it adds to the variance of the day to come that each term's size may be another."""
        mean, variance, _ = self.predict(column_sds(terms, sizes))
        more = 0.0
        for number in range(len(terms)):
            choices, chances = self._alternatives(terms, sizes, number)
            means, variances = floats([self.predict(column_sds(terms, each))[:2] for each in choices]).T
            more += float(chances @ (variances + (means - mean) ** 2)) - variance
        return max(more, 0)

    def _alternatives(
        self, terms: list[Term], sizes: list[float], number: int
    ) -> tuple[list[list[float]], Floats]:
        """Each size that one term may have, and its chance. The prior odds of using a term are even."""
        own = floats(terms[number].sizes)
        choices = [[*sizes[:number], size, *sizes[number + 1 :]] for size in terms[number].sizes]
        evidence = floats([logsumexp(self.log_evidence(column_sds(terms, each))) for each in choices])
        return choices, softmax(evidence - np.log(np.count_nonzero(own)) * (own > 0))

    def predict(self, sds: Floats) -> tuple[float, float, Floats]:
        """The mean and variance of the day to come, and the coefficients, averaged over the filters."""
        weights = softmax(self.log_evidence(sds))
        means, variances, coefficients = _predict(self._products, self.errors[:, -1], sds)
        mean = weights @ means
        variance = weights @ (variances + self.variances[:, -1] + (means - mean) ** 2)
        return float(mean), float(variance), weights @ coefficients

    def past_errors(self, sds: Floats, days: int) -> tuple[Floats, Floats]:
        """By how much the last days lay above what the days before each foretold, and the variance."""
        weights = softmax(self.before(self.variances.shape[1] - 1 - days).log_evidence(sds))
        scaled = self.errors[:, -days - 1 : -1] / np.sqrt(self.variances[:, -days - 1 : -1, None])
        own = scaled[..., :, None] * scaled[..., None, :]
        before = self._products[:, None] - np.cumsum(own[:, ::-1], axis=1)[:, ::-1]
        below, variances, _ = _predict(before, self.errors[:, -days - 1 : -1], sds)
        mean = weights @ below
        return -mean, weights @ (variances + self.variances[:, -days - 1 : -1] + (below - mean) ** 2)


def column_sds(terms: list[Term], sizes: list[float]) -> Floats:
    return np.repeat(floats(sizes), [term.columns.shape[1] for term in terms])


def _predict(products: Floats, row: Floats, sds: Floats) -> tuple[Floats, Floats, Floats]:
    """The forecast less the row's calls, the variance that the coefficients add to it, and those."""
    used = np.flatnonzero(sds)
    precision = products[..., used[:, None], used] + np.diag(sds[used] ** -2)
    solved = np.linalg.solve(precision, np.stack([products[..., used, -1], row[..., used]], axis=-1))
    mean, variance = np.einsum("...c,...ck->k...", row[..., used], solved)
    coefficients = np.zeros((*mean.shape, len(sds)))
    coefficients[..., used] = solved[..., 0]
    return mean - row[..., -1], variance, coefficients
