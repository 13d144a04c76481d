"""A cell's curves drawn with few points, never below the curves themselves."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, Mask, ints

# A smaller bend than this is the rounding of the table of curves.
_NOISE = 3e-7


@dataclass(frozen=True)
class Outline:
    agents: Ints
    heights: Floats
    """By curve and point."""
    stretch: Ints
    """By point, the number of its stretch. No curve bends upwards within a stretch."""

    @classmethod
    def of(cls, agents: Ints, curves: Floats, wanted: Mask, tolerance: float) -> Self:
        """Keep the `wanted` levels, and enough others that no curve passes a chord by more than `tolerance`.

        Each point is then raised by the most that its curve passes the chords on either side.
        """
        bends = np.diff(curves, 2).max(axis=0, initial=0) > max(tolerance / 10, _NOISE)
        stretch, levels = _stretches(bends)[: len(agents)], np.arange(len(agents))
        starts = np.diff(stretch, prepend=-1) > 0
        kept = wanted | starts | np.append(starts[1:], True)
        while True:
            points, chord = np.flatnonzero(kept), np.cumsum(kept) - 1
            left, right = points[chord], np.append(points, points[-1])[chord + 1]
            slopes = (curves[:, right] - curves[:, left]) / np.maximum(right - left, 1)
            above = curves - curves[:, left] - slopes * (levels - left)
            most = np.maximum.reduceat(above, points, axis=1)
            # Near the top a chord must fit more closely, or a raised point would answer more than every call.
            allowed = np.minimum(1 - curves[:, right] + tolerance / 20, tolerance)
            worst = (above == most[:, chord]) & (above > allowed + 1e-12)
            if not worst.any():
                break
            kept |= worst.any(axis=0)
        heights = curves[:, points] + np.maximum(most, np.roll(most, 1, axis=1))
        useful = starts[points] | (np.diff(heights, prepend=0).max(axis=0) > 0)
        return cls(agents[points[useful]], heights[:, useful], stretch[points[useful]])

    @property
    def firsts(self) -> Ints:
        """The first point of each stretch."""
        return np.flatnonzero(np.diff(self.stretch, prepend=-1))


def _stretches(bends_up: Mask) -> Ints:
    """`bends_up` leaves out the first and the last level. A stretch may begin or end at a bend."""
    starts, begun = np.zeros(len(bends_up) + 2, dtype=np.int64), 0
    for level in (np.flatnonzero(bends_up) + 1).tolist():
        if level > begun:
            begun, starts[level + 1] = level + 1, 1
    return ints(np.cumsum(starts))
