"""Call-centre scheduling under uncertain demand.

The calls below, and the inputs and results in `solver.problem`, are the public surface. The other
packages are internal.
"""

from solver.evaluation.decisions import decide
from solver.evaluation.live import outlook
from solver.evaluation.simulating import simulate
from solver.forecasting.fitting import fit_forecast
from solver.models.revision import revise
from solver.models.solving import solve
from solver.queueing.calculator import staffing
from solver.studies.backtesting.replaying import backtest
from solver.studies.checks import check
from solver.studies.comparing import compare

__all__ = [
    "backtest",
    "check",
    "compare",
    "decide",
    "fit_forecast",
    "outlook",
    "revise",
    "simulate",
    "solve",
    "staffing",
]
