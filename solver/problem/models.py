"""What a run optimises."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.problem.base import Flag, Frozen, Money, Number, Share, exactly_one, in_order, whole
from solver.problem.distributions import Distribution
from solver.problem.faults import refuse
from solver.problem.forecast import PER_INTERVAL
from solver.problem.limits import MAX_BUSYNESS

Busyness = Annotated[Number, Field(ge=0, le=MAX_BUSYNESS)]
IntervalWeights = Annotated[list[Annotated[Number, Field(ge=0, le=1000)]], PER_INTERVAL]
Chance = Annotated[Number, Field(ge=0.01, le=0.999)]
Period = Literal["day", "week", "forecast"]


class Cover(Frozen):
    """The cheapest schedule that meets the requirement of the mean day in every interval."""

    kind: Literal["cover"]
    """Always `cover`."""


class ServiceChance(Frozen):
    """The least pay at which the queue meets the service target on a given share of days."""

    kind: Literal["service_chance"]
    """Always `service_chance`."""
    chance: Chance
    """The share of days on which to meet `service.target`, 0.01 to 0.999: 0.9 is nine days in ten."""
    over: Period = "day"
    """What the service level is measured over. Weeks count from the forecast's start."""
    interval_weights: IntervalWeights | None = None
    """How much an agent short matters in each interval, beside the others. By default 1."""


class PricedShortfall(Frozen):
    understaffing_cost_per_hour: Money
    """The price of being one agent short of the requirement for an hour."""
    interval_weights: IntervalWeights | None = None
    """A factor on that price for each interval. By default 1."""


class ExpectedCost(PricedShortfall):
    """The least expected sum of wages, update cost and understaffing cost."""

    kind: Literal["expected_cost"]
    """Always `expected_cost`."""


class WorstCase(PricedShortfall):
    """The least total cost on the worst day within a range of busyness."""

    kind: Literal["worst_case"]
    """Always `worst_case`."""
    busyness_min: Busyness
    """The quietest day to plan for, as a factor on the calls."""
    busyness_max: Busyness
    """The busiest day to plan for, as a factor on the calls."""
    pieces: Annotated[int, whole(1, 100)] = 11
    """With an update, into how many equal pieces the range is cut. Each gets a rule."""
    estimate_error: Busyness = 0.01
    """With an update, how far the estimated busyness may lie from the true one."""

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        in_order(self, "busyness_min", "busyness_max")
        return self


class Ambiguity(Frozen):
    """How far the probabilities of busyness may be wrong."""

    kind: Literal["dispersion", "relative"]
    """`dispersion` bounds Σ|p − q|/√q, as in (5.8); `relative` bounds the relative errors, as in (5.18)."""
    radius: Annotated[Number, Field(ge=0, le=1000)]
    """The size of the set, without unit: β or k in the thesis. 0 trusts the forecast."""


class ShortfallLimit(Frozen):
    """The cheapest plan whose expected shortfall of agents stays within a limit."""

    kind: Literal["shortfall_limit"]
    """Always `shortfall_limit`."""
    max_shortfall_agent_hours: Annotated[Number, Field(ge=0, le=1e9)] | None = None
    """The limit, in agent-hours over the whole forecast."""
    max_shortfall_share: Share | None = None
    """The limit as a share, 0 to 1, of the expected required agent-hours."""
    ambiguity: Ambiguity | None = None
    """Makes the limit hold for every distribution of busyness near the forecast's."""

    @model_validator(mode="after")
    def _has_one_limit(self) -> Self:
        exactly_one(self, "max_shortfall_agent_hours", "max_shortfall_share")
        return self


class GlobalServiceLevel(Frozen):
    """The cheapest plan whose service level over the whole forecast is rarely far below the target."""

    kind: Literal["global_service_level"]
    """Always `global_service_level`."""
    max_expected_shortfall: Share
    """The most by which the service level may miss the target on average, 0 to 1."""
    curve: Literal["exact", "linear"] = "exact"
    """The service curve to optimise on. The limit holds on the true curve either way."""
    guardrails: Flag = True
    """Staffs every interval above its load on the median day, and never lowers staffing as the day gets
    busier. Without them the optimum may abandon whole intervals."""


class SingleShift(Frozen):
    """One team for the whole day, which does back-office work between calls."""

    kind: Literal["single_shift"]
    """Always `single_shift`."""
    method: Literal["deterministic", "stochastic", "cvar", "robust", "mixed_robust"]
    """What is minimised: the cost at mean busyness, the expected cost, the mean cost of the dearest days,
    the cost at raised busyness and work, or that with only busyness raised."""
    wage_per_hour: Money
    """What one agent costs for an hour."""
    overtime_per_hour: Money
    """What an hour of back-office work costs after the day ends."""
    back_office_hours: Distribution
    """The day's back-office work, in agent-hours."""
    understaffing_cost_per_hour: Money | None = None
    """The price of being one agent short of the requirement for an hour."""
    max_share_of_intervals_short: Share | None = None
    """The risk to accept, 0 to 1. The run finds the lowest price of understaffing that keeps to it."""
    tail_share: Annotated[Number, Field(ge=1e-4, le=1)] | None = None
    """For `cvar`: the share of dearest days, 0 to 1, whose mean cost is minimised. By default 0.1."""
    protection_sds: Annotated[Number, Field(ge=0, le=10)] | None = None
    """For the robust methods: how many standard deviations above the mean to plan for. By default 1."""
    overflow: Literal["exact", "iterated"] | None = None
    """Lets unanswered calls flow into the next interval, at the price of understaffing. `exact` minimises
    that cost; `iterated` is the thesis's iteration, which need not."""

    @model_validator(mode="after")
    def _suits_the_method(self) -> Self:
        exactly_one(self, "understaffing_cost_per_hour", "max_share_of_intervals_short")
        for name, methods in (("tail_share", ["cvar"]), ("protection_sds", ["robust", "mixed_robust"])):
            if getattr(self, name) is not None and self.method not in methods:
                refuse(
                    f"/{name}",
                    f"The {self.method} method takes no {name}. Remove it, or use {' or '.join(methods)}.",
                )
        return self


Model = Annotated[
    ServiceChance | Cover | ExpectedCost | WorstCase | ShortfallLimit | GlobalServiceLevel | SingleShift,
    Field(discriminator="kind"),
]
