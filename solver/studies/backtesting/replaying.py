"""Replaying a history: each day is planned from earlier days only, and scored on the calls that came."""

from pydantic import ValidationError

from solver.forecasting.day_grid import Table
from solver.models.checks import checked_scenarios
from solver.problem.backtest import Backtest, BacktestResult, SkippedDay
from solver.problem.base import Progress
from solver.problem.faults import SolveError, faults_from
from solver.studies.backtesting.days import dates_to_replay, prepare
from solver.studies.backtesting.plans import ReplayedDay, replay
from solver.studies.backtesting.summary import summarise

_DAYS_CHECKED = 7


def backtest(backtest: Backtest, progress: Progress | None = None) -> BacktestResult:
    """Try the chosen model, Erlang C with buffers and perfect information on days that happened.

    Raises pydantic's `ValidationError` for what `check` refuses, and `SolveError` if no day has a plan.
    """
    check_backtest(backtest)
    history = Table.of(backtest.history)
    dates = dates_to_replay(backtest, history)
    replayed: list[ReplayedDay] = []
    skipped: list[SkippedDay] = []
    code = "infeasible"
    for number, date in enumerate(dates):
        if progress:
            progress(number / len(dates), f"replaying {date}, day {number + 1} of {len(dates)}")
        try:
            replayed.append(replay(backtest, prepare(backtest, history, date)))
        except ValidationError as error:
            skipped.append(SkippedDay(date=date, reason=faults_from(error.errors(), None)[0].detail))
        except SolveError as error:
            code = error.code
            skipped.append(SkippedDay(date=date, reason=error.detail))
    if not replayed:
        raise SolveError(code, f"No day could be replayed. On {skipped[-1].date}: {skipped[-1].reason}")
    return summarise(backtest, replayed, skipped)


def check_backtest(backtest: Backtest) -> None:
    """Refuse what spoils each of the last days. What spoils only some has those skipped."""
    history, errors = Table.of(backtest.history), []
    for date in reversed(dates_to_replay(backtest, history)[-_DAYS_CHECKED:]):
        try:
            checked_scenarios(prepare(backtest, history, date).problem)
        except ValidationError as error:
            errors.append(error)
        else:
            return
    raise errors[0]
