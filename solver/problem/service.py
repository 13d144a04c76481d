"""The service to give, and how callers and agents behave."""

from typing import Annotated, Self

from pydantic import Field, Tag, model_validator

from solver.problem.base import ONE_OR_MANY, Agents, Frozen, Number, Seconds, one_per_interval, whole
from solver.problem.distributions import DiscreteDistribution, Distribution
from solver.problem.faults import refuse
from solver.problem.forecast import PER_INTERVAL
from solver.problem.limits import MAX_SECONDS

MAX_ABSENCE = 0.95
Loss = Annotated[Number, Field(ge=0, le=0.95)]
Shrinkage = Annotated[
    Annotated[Loss, Tag("one")] | Annotated[list[Loss], PER_INTERVAL, Tag("many")], ONE_OR_MANY
]


class Service(Frozen):
    """The goals that set how many agents an interval requires. All that are given must hold."""

    target: Annotated[Number, Field(ge=0, le=0.999999)]
    """The share of offered calls to answer in time, from 0 to just under 1."""
    within_seconds: Annotated[Number, Field(ge=0, le=MAX_SECONDS)]
    """The longest wait that counts as in time, in seconds."""
    patience_seconds: Seconds | None = None
    """The mean time a caller waits before hanging up, in seconds (Erlang A). By default nobody hangs up
    (Erlang C)."""
    max_average_wait_seconds: Seconds | None = None
    """The longest mean wait over all offered calls, in seconds."""
    max_abandon_rate: Annotated[Number, Field(ge=1e-6, le=1)] | None = None
    """The largest share of callers who hang up, 0 to 1. It needs `patience_seconds`."""
    max_occupancy: Annotated[Number, Field(ge=0.05, le=1)] | None = None
    """The largest share of their time that agents spend on calls, 0 to 1."""
    min_agents: Agents = 0
    """The fewest agents on the phones in any open interval, even one without calls."""
    concurrency: Annotated[int, whole(1, 20)] = 1
    """How many chats an agent holds at once. Each agent counts as that many independent servers, so give
    the handle time that is measured at this concurrency."""
    shrinkage: Shrinkage = 0.0
    """The share of scheduled time lost to anything but calls, 0 to 0.95: one number, or one per interval."""
    absence: Distribution | None = None
    """The share of scheduled agents who stay away, drawn once a day and cut off at 0.95. It comes on top of
    shrinkage. The calculator does not take it."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.max_abandon_rate is not None and self.patience_seconds is None:
            refuse(
                "/max_abandon_rate",
                f"A max_abandon_rate of {self.max_abandon_rate:g} needs callers who hang up. "
                "Add patience_seconds, or remove this goal.",
            )
        if self.absence is not None:
            listed = self.absence.values if isinstance(self.absence, DiscreteDistribution) else None
            if (most := max(listed or [self.absence.mean])) > MAX_ABSENCE:
                refuse(
                    "/absence/values" if listed else "/absence/mean",
                    f"An absence of {most:g} is too large. Give a share from 0 to {MAX_ABSENCE}.",
                )
        return self

    def check_intervals(self, intervals: int) -> None:
        one_per_interval("/service/shrinkage", self.shrinkage, intervals)
