"""One day's plans, each scored on the calls that came."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.arrays import floats, ints
from solver.demand.generation import certain, mean_day
from solver.demand.scenarios import Scenarios
from solver.evaluation.days import score_days
from solver.evaluation.decisions import decide
from solver.evaluation.prices import Prices, hours_left
from solver.models.solving import solve
from solver.problem.backtest import Backtest, BacktestDay, DayReplay
from solver.problem.decision import Counts
from solver.problem.forecast import Forecast
from solver.problem.models import Cover, Model, PricedShortfall, SingleShift
from solver.problem.problem import Problem
from solver.problem.result import Result
from solver.shifts.planning_grid import on_planning_grid
from solver.studies.backtesting.days import Day, with_buffer
from solver.studies.yardsticks import for_a_certain_day

Basis = Literal["weekday_average", "fitted"]


@dataclass(frozen=True)
class ReplayedDay:
    day: BacktestDay
    plan: Result
    mostly_chance: bool
    """Whether random arrivals move an interval's count by more than the forecast is unsure of its rate."""
    proven: bool
    """Whether perfect information was solved to optimality."""


def baselines(backtest: Backtest) -> Iterator[tuple[Basis, float]]:
    bases: tuple[Basis, Basis] = ("weekday_average", "fitted")
    return ((basis, buffer) for basis in bases for buffer in sorted(set(backtest.buffers)))


def price_of(backtest: Backtest) -> float | None:
    if backtest.understaffing_cost_per_hour is None and isinstance(
        backtest.model, PricedShortfall | SingleShift
    ):
        return backtest.model.understaffing_cost_per_hour
    return backtest.understaffing_cost_per_hour


def replay(backtest: Backtest, day: Day) -> ReplayedDay:
    problem, price = day.problem, price_of(backtest)
    real = _instead(problem, day.came, for_a_certain_day(problem.model, price))
    spread, prices = on_planning_grid(real), Prices.of(on_planning_grid(problem), price)
    scorer = _Scorer(certain(spread, floats([spread.forecast.calls])), prices, day.came.calls or [])
    plan, perfect = solve(problem), solve(real)
    forecasts = {"weekday_average": day.weekday_average, "fitted": problem.forecast}
    replayed = BacktestDay(
        date=day.fitted.fit.date,
        calls=sum(day.came.calls or ()),
        forecast_calls=day.fitted.fit.total_calls,
        weekday_average_calls=round(sum(day.weekday_average.calls or ()), 1),
        model=scorer.of_plan(problem, plan),
        erlang_c=[
            scorer.of_erlang_c(problem, with_buffer(forecasts[basis], buffer))
            for basis, buffer in baselines(backtest)
        ],
        perfect_information=scorer.of_plan(real, perfect),
    )
    by_chance = problem.forecast.timeline.intervals / max(replayed.calls, 1)
    mostly_chance = by_chance > day.fitted.fit.uncertainty.interval_sd**2
    return ReplayedDay(replayed, plan, mostly_chance, perfect.outcome == "optimal")


def _instead(problem: Problem, forecast: Forecast, model: Model) -> Problem:
    """The problem with another forecast and model, and without an update."""
    options = problem.solver.model_copy(update={"engine": "auto"})
    return problem.model_copy(
        update={"forecast": forecast, "model": model, "update": None, "solver": options}
    )


@dataclass(frozen=True)
class _Scorer:
    real: Scenarios
    prices: Prices
    counts: list[float]

    def of_plan(self, problem: Problem, plan: Result) -> DayReplay:
        if (times := problem.update_times) is None:
            return self._of(plan.agents_per_interval, plan.expected.wages)
        change = decide(problem, plan, Counts(calls=list(self.counts[: times.counted.stop])))
        return self._of(change.agents_per_interval, plan.expected.wages, change.update_cost)

    def of_erlang_c(self, problem: Problem, forecast: Forecast) -> DayReplay:
        """Erlang C knows nothing of callers who hang up, though they do when the day is scored."""
        service = self.real.service.model_copy(update={"patience_seconds": None, "max_abandon_rate": None})
        plain = _instead(problem, forecast, Cover(kind="cover")).model_copy(update={"service": service})
        if not isinstance(problem.model, SingleShift):
            return self.of_plan(plain, solve(plain))
        team, timeline = int(mean_day(plain).required.max()), forecast.timeline
        return self._of(
            [team] * timeline.intervals, team * problem.model.wage_per_hour * timeline.minutes / 60
        )

    def _of(self, agents: list[int], wages: float, update_cost: float = 0.0) -> DayReplay:
        scores, prices = score_days(self.real, ints([0]), ints([agents])), self.prices
        understaffing = float(scores.short[0] @ prices.understaffing)
        overtime = float(hours_left(prices.back_office, scores.spare_hours)[0]) * prices.overtime_per_hour
        level = float(np.clip(scores.service_level[0], 0, 1))
        return DayReplay(
            total_cost=wages + update_cost + understaffing + overtime,
            wages=wages,
            update_cost=update_cost,
            understaffing_cost=understaffing,
            overtime_cost=overtime,
            shortfall_agent_hours=float(scores.short.sum())
            * self.real.problem.forecast.timeline.interval_hours,
            service_level=level,
            met_target=level >= self.real.service.target - 1e-12,
        )
