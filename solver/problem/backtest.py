"""Replaying a history day by day, and what each way to plan would have cost."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.problem.base import Buffer, Date, Frozen, Money
from solver.problem.faults import refuse
from solver.problem.fitting import FitOptions
from solver.problem.history import History
from solver.problem.problem import PlanningChoices
from solver.problem.result import Caution
from solver.problem.service import Service


class BacktestChoices(PlanningChoices, FitOptions):
    """Everything about a backtest but its history."""

    service: Service
    """The service goals."""
    first_date: Date | None = None
    """The first day to replay, YYYY-MM-DD. By default the later half of the history, up to 60 days."""
    last_date: Date | None = None
    """The last day to replay, YYYY-MM-DD. By default the history's last."""
    buffers: Annotated[list[Buffer], Field(max_length=12)] = [0, 0.05, 0.1, 0.15, 0.2]
    """The shares of extra calls with which Erlang C is tried: 0.1 plans for 10% more."""
    understaffing_cost_per_hour: Money | None = None
    """The price of being one agent short for an hour, at which all are costed. By default the model's."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.first_date and self.last_date and self.first_date > self.last_date:
            refuse("/first_date", f"{self.first_date} is after the last_date of {self.last_date}. Swap them.")
        return self


class Backtest(BacktestChoices):
    """A way to plan, and the history to try it on."""

    history: History
    """The calls that came."""


class Replay(Frozen):
    """What a way to plan did on the calls that came. Costs are for one day, or the mean of a day."""

    total_cost: float
    """Wages, update cost, understaffing cost and overtime cost together."""
    wages: float
    """The cost of the scheduled shifts."""
    update_cost: float
    """The cost of adding less the refund for releasing. Negative is a saving."""
    understaffing_cost: float
    """The price of the agents missing against the requirement of the calls that came."""
    overtime_cost: float
    """For `single_shift`: the mean cost of back-office work done in overtime."""
    shortfall_agent_hours: float
    """The agent-hours by which staffing fell short of that requirement."""
    service_level: float
    """The share, 0 to 1, of the calls that the queueing formula says were answered in time."""


class DayReplay(Replay):
    """One way to plan, on one day."""

    met_target: bool
    """Whether the day's service level reached the target."""


class BacktestDay(Frozen):
    """One replayed day."""

    date: datetime.date
    """The day."""
    calls: float
    """The calls that came."""
    forecast_calls: float
    """The calls that the fitted forecast expected."""
    weekday_average_calls: float
    """The mean calls of the earlier days of that weekday."""
    model: DayReplay
    """The chosen model."""
    erlang_c: list[DayReplay]
    """Erlang C with a buffer, in the order of the result's own `erlang_c`."""
    perfect_information: DayReplay
    """The cheapest plan, had the calls been known."""


class OverallReplay(Replay):
    """One way to plan, over all replayed days."""

    name: str
    """What it is called."""
    share_over_perfect_information: float | None
    """By what share it cost more than perfect information: 0.12 is 12%. Null if that cost nothing."""
    days_met_target: int
    """On how many days the service level reached the target."""
    share_of_days_met_target: float
    """The same as a share, 0 to 1."""


class BufferedReplay(OverallReplay):
    """The cheapest schedule that covers the Erlang C requirement of a forecast with a buffer."""

    forecast: Literal["weekday_average", "fitted"]
    """The mean of the earlier days of the weekday, or the mean of the fitted forecast."""
    buffer: float
    """The share of extra calls planned for."""
    extra_cost: float
    """What a day cost more than with the chosen model. Negative is less."""
    extra_cost_standard_error: float | None
    """How far chance alone may move that figure, taking the days as independent; null for one day."""


class SkippedDay(Frozen):
    """A day that no figure includes."""

    date: datetime.date
    """The day."""
    reason: str
    """Why it could not be replayed."""


class BacktestResult(Frozen):
    """Ways to plan, side by side, on days that happened."""

    summary: str
    """The outcome in a few sentences."""
    days_replayed: int
    """How many days the figures cover."""
    understaffing_cost_per_hour: float | None
    """The price of an agent-hour short at which all were costed; null if there is none."""
    model: OverallReplay
    """The chosen model, on a forecast fitted afresh for each day."""
    erlang_c: list[BufferedReplay]
    """Erlang C with each buffer: on the weekday average, then on the fitted forecast."""
    perfect_information: OverallReplay
    """The cheapest plan for each day, had its calls been known."""
    days: list[BacktestDay]
    """The same, day by day."""
    skipped_days: list[SkippedDay]
    """Days with calls that could not be replayed."""
    warnings: list[Caution]
    """What to know about these figures."""
