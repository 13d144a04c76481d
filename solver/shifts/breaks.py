"""Break windows, pooled so that no combination of breaks is ever enumerated (Aykin's formulation).

Agents whose break has the same window and length form a pool. A model decides only how many of a pool
begin in each interval of the window. The windows of a shift never overlap, so any such counts can be
dealt out to agents.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from solver.arrays import Ints, Mask, ints
from solver.problem.schedule import ScheduledBreak
from solver.problem.timeline import Timeline
from solver.shifts.grid import GridShift, Window, span_matrix
from solver.shifts.remainders import is_open_at

Placement = dict[tuple[int, Window], list[tuple[int, int]]]
"""For a shift and one of its windows: in which intervals how many agents begin the break."""

NOT_DUE = -1
"""The slot for agents who, at a later change of the day, have had an open break or never get it."""


@dataclass(frozen=True)
class BreakPools:
    timeline: Timeline
    members: list[list[tuple[int, Window]]]
    """For each pool, its shifts and their windows."""
    slot_pool: Ints
    slot_start: Ints
    movable: Mask
    """For each pool, whether an update places its breaks anew."""
    straddling: Mask
    """For each pool, whether it is movable and its window opened before the change."""

    def demand(self, shifts: int) -> Any:
        """Pools × shifts: 1 where the shift's agents take the pool's break."""
        pairs = ints([(pool, shift) for pool, each in enumerate(self.members) for shift, _ in each])
        pools, columns = pairs.reshape(-1, 2).T
        return sparse.csr_array((np.ones(len(pools)), (pools, columns)), shape=(len(self.members), shifts))

    def away(self, since: int = 0) -> Any:
        """Intervals × slots: 1 where an agent in the slot is on the break."""
        spans = (
            (slot, max(start, since), start + self.members[pool][0][1].length, 1)
            for slot, (pool, start) in enumerate(
                zip(self.slot_pool.tolist(), self.slot_start.tolist(), strict=True)
            )
            if start != NOT_DUE
        )
        return span_matrix(self.timeline, spans, len(self.slot_pool))

    def deal(self, taken: Ints, agents: Ints) -> Placement:
        """Deal each pool's breaks, as counted by slot, out to its shifts."""
        placed: Placement = defaultdict(list)
        waiting = {
            pool: [[*member, agents[member[0]]] for member in self.members[pool]]
            for pool in set(self.slot_pool[taken > 0])
        }
        for slot in np.flatnonzero(taken):
            left, start = int(taken[slot]), int(self.slot_start[slot])
            for member in waiting[self.slot_pool[slot]]:
                shift, window, due = member
                if (count := min(left, int(due))) and start != NOT_DUE:
                    placed[shift, window].append((start, count))
                member[2], left = due - count, left - count
        return placed


def pool_breaks(
    shifts: Sequence[GridShift], timeline: Timeline, changeable: set[int], effective: int
) -> BreakPools:
    """Pool the windows. Those of `changeable` shifts that are not over by `effective` are movable."""
    pools: dict[tuple[Hashable, ...], list[tuple[int, Window]]] = defaultdict(list)
    for number, shift in enumerate(shifts):
        for window in shift.windows:
            if not window.fixed:
                movable = number in changeable and window.end > effective
                straddling = movable and is_open_at(window, effective)
                # Who has had a straddling break matters to a release, so each shift keeps its own.
                key = movable, straddling, window.first, window.last, window.length, straddling and shift
                pools[key].append((number, window))
    flags = np.array([key[:2] for key in pools], dtype=bool).reshape(-1, 2)
    slots = [
        (pool, start)
        for pool, members in enumerate(pools.values())
        for start in [NOT_DUE] * int(flags[pool, 1])
        + list(range(members[0][1].first, members[0][1].last + 1))
    ]
    slot_pool, slot_start = ints(slots).reshape(-1, 2).T
    return BreakPools(timeline, list(pools.values()), slot_pool, slot_start, flags[:, 0], flags[:, 1])


def scheduled_break(timeline: Timeline, window: Window, first: int, agents: int) -> ScheduledBreak:
    minutes = window.length * timeline.interval_minutes
    return ScheduledBreak(
        name=window.name, start=timeline.clock(first), day=timeline.day(first), minutes=minutes, agents=agents
    )
