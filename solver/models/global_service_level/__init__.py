"""A service level over the whole forecast: chapter 6 of the thesis."""

from solver.models.global_service_level.model import solve

__all__ = ["solve"]
