"""The time that a solve may take."""

import time
from dataclasses import dataclass, replace
from typing import Self

from solver.problem.problem import Engine, SolverOptions


@dataclass(frozen=True)
class Budget:
    deadline: float
    gap: float = 1e-4
    seed: int = 0
    engine: Engine = "auto"

    @classmethod
    def start(cls, options: SolverOptions) -> Self:
        deadline = time.monotonic() + options.time_limit_seconds
        return cls(deadline, options.relative_gap, options.seed, options.engine)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    def share(self, part: float) -> Self:
        """A budget with a part of the time that is left."""
        return replace(self, deadline=self.deadline - (1 - part) * self.seconds_left)

    def at_least(self, seconds: float) -> Self:
        """A budget for a small step without which there is no answer."""
        return replace(self, deadline=max(self.deadline, time.monotonic() + seconds))

    def proves(self, objective: float, bound: float | None) -> bool:
        """Whether a bound shows a cost to be optimal, within the gap and the engines' own tolerance."""
        return bound is not None and objective - bound <= (self.gap + 1e-7) * abs(objective) + 1e-9
