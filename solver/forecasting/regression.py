"""The Bayesian regression of filtered log calls on filtered calendar terms, for many filters at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import softmax

from solver.arrays import Floats, Ints, floats
from solver.forecasting.calendar import Term

_LEAST_CHANCE = 0.5


@dataclass(frozen=True)
class Regression:
    errors: Floats
    """Innovations by filter, day and column. The last column is the series itself."""
    variances: Floats
    log_prior: Floats

    def only(self, which: Ints) -> Self:
        return type(self)(self.errors[which], self.variances[which], self.log_prior[which])

    @cached_property
    def _products(self) -> Floats:
        scaled = self.errors / np.sqrt(self.variances[:, :, None])
        return floats(scaled.transpose(0, 2, 1) @ scaled)

    @cached_property
    def _log_scale(self) -> Floats:
        return floats(self.log_prior - np.log(self.variances).sum(axis=1) / 2)

    def log_evidence(self, sds: Floats) -> Floats:
        """For each filter, its prior times the likelihood, given the prior sd of each coefficient."""
        used = np.append(np.flatnonzero(sds), len(sds))
        scale = np.append(sds, 1)[used]
        matrix = self._products[:, used[:, None], used] * np.outer(scale, scale) + np.eye(len(used))
        diagonal = np.diagonal(np.linalg.cholesky(matrix), axis1=1, axis2=2)
        return floats(self._log_scale - np.log(diagonal[:, :-1]).sum(axis=1) - diagonal[:, -1] ** 2 / 2)

    def supported_sizes(self, terms: list[Term], sizes: list[float]) -> list[float]:
        """Empirical Bayes: give each term in turn its posterior mean size, or none if it is unlikely."""
        for number, term in enumerate(terms):
            if len(term.sizes) == 1:
                continue
            choices = [[*sizes[:number], size, *sizes[number + 1 :]] for size in term.sizes]
            evidence = [np.logaddexp.reduce(self.log_evidence(column_sds(terms, each))) for each in choices]
            is_used = floats(term.sizes) > 0
            prior = np.where(is_used, term.chance / is_used.sum(), 1 - term.chance)
            chances = softmax(evidence + np.log(prior))
            size = float(chances @ term.sizes) if chances @ is_used > _LEAST_CHANCE else 0
            sizes = [*sizes[:number], size, *sizes[number + 1 :]]
        return sizes


def column_sds(terms: list[Term], sizes: list[float]) -> Floats:
    return np.repeat(floats(sizes), [term.columns.shape[1] for term in terms])
