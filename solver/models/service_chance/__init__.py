"""The least pay at which the queue meets the target on a given share of days. `model` has the method."""

from solver.models.service_chance.model import solve

__all__ = ["solve"]
