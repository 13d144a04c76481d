"""The decisions that every multi-shift model makes, and the staffing that follows from them.

Variables
    x_j    agents scheduled on shift j
    b_s    agents who begin a break in slot s of its window
    n_i    agents on duty in interval i:  n = A x − (breaks) b
    and, for each band k of an update, those of `Recourse`.
"""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints, Mask, floats
from solver.engine import Linear, Program
from solver.engine.program import membership
from solver.models.blocks.layout import Layout
from solver.models.blocks.limits import limit_schedule, limit_update
from solver.models.blocks.recourse import Recourse
from solver.problem.schedule import ScheduledShift
from solver.shifts.breaks import NOT_DUE


class Workforce:
    def __init__(
        self,
        program: Program,
        layout: Layout,
        bands: int = 1,
        given: Sequence[ScheduledShift] | None = None,
        changes: bool = True,
    ) -> None:
        """A `given` schedule leaves only the update to decide; without `changes` there is none."""
        self.layout, pools = layout, layout.pools
        self.scheduled = program.variables(len(layout.shifts), whole=True)
        self.breaks = program.variables(len(pools.slot_pool), whole=True)
        self.on_duty = program.variables(layout.timeline.intervals, upper=layout.seats, whole=True)
        steps = layout.steps
        terms = [(-steps @ layout.coverage, self.scheduled), (steps @ pools.away(), self.breaks)]
        program.rows([(steps, self.on_duty), *terms], 0, 0)
        if given is None:
            program.leading = self.scheduled
            self._place_every_break(program)
            limit_schedule(program, layout, self.scheduled)
        else:
            agents, taken = layout.counts_in(given)
            program.fix(self.scheduled, agents)
            program.fix(self.breaks, taken)
            program.upper[self.on_duty] = np.inf

        self.staffing: Ints = np.tile(self.on_duty, (bands, 1))
        """The variable for the agents on duty, by band and interval. Bands share it outside `changeable`."""
        self.changeable: Mask = np.zeros(len(self.on_duty), dtype=bool)
        self.recourse = None
        if changes and layout.remainders:
            self.recourse = Recourse(program, layout, bands, self.scheduled, self.breaks, self.on_duty)
            limit_update(program, layout, self.scheduled, self.recourse)
            self.changeable[layout.changeable] = True
            self.staffing[:, layout.changeable] = self.recourse.on_duty

    @property
    def wages(self) -> Linear:
        return Linear.of(self.scheduled, floats([shift.cost for shift in self.layout.shifts]))

    def cost(self, band_weights: Floats) -> Linear:
        """Wages, plus the update's cost in each band times that band's weight."""
        return self.wages + self.recourse.cost(band_weights) if self.recourse else self.wages

    def _place_every_break(self, program: Program) -> None:
        pools = self.layout.pools
        program.upper[self.breaks[pools.slot_start == NOT_DUE]] = 0
        by_pool = membership(pools.slot_pool, len(pools.members))
        due = pools.demand(len(self.scheduled))
        program.rows([(by_pool, self.breaks), (-due, self.scheduled)], 0, 0)
