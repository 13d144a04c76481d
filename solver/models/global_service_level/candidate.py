"""A plan in whole agents, judged on the true curve."""

from dataclasses import dataclass
from typing import Self

from solver.arrays import Floats, Ints, ints
from solver.models.global_service_level.base_program import BaseProgram


@dataclass(frozen=True)
class Candidate:
    base: BaseProgram
    values: Floats
    cost: float
    overall: Floats
    """The overall service level of each outcome."""

    @classmethod
    def of(cls, base: BaseProgram, values: Floats) -> Self:
        levels = base.outcomes.true_levels(ints(values[base.workforce.staffing]))
        return cls(base, values, base.cost.at(values), base.outcomes.overall(levels))

    @property
    def shortfall(self) -> float:
        return self.base.outcomes.shortfall(self.overall, self.base.target)

    @property
    def keeps_the_limit(self) -> bool:
        return self.shortfall <= self.base.limit + 1e-13

    @property
    def by_cell(self) -> Ints:
        return ints(self.values[self.base.cells])
