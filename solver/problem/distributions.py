"""Distributions of uncertain amounts: busyness, noise, absence and back-office work."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.problem.base import Frozen, Number, Share, whole
from solver.problem.faults import refuse
from solver.problem.limits import MAX_SCENARIOS

Amount = Annotated[Number, Field(ge=0, le=10_000_000)]


class NamedDistribution(Frozen):
    """A gamma, normal or lognormal distribution, cut off at zero."""

    kind: Literal["gamma", "normal", "lognormal"]
    """The family."""
    mean: Amount
    """The mean before any cut-off, in the unit of the amount."""
    sd: Amount
    """The standard deviation before any cut-off, in the unit of the amount."""
    scenarios: Annotated[int, whole(1, MAX_SCENARIOS)] | None = None
    """How many values stand for the distribution. By default up to 200, fewer for noise and absence."""

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if self.kind != "normal" and self.sd > 10 * self.mean:
            refuse(
                "/sd",
                f"An sd of {self.sd:g} is more than ten times the mean of {self.mean:g}, which a "
                f"{self.kind} distribution cannot usefully take. Lower the sd or raise the mean.",
            )
        return self


class DiscreteDistribution(Frozen):
    """A list of values and their probabilities, used as given."""

    kind: Literal["discrete"]
    """Always `discrete`."""
    values: Annotated[list[Amount], Field(min_length=1, max_length=MAX_SCENARIOS)]
    """The possible values, in the unit of the amount."""
    probabilities: Annotated[list[Share], Field(min_length=1, max_length=MAX_SCENARIOS)]
    """The chance of each value, 0 to 1. They sum to 1."""

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        check_probabilities(self.probabilities, len(self.values), "values")
        return self

    @property
    def mean(self) -> float:
        return math.fsum(p * value for p, value in zip(self.probabilities, self.values, strict=True))

    @property
    def sd(self) -> float:
        mean = self.mean
        pairs = zip(self.probabilities, self.values, strict=True)
        return math.sqrt(math.fsum(p * (value - mean) ** 2 for p, value in pairs))


def check_probabilities(probabilities: list[float], outcomes: int, noun: str) -> None:
    if len(probabilities) != outcomes:
        refuse(
            "/probabilities",
            f"{len(probabilities)} probabilities were given for {outcomes} {noun}. Give one for each.",
        )
    if abs((total := math.fsum(probabilities)) - 1) > 1e-6:
        refuse("/probabilities", f"The probabilities sum to {total:.8g}. Scale them so that they sum to 1.")


Distribution = Annotated[NamedDistribution | DiscreteDistribution, Field(discriminator="kind")]


def fixed_at(value: float) -> DiscreteDistribution:
    return DiscreteDistribution(kind="discrete", values=[value], probabilities=[1.0])
