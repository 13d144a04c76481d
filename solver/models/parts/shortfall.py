"""Expected shortfall as a convex, piecewise-linear function of the agents on duty.

The thesis has a row for every scenario. Here each staffing variable n has one row. With the distinct
requirements r_1 < … < r_m that it can meet with, and r_0 = 0:

    n + Σ_l m_l ≥ r_m,    0 ≤ m_l ≤ r_l − r_(l−1),    shortfall = Σ_l P(requirement ≥ r_l) m_l

Higher levels are less likely and so cheaper, which makes them the first to go unmet.
"""

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.scenarios import Scenarios
from solver.engine import Linear, Program
from solver.engine.program import membership
from solver.models.parts.roster import Roster

_IMPOSSIBLE = 1e-10


class Shortfall:
    def __init__(self, program: Program, roster: Roster, scenarios: Scenarios, likelihood: Floats) -> None:
        """`likelihood` is the chance of each band (columns) in each scenario (rows)."""
        self._layers, required = scenarios.layer_probabilities, scenarios.required
        possible = scenarios.probabilities > 0
        self._rows = np.flatnonzero(possible)
        self._pairs = np.nonzero((likelihood > _IMPOSSIBLE) & possible[:, None])
        late, base = roster.changeable, int(required.max()) + 1
        # One key for each staffing variable and level of its requirement.
        early_keys = roster.on_duty[~late] * base + required[self._rows][:, :, ~late]
        late_keys = (
            roster.staffing[self._pairs[1]][:, None, late] * base + required[:, :, late][self._pairs[0]]
        )
        keys, level = np.unique(np.append(early_keys, late_keys), return_inverse=True)
        self._early = level[: early_keys.size].reshape(early_keys.shape)
        self._late = level[early_keys.size :].reshape(late_keys.shape)

        owners, levels = np.divmod(keys, base)
        self.staffing, first, self.cell = np.unique(owners, return_index=True, return_inverse=True)
        self._first = first
        self._last: Ints = np.append(first[1:], len(keys)) - 1
        interval_of = np.zeros(len(program.lower), dtype=np.int64)
        interval_of[roster.staffing] = np.arange(len(late))
        self._interval = interval_of[owners]
        self.levels, self.widths = levels, np.diff(levels, prepend=0)
        self.widths[first] = levels[first]
        self.missing = program.variables(len(keys), upper=self.widths)
        terms = [(1, self.staffing), (membership(self.cell, len(first)), self.missing)]
        program.rows(terms, lower=levels[self._last])

    def priced(self, joint: Floats, prices: Floats) -> Linear:
        """Σ chance × price × agents short, for chances by scenario and band and a price per interval."""
        mass = np.zeros(len(self.missing))
        for levels, chances in (
            (self._early, joint.sum(axis=1)[self._rows]),
            (self._late, joint[self._pairs]),
        ):
            weights = np.broadcast_to(np.outer(chances, self._layers)[:, :, None], levels.shape)
            mass += np.bincount(levels.ravel(), weights.ravel(), len(mass))
        # Extended precision keeps the rarest levels from drowning in the running sum.
        running = np.cumsum(mass, dtype=np.longdouble)
        at_least = floats(running[self._last][self.cell] - running + mass)
        return Linear.of(self.missing, at_least * prices[self._interval])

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
