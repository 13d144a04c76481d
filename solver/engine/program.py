"""A minimisation problem, built from whole arrays of variables and rows."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, Mask, Numbers, floats, ints

Term = tuple[Any, Ints]
"""A matrix (dense, sparse, or a number for that multiple of the identity) and the variables it multiplies."""


@dataclass(frozen=True)
class Linear:
    """A weighted sum of variables, plus a constant."""

    variables: Ints
    weights: Floats
    constant: float = 0.0

    @classmethod
    def of(cls, variables: Ints, weights: Numbers = 1.0, constant: float = 0.0) -> Self:
        variables, weights = np.broadcast_arrays(variables, floats(weights))
        return cls(variables.ravel(), weights.ravel(), constant)

    def __add__(self, other: "Linear") -> "Linear":
        variables = np.concatenate([self.variables, other.variables])
        return Linear(
            variables, np.concatenate([self.weights, other.weights]), self.constant + other.constant
        )

    def __mul__(self, factor: float) -> "Linear":
        return Linear(self.variables, self.weights * factor, self.constant * factor)

    def at(self, values: Floats) -> float:
        return float(values[self.variables] @ self.weights) + self.constant


class Program:
    """Variables are numbers: their positions in `lower`, `upper`, `whole` and a solution's values.

    Give the variables of an integer program a finite lower limit: with a free one, HiGHS's presolve has cut
    off the optimum.
    """

    def __init__(self, lean: bool = False) -> None:
        self.lean = lean
        """Whether it is near a network, with a tight relaxation, where presolve and cuts only cost time."""
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        self.whole: Mask = np.empty(0, dtype=bool)
        self.row_lower: Floats = np.empty(0)
        self.row_upper: Floats = np.empty(0)
        self.objective = Linear.of(ints([]))
        self.leading: Ints = ints([])
        """Whole variables that, once fixed, leave an easy program. They are rounded first."""
        self._entries: list[tuple[Ints, Ints, Floats]] = [(ints([]), ints([]), floats([]))]

    def variables(
        self, shape: int | tuple[int, ...], lower: Numbers = 0.0, upper: Numbers = np.inf, whole: bool = False
    ) -> Ints:
        numbers = len(self.lower) + np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
        self.lower = np.append(self.lower, np.broadcast_to(lower, numbers.shape))
        self.upper = np.append(self.upper, np.broadcast_to(upper, numbers.shape))
        self.whole = np.append(self.whole, np.full(numbers.size, whole))
        return numbers

    def rows(self, terms: Sequence[Term], lower: Numbers = -np.inf, upper: Numbers = np.inf) -> Ints:
        """Add `lower ≤ Σ matrix @ variables ≤ upper`, and return the rows' numbers.

        Variables with two axes repeat the rows for each entry of the first; those with one join every repeat.
        """
        repeats = max(len(variables) if variables.ndim == 2 else 1 for _, variables in terms)
        matrices = [_as_sparse(matrix, variables.shape[-1]) for matrix, variables in terms]
        height = matrices[0].shape[0]
        numbers = len(self.row_lower) + np.arange(repeats * height, dtype=np.int64).reshape(repeats, height)
        for matrix, (_, variables) in zip(matrices, terms, strict=True):
            columns = np.broadcast_to(variables, (repeats, matrix.shape[1]))[:, matrix.col]
            self._entries.append(
                (numbers[:, matrix.row].ravel(), columns.ravel(), np.tile(floats(matrix.data), repeats))
            )
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, numbers.shape))
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, numbers.shape))
        return numbers if any(variables.ndim == 2 for _, variables in terms) else numbers[0]

    def at_most(self, amount: Linear, limit: float) -> int:
        return int(self.rows([(amount.weights[None, :], amount.variables)], upper=limit - amount.constant)[0])

    def minimise(self, cost: Linear) -> None:
        self.objective = cost

    def copy(self) -> Self:
        twin = copy.copy(self)
        for name, value in vars(self).items():
            setattr(twin, name, copy.copy(value))
        return twin

    def fix(self, variables: Ints, values: Numbers) -> None:
        self.lower[variables] = self.upper[variables] = values

    def costs(self) -> Floats:
        return floats(np.bincount(self.objective.variables, self.objective.weights, len(self.lower)))

    def matrix(self) -> Any:
        """The rows as a compressed sparse matrix, sorted and without repeats or zeros."""
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = sparse.csr_array((values, (rows, columns)), shape=(len(self.row_lower), len(self.lower)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix


def membership(groups: Ints, count: int) -> Any:
    """The matrix that sums each variable into its group. Variables of group −1 are left out."""
    members = np.flatnonzero(groups >= 0)
    return sparse.coo_array((np.ones(len(members)), (groups[members], members)), shape=(count, len(groups)))


def _as_sparse(matrix: Any, width: int) -> Any:
    if isinstance(matrix, int | float):
        return membership(np.arange(width), width) * matrix
    return sparse.coo_array(matrix)
