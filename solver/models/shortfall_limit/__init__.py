"""A limit on the agent-hours short: chapter 5 of the thesis."""

from solver.models.shortfall_limit.model import solve

__all__ = ["solve"]
