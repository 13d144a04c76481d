"""The backtest as a kind of job."""

import solver
from app.jobs.kind import JobKind
from solver.problem import Backtest, BacktestResult

KIND = JobKind(
    name="backtest",
    path="/v1/backtests",
    input_model=Backtest,
    result_model=BacktestResult,
    work=solver.backtest,
)
