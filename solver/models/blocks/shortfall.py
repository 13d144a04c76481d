"""Expected shortfall as a convex, piecewise-linear function of the agents on duty.

The thesis has a row for every scenario. Here each staffing variable n has one row. With the distinct
requirements r_1 < … < r_m that it can meet with, and r_0 = 0:

    n + Σ_l m_l ≥ r_m,    0 ≤ m_l ≤ r_l − r_(l−1),    shortfall = Σ_l P(requirement ≥ r_l) m_l

Higher levels are less likely and so cheaper, which makes them the first to go unmet.
"""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, Mask, floats, ints
from solver.demand.scenarios import Scenarios
from solver.engine import Linear, Program
from solver.engine.program import membership
from solver.models.blocks.workforce import Workforce

_IMPOSSIBLE = 1e-10


class Shortfall:
    def __init__(
        self,
        program: Program,
        workforce: Workforce,
        scenarios: Scenarios,
        likelihood: Floats,
        only: Mask | bool = True,
    ) -> None:
        """`likelihood` is the chance of each band (columns) in each scenario (rows).

        Shortfall counts `only` in these intervals.
        """
        self._variables, late = workforce.staffing, workforce.changeable
        possible = scenarios.probabilities > 0
        self._possible = (likelihood > _IMPOSSIBLE) & possible[:, None]
        required, self._base = scenarios.required[possible] * only, int(scenarios.required.max()) + 1
        # Each interval's distinct requirements are found before bands come in, which would multiply the work.
        self._needs, need = np.unique(np.arange(len(late)) * self._base + required, return_inverse=True)
        chance, column = np.broadcast_arrays(
            scenarios.layer_probabilities[:, None],
            np.flatnonzero(possible)[:, None, None] + len(possible) * ~late,
        )
        self._chances = sparse.csr_array(
            (chance.ravel(), (need.ravel(), column.ravel())), shape=(len(self._needs), 2 * len(possible))
        )
        """By need: its chance in each scenario, in the first half if an update can change its interval."""
        self._keys = keys = np.sort(self._masses(floats(self._possible))[0])

        owners, levels = np.divmod(keys, self._base)
        self.staffing, first, self.cell = np.unique(owners, return_index=True, return_inverse=True)
        self._first = first
        self._last: Ints = np.append(first[1:], len(keys)) - 1
        interval_of = np.zeros(len(program.lower), dtype=np.int64)
        interval_of[workforce.staffing] = np.arange(len(late))
        self._interval = interval_of[owners]
        self.levels, self.widths = levels, np.diff(levels, prepend=0)
        self.widths[first] = levels[first]
        self.missing = program.variables(len(keys), upper=self.widths)
        terms = [(1, self.staffing), (membership(self.cell, len(first)), self.missing)]
        program.rows(terms, lower=levels[self._last])

    def priced(self, joint: Floats, prices: Floats) -> Linear:
        """Σ chance × price × agents short, for chances by scenario and band and a price per interval."""
        keys, masses = self._masses(joint)
        mass = np.bincount(np.searchsorted(self._keys, keys), masses, len(self._keys))
        # Extended precision keeps the rarest levels from drowning in the running sum.
        running = np.cumsum(mass, dtype=np.longdouble)
        at_least = floats(running[self._last][self.cell] - running + mass)
        return Linear.of(self.missing, at_least * prices[self._interval])

    def _masses(self, joint: Floats) -> tuple[Ints, Floats]:
        """A key for each staffing variable and level of its requirement, and the chance of that level."""
        shared = np.zeros_like(joint)
        shared[:, 0] = joint.sum(axis=1)
        masses = (self._chances @ sparse.csr_array(np.vstack([joint * self._possible, shared]))).tocoo()
        interval, level = np.divmod(self._needs[masses.row], self._base)
        return self._variables[masses.col, interval] * self._base + level, masses.data

    def near(self, program: Program, values: Floats, reach: float) -> Program:
        """A relaxation that is exact within `reach` agents of a solution's staffing, and far smaller.

        Beyond that reach the shortfall goes on along its tangent, so any bound still holds.
        """
        relaxed, agents = program.copy(), values[self.staffing][self.cell]
        numbers = np.arange(len(self.cell))
        above = (self.levels - self.widths > agents + reach) & (numbers > self._first[self.cell])
        below = (self.levels < agents - reach) & (numbers < self._last[self.cell])
        relaxed.fix(self.missing[above], self.widths[above])
        relaxed.fix(self.missing[below], 0)
        top, bottom = self._last - np.bincount(self.cell, above), self._first + np.bincount(self.cell, below)
        relaxed.lower[self.missing[ints(top)]] -= np.bincount(self.cell, above * self.widths)
        relaxed.upper[self.missing[ints(bottom)]] += np.bincount(self.cell, below * self.widths)
        return relaxed
