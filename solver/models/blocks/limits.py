"""Rows for the limits of a catalog and of an update. Seats are bounds on the staffing itself."""

from typing import Any

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, floats, ints
from solver.engine import Program
from solver.engine.program import membership
from solver.models.blocks.layout import Layout
from solver.models.blocks.recourse import Recourse
from solver.shifts.limits import quotas


def limit_schedule(program: Program, layout: Layout, scheduled: Ints) -> None:
    limits = layout.limits
    members, least, most = _quota_rows(layout)
    program.rows([(members, scheduled)], least, most)
    if limits.max_agents is not None:
        program.rows([(_by_day(layout), scheduled)], upper=limits.max_agents)
    if limits.max_part_time_share is not None:
        excess = floats([shift.source.part_time for shift in layout.shifts]) - limits.max_part_time_share
        program.rows([(_by_day(layout) @ sparse.diags_array(excess), scheduled)], upper=0)
    if limits.max_distinct_shifts is not None:
        _limit_distinct_shifts(program, layout, scheduled, limits.max_distinct_shifts)


def limit_update(program: Program, layout: Layout, scheduled: Ints, recourse: Recourse) -> None:
    """Quotas hold after the change too. Released agents have worked, so they stay in the headcount."""
    assert layout.update is not None
    added, released = recourse.added, recourse.released
    members, least, most = _quota_rows(layout)
    touched = np.flatnonzero(members[:, layout.leaders].sum(axis=1))
    members, changed = members[touched], members[touched][:, layout.leaders]
    program.rows(
        [(members, scheduled), (changed, added), (-changed, released)], least[touched], most[touched]
    )
    if (headcount := layout.limits.max_agents) is not None:
        by_day = _by_day(layout)
        program.rows(
            [(by_day, scheduled), (by_day[:, layout.leaders], added)], upper=headcount - layout.released
        )
    for agents, cap in (
        (added, layout.update.max_agents_added),
        (released, layout.update.max_agents_released),
    ):
        if cap is not None:
            program.rows([(np.ones((1, agents.shape[1])), agents)], upper=cap)


def _limit_distinct_shifts(program: Program, layout: Layout, scheduled: Ints, most: int) -> None:
    """x_j ≤ M_j u_j for a switch u shared by a shift's copies on all days, and Σ u ≤ most."""
    numbers: dict[tuple[str, str, int], int] = {}
    keys = [(shift.name, layout.timeline.clock(shift.start), shift.length) for shift in layout.shifts]
    kind = ints([numbers.setdefault(key, len(numbers)) for key in keys])
    used = program.variables(len(numbers), upper=1, whole=True)
    program.rows([(np.ones((1, len(used))), used)], upper=most)
    # A window can keep half of a shift's agents away at once.
    useful = floats(
        [layout.peak * (1 if all(w.fixed for w in each.windows) else 2) for each in layout.shifts]
    )
    useful = np.maximum(useful, [shift.source.min_agents for shift in layout.shifts])
    if share := layout.limits.max_part_time_share:
        # Full-timers may be hired only to make room for part-timers.
        part_time = np.array([shift.source.part_time for shift in layout.shifts])
        useful[~part_time] = np.maximum(
            useful[~part_time], np.ceil(useful.max() * most * (1 - share) / share)
        )
    program.rows([(1, scheduled), (-sparse.diags_array(useful), used[kind])], upper=0)


def _quota_rows(layout: Layout) -> tuple[Any, Floats, Floats]:
    found = quotas(layout.shifts, layout.timeline)
    rows, columns = (
        ints([(row, each) for row, quota in enumerate(found) for each in quota.shifts]).reshape(-1, 2).T
    )
    members = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(found), len(layout.shifts)))
    return members, floats([quota.least for quota in found]), floats([quota.most for quota in found])


def _by_day(layout: Layout) -> Any:
    days = ints([layout.timeline.span_of(shift.start) for shift in layout.shifts])
    return sparse.csr_array(membership(days, layout.timeline.days))
