"""Reading a solution back as a schedule and the changes of an update."""

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.models.blocks.layout import Layout
from solver.models.blocks.workforce import Workforce
from solver.problem.schedule import Adjustment, ScheduledShift, ShiftChange
from solver.shifts.breaks import Placement, scheduled_break


def read_schedule(workforce: Workforce, values: Floats) -> list[ScheduledShift]:
    agents = _whole(values[workforce.scheduled])
    placed = workforce.layout.pools.deal(_whole(values[workforce.breaks]), agents)
    return [
        _entry(workforce.layout, number, agents[number], placed) for number in np.flatnonzero(agents).tolist()
    ]


def read_adjustment(workforce: Workforce, values: Floats, band: int) -> Adjustment:
    layout, recourse = workforce.layout, workforce.recourse
    staffing = _whole(values[workforce.staffing[band]]).tolist()
    if recourse is None:
        return Adjustment(add=[], release=[], agents_per_interval=staffing, update_cost=0)
    to_add, to_release = _whole(values[recourse.added[band]]), _whole(values[recourse.released[band]])
    straddling = {
        shift for pool in np.flatnonzero(layout.pools.straddling) for shift, _ in layout.pools.members[pool]
    }
    scheduled = _whole(values[workforce.scheduled])
    added, released = np.zeros_like(scheduled), np.zeros_like(scheduled)
    for number in np.flatnonzero(to_add + to_release):
        if layout.leaders[number] not in straddling:
            # With equal prices an engine may add and release the same hours.
            both = min(to_add[number], to_release[number])
            to_add[number], to_release[number] = to_add[number] - both, to_release[number] - both
        added[layout.leaders[number]], left = to_add[number], to_release[number]
        for shift in layout.remainders[number].shifts:  # Those who came first go first.
            released[shift] = min(left, scheduled[shift])
            left -= released[shift]
    add_prices, refunds = layout.update_prices
    return Adjustment(
        add=_changes(layout, added),
        release=_changes(layout, released),
        breaks=_moved_breaks(workforce, _whole(values[recourse.breaks[band]]), scheduled - released, added),
        agents_per_interval=staffing,
        update_cost=float(to_add @ add_prices - to_release @ refunds),
    )


def _moved_breaks(workforce: Workforce, moved: Ints, kept: Ints, added: Ints) -> list[ScheduledShift]:
    layout, pools = workforce.layout, workforce.layout.pools
    assert workforce.recourse is not None
    taken = np.zeros(len(pools.slot_pool), dtype=np.int64)
    taken[workforce.recourse.slots] = moved
    agents = kept + added
    placed = pools.deal(taken, agents)
    shifts = sorted({shift for pool in np.flatnonzero(pools.movable) for shift, _ in pools.members[pool]})
    return [_entry(layout, each, agents[each], placed, layout.effective) for each in shifts if agents[each]]


def _entry(layout: Layout, number: int, agents: int, placed: Placement, since: int = 0) -> ScheduledShift:
    timeline, shift = layout.timeline, layout.shifts[number]
    name, start, day, minutes = shift.identity(timeline)
    breaks = [
        scheduled_break(timeline, window, first, int(count))
        for window in shift.windows
        for first, count in ([(window.first, agents)] if window.fixed else placed.get((number, window), []))
        if first + window.length > since
    ]
    return ScheduledShift(
        shift=name, start=start, day=day, minutes=minutes, agents=int(agents), cost=shift.cost, breaks=breaks
    )


def _changes(layout: Layout, agents: Ints) -> list[ShiftChange]:
    timeline, changes = layout.timeline, []
    for number in np.flatnonzero(agents):
        shift = layout.shifts[number]
        first = max(shift.start, layout.effective)
        name, start, day, minutes = shift.identity(timeline)
        changes.append(
            ShiftChange(
                shift=name,
                start=timeline.clock(first),
                day=timeline.day(first),
                minutes=(shift.end - first) * timeline.interval_minutes,
                agents=int(agents[number]),
                shift_start=start,
                shift_day=day,
                shift_minutes=minutes,
            )
        )
    return changes


def _whole(values: Floats) -> Ints:
    return ints(np.round(values))
