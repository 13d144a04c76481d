"""One team for the whole day, which does back-office work between calls: chapter 3 of the thesis."""

from solver.models.single_shift.model import solve

__all__ = ["solve"]
