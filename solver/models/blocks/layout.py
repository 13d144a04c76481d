"""A problem's shifts as the matrices that models are built from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, Mask, floats, ints
from solver.engine.program import membership
from solver.evaluation.plan import first_interval
from solver.problem.problem import Problem
from solver.problem.schedule import ScheduledShift
from solver.problem.shifts import ShiftLimits
from solver.problem.timeline import Timeline
from solver.problem.update import Update
from solver.shifts.breaks import NOT_DUE, BreakPools, pool_breaks
from solver.shifts.catalog import expand
from solver.shifts.grid import GridShift, coverage
from solver.shifts.remainders import Remainder, remainders


@dataclass(frozen=True)
class Layout:
    timeline: Timeline
    shifts: list[GridShift]
    limits: ShiftLimits
    update: Update | None
    peak: int
    """The most agents that any interval could be worth staffing."""
    released: Ints | int = 0
    """By day, the agents whom earlier changes sent home. They stay in the headcount."""

    @classmethod
    def of(cls, problem: Problem, peak: int) -> Self:
        catalog, forecast = problem.shift_catalog, problem.forecast
        assert catalog is not None
        return cls(forecast.timeline, expand(catalog, forecast), catalog.limits, problem.update, peak)

    @cached_property
    def coverage(self) -> Any:
        """A in the thesis."""
        return coverage(self.timeline, self.shifts)

    @property
    def is_plain(self) -> bool:
        """Whether there are no breaks and no limits on the schedule as a whole."""
        return self.limits == ShiftLimits() and not any(shift.windows for shift in self.shifts)

    @cached_property
    def reachable(self) -> Mask:
        """The intervals in which some shift can put an agent on duty."""
        return np.asarray((self.coverage.sum(axis=1) > 0) & (self.seats > 0))

    @cached_property
    def seats(self) -> Floats:
        seats = np.inf if self.limits.seats is None else self.limits.seats
        return np.broadcast_to(floats(seats), self.timeline.intervals)

    @cached_property
    def steps(self) -> Any:
        """Subtracts from each interval's row the one before, which leaves a shift two entries however long
        it is. Engines solve the resulting network several times faster."""
        size = self.timeline.intervals
        return sparse.csr_array(sparse.eye_array(size) - sparse.eye_array(size, k=-1))

    @cached_property
    def effective(self) -> int:
        """The first interval that an update can change."""
        return self.update.times(self.timeline).effective if self.update else self.timeline.intervals

    @cached_property
    def remainders(self) -> list[Remainder]:
        return remainders(self.shifts, self.timeline, self.update) if self.update else []

    @cached_property
    def changeable(self) -> slice:
        end = max((part.end for part in self.remainders), default=0)
        return slice(self.effective, min(end, self.timeline.intervals))

    @cached_property
    def leaders(self) -> Ints:
        """For each remainder, the shift that stands for it and takes its added agents: the shortest."""
        return ints([part.shifts[-1] for part in self.remainders])

    @cached_property
    def remainder_coverage(self) -> Any:
        """A′ in the thesis, with a column for each remainder."""
        return coverage(self.timeline, [self.shifts[each] for each in self.leaders], self.effective)

    @cached_property
    def by_remainder(self) -> Any:
        """Remainders × shifts: 1 where the shift has the remainder."""
        groups = np.full(len(self.shifts), -1)
        for number, part in enumerate(self.remainders):
            groups[part.shifts] = number
        return membership(groups, len(self.remainders))

    @cached_property
    def update_prices(self) -> tuple[Floats, Floats]:
        """For each remainder, what adding an agent costs and what releasing one refunds."""
        assert self.update is not None
        added = floats([part.added_hours for part in self.remainders])
        released = floats([part.released_hours for part in self.remainders])
        return added * self.update.add_cost_per_hour, released * self.update.release_refund_per_hour

    @cached_property
    def pools(self) -> BreakPools:
        changeable = {shift for part in self.remainders for shift in part.shifts}
        return pool_breaks(self.shifts, self.timeline, changeable, self.effective)

    def counts_in(self, schedule: Sequence[ScheduledShift]) -> tuple[Ints, Ints]:
        """A schedule's agents by shift, and their breaks by slot."""
        listed = {(entry.shift, entry.start, entry.day, entry.minutes): entry for entry in schedule}
        entries = [listed.get(shift.identity(self.timeline)) for shift in self.shifts]
        pools = self.pools
        slots = {pair: slot for slot, pair in enumerate(zip(pools.slot_pool, pools.slot_start, strict=True))}
        taken = np.zeros(len(slots), dtype=np.int64)
        for pool, members in enumerate(pools.members):
            for shift, window in members:
                if (entry := entries[shift]) is None:
                    continue
                due = entry.agents
                for pause in entry.breaks:
                    if window.first <= (start := first_interval(self.timeline, pause)) <= window.last:
                        taken[slots[pool, start]] += pause.agents
                        due -= pause.agents
                if pools.straddling[pool]:
                    taken[slots[pool, NOT_DUE]] += due
        return ints([entry.agents if entry else 0 for entry in entries]), taken
