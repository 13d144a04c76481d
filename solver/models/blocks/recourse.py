"""The second stage: what an update changes in each band k.

Variables
    y_kr    agents added to remainder r, at d_r each
    z_kr    agents released from it, refunding r_r each:  z_kr ≤ Σ x_j over its shifts
    b_ks    the breaks that are not over, placed anew
    n_ki    agents on duty:  n_k = n + A′ (y_k − z_k) − (breaks) (b_k − b)
"""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, floats
from solver.engine import Linear, Program
from solver.engine.program import membership
from solver.models.blocks.layout import Layout


class Recourse:
    def __init__(
        self, program: Program, layout: Layout, bands: int, scheduled: Ints, breaks: Ints, on_duty: Ints
    ) -> None:
        assert layout.update is not None
        self.layout, late, pools = layout, layout.changeable, layout.pools
        minutes = (
            floats([part.end - part.start for part in layout.remainders]) * layout.timeline.interval_minutes
        )
        shape = (bands, len(minutes))
        addable = np.where(minutes >= layout.update.min_add_minutes, np.inf, 0)
        self.added = program.variables(shape, upper=addable, whole=True)
        self.released = program.variables(shape, whole=True)
        self.slots = np.flatnonzero(pools.movable[pools.slot_pool])
        self.breaks = program.variables((bands, len(self.slots)), whole=True)
        self.on_duty = program.variables(
            (bands, late.stop - late.start), upper=layout.seats[late], whole=True
        )

        program.rows([(1, self.released), (-layout.by_remainder, scheduled)], upper=0)
        steps = layout.steps[late, late]
        changed = steps @ layout.remainder_coverage[late]
        away = steps @ pools.away(layout.effective)[late][:, self.slots]
        terms = [
            (steps, self.on_duty),
            (-steps, on_duty[late]),
            (-changed, self.added),
            (changed, self.released),
        ]
        program.rows([*terms, (away, self.breaks), (-away, breaks[self.slots])], 0, 0)
        if len(self.slots):
            self._move_breaks(program, scheduled, breaks[self.slots])

    def cost(self, band_weights: Floats) -> Linear:
        add, refund = (np.outer(band_weights, price) for price in self.layout.update_prices)
        return Linear.of(self.added, add) + Linear.of(self.released, -refund)

    def _move_breaks(self, program: Program, scheduled: Ints, planned: Ints) -> None:
        """All who stay keep their breaks. Those who come take the ones whose window has yet to open."""
        layout, pools = self.layout, self.layout.pools
        pool, moved = pools.slot_pool[self.slots], np.flatnonzero(pools.movable)
        due = pools.demand(len(scheduled))[moved]
        of_released = due[:, layout.leaders]
        of_added = sparse.diags_array(floats(~pools.straddling[moved])) @ of_released
        by_pool = membership(np.searchsorted(moved, pool), len(moved))
        terms = [(-due, scheduled), (-of_added, self.added), (of_released, self.released)]
        program.rows([(by_pool, self.breaks), *terms], 0, 0)
        # Nobody who stays gets a break that is already past, nor a second one.
        past = pools.slot_start[self.slots] < layout.effective
        program.rows([(1, self.breaks[:, past]), (-1, planned[past])], upper=0)
        coming = membership(
            np.where(pools.straddling[pool] & ~past, np.searchsorted(moved, pool), -1), len(moved)
        )
        program.rows([(coming, self.breaks), (-coming, planned)], upper=0)
