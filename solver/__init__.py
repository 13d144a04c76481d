"""Call-centre scheduling under uncertain demand.

The calls below, and the inputs and results in `solver.problem`, are the public surface. The other
packages are internal.
"""

from solver.evaluation.decisions import decide
from solver.models.checks import check
from solver.models.solving import solve
from solver.queueing.calculator import staffing

__all__ = ["check", "decide", "solve", "staffing"]
