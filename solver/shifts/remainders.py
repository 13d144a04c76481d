"""The parts of shifts that an update can still change."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from solver.problem.faults import refuse, shown
from solver.problem.limits import MAX_UPDATE_CELLS
from solver.problem.shifts import Shift
from solver.problem.timeline import Timeline
from solver.problem.update import Update
from solver.shifts.grid import GridShift, Window


@dataclass(frozen=True)
class Remainder:
    """Shifts that look alike from the update on, and so share their variables for adding and releasing."""

    shifts: list[int]
    start: int
    end: int
    added_hours: float
    """Paid hours of an added agent, who takes no break whose window opened before the change."""
    released_hours: float
    """Paid hours that a release saves. An unpaid break whose window is open counts as still to come."""


def is_open_at(window: Window, interval: int) -> bool:
    """Whether some agents may have begun this break by then, and others not."""
    return not window.fixed and window.first < interval < window.end


def remainders(shifts: Sequence[GridShift], timeline: Timeline, update: Update) -> list[Remainder]:
    """Shifts that wrap around a cycle are left alone: their first hours stand for another day."""
    times = update.times(timeline)
    found: dict[Hashable, Remainder] = {}
    for number, shift in enumerate(shifts):
        start = max(shift.start, times.effective)
        if start >= min(shift.end, times.day_end) or (timeline.cyclic and shift.end > timeline.intervals):
            continue
        left = tuple(window for window in shift.windows if window.end > start)
        source = shift.source
        alone = any(is_open_at(window, start) for window in left) or (
            not isinstance(source, Shift) and source.max_agents_per_shift is not None
        )
        limited = source.min_agents or source.max_agents is not None
        key = (
            start,
            shift.end,
            left,
            timeline.span_of(shift.start),
            limited and shift.pointer,
            alone and shift,
        )
        if key not in found:
            unpaid = [
                (is_open_at(each, start), min(each.length, each.end - start))
                for each in left
                if not each.paid
            ]
            added = shift.end - start - sum(length for is_open, length in unpaid if not is_open)
            released = shift.end - start - sum(length for _, length in unpaid)
            hours = timeline.interval_hours
            found[key] = Remainder([], start, shift.end, added * hours, released * hours)
        found[key].shifts.append(number)
    return list(found.values())


def check_update(shifts: Sequence[GridShift], timeline: Timeline, update: Update, rules: int) -> None:
    """Refuse an update that earns money from nothing, or that is too large to build."""
    parts = remainders(shifts, timeline, update)
    for part in parts:
        cheapest = min((shifts[number] for number in part.shifts), key=lambda shift: shift.cost)
        if (refund := update.release_refund_per_hour * part.released_hours) > cheapest.cost + 1e-9:
            refuse(
                "/update/release_refund_per_hour",
                f"Releasing an agent from {shown(cheapest.name)} at {timeline.label(part.start)} refunds "
                f"{refund:g}, more than the shift's cost of {cheapest.cost:g}. "
                f"Give at most {cheapest.cost / part.released_hours:g}.",
            )
    if (cells := rules * sum(part.end - part.start for part in parts)) > MAX_UPDATE_CELLS:
        refuse(
            "/update",
            f"{rules} rules over these shifts make {cells:,} intervals to decide; the limit is "
            f"{MAX_UPDATE_CELLS:,}. Use fewer bands or shifts, or longer intervals.",
        )
