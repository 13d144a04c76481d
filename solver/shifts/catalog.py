"""Expanding a catalog into shifts on a forecast's grid."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from solver.problem.faults import refuse, shown
from solver.problem.forecast import Forecast
from solver.problem.limits import MAX_COVERAGE_CELLS, MAX_SHIFTS
from solver.problem.shifts import Shift, ShiftCatalog, ShiftTemplate
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of
from solver.shifts.grid import GridShift, Window


def expand(catalog: ShiftCatalog, forecast: Forecast) -> list[GridShift]:
    """Every shift that the catalog offers, in order of start. Refuses what does not fit the forecast."""
    timeline = forecast.timeline
    # Closed intervals so far, over two rounds so that shifts can wrap.
    closed = [0, *accumulate(forecast.closed + (forecast.closed if timeline.cyclic else []))]
    shifts: dict[tuple[str, int, int], GridShift] = {}
    cells = 0
    for shift in _offered(catalog, timeline, closed):
        if (twin := shifts.setdefault((shift.name, shift.start, shift.end), shift)) is not shift:
            refuse(
                f"{shift.pointer}/name",
                f"{shown(shift.name)} at {timeline.label(shift.start)} is also offered, with the same "
                f"length, by {twin.pointer}. Remove one or rename it.",
            )
        cells += shift.length + sum(each.length * (each.last - each.first + 1) for each in shift.windows)
        if len(shifts) > MAX_SHIFTS or cells > MAX_COVERAGE_CELLS:
            refuse(
                shift.pointer,
                f"The catalog passes {MAX_SHIFTS:,} shifts or {MAX_COVERAGE_CELLS:,} intervals of shifts and "
                "breaks. Raise start_every_minutes or length_every_minutes, or use longer intervals.",
            )
    return sorted(shifts.values(), key=lambda shift: (shift.start, shift.end))


def _offered(catalog: ShiftCatalog, timeline: Timeline, closed: list[int]) -> Iterator[GridShift]:
    for number, shift in enumerate(catalog.shifts):
        yield _listed(shift, f"/shift_catalog/shifts/{number}", timeline, closed)
    for number, template in enumerate(catalog.templates):
        pointer, offered = f"/shift_catalog/templates/{number}", False
        for each in _from_template(template, pointer, timeline, closed):
            offered = True
            yield each
        if not offered:
            refuse(
                pointer,
                f"No shift of {shown(template.name)} ({template.min_minutes} to {template.max_minutes} "
                f"minutes) fits the open hours from {timeline.label(0)} to "
                f"{timeline.label(timeline.intervals)}. Shorten it, widen its starts or remove it.",
            )


def _listed(shift: Shift, pointer: str, timeline: Timeline, closed: list[int]) -> GridShift:
    start = timeline.interval_at(shift.start, shift.day, f"{pointer}/start")
    end = start + timeline.steps(shift.minutes, f"{pointer}/minutes")
    if timeline.cyclic and shift.minutes > timeline.minutes:
        refuse(
            f"{pointer}/minutes",
            f"{shift.minutes} minutes is longer than the cycle. Give at most {timeline.minutes}.",
        )
    if closed[min(end, len(closed) - 1)] > closed[start]:
        refuse(
            pointer,
            f"{shown(shift.name)} from {timeline.label(start)} to {timeline.clock(end)} runs into closed "
            "hours. Move it, shorten it or change forecast.closed_hours.",
        )
    windows = _windows(shift, pointer, shift.minutes, timeline)
    return GridShift(shift, pointer, start, end, shift.cost, _moved(windows, start))


def _from_template(
    template: ShiftTemplate, pointer: str, timeline: Timeline, closed: list[int]
) -> Iterator[GridShift]:
    def steps(name: str) -> int:
        return timeline.steps(getattr(template, name) or timeline.interval_minutes, f"{pointer}/{name}")

    earliest, latest = _start_window(template, timeline)
    starts = [
        start
        for start in range(0, timeline.intervals, steps("start_every_minutes"))
        if (timeline.minute(start) - earliest) % DAY_MINUTES <= (latest - earliest) % DAY_MINUTES
    ]
    longest = min(steps("max_minutes"), timeline.intervals)
    for length in range(steps("min_minutes"), longest + 1, steps("length_every_minutes")):
        windows = _windows(template, pointer, length * timeline.interval_minutes, timeline)
        paid = length - sum(each.length for each in windows if not each.paid)
        cost = template.wage_per_hour * paid * timeline.interval_minutes / 60
        # A start that is too late for one length is so for all that follow.
        starts = [
            each for each in starts if each + length < len(closed) and closed[each + length] == closed[each]
        ]
        for start in starts:
            yield GridShift(template, pointer, start, start + length, cost, _moved(windows, start))


def _start_window(template: ShiftTemplate, timeline: Timeline) -> tuple[int, int]:
    earliest = minute_of(template.earliest_start or "00:00")
    latest = minute_of(template.latest_start or "23:59")
    # Within a single night, a lone limit of 02:00 is counted from the evening and not from midnight.
    night_end = timeline.first_minute + timeline.minutes - DAY_MINUTES
    if timeline.minutes < DAY_MINUTES and night_end > 0:
        if template.earliest_start is None and template.latest_start is not None:
            earliest = timeline.first_minute
        if template.latest_start is None and template.earliest_start is not None:
            latest = night_end - 1
    return earliest, latest


def _windows(source: Shift | ShiftTemplate, pointer: str, minutes: int, timeline: Timeline) -> list[Window]:
    """The breaks of a shift of this length that starts in the first interval."""
    windows = []
    for number, pause in enumerate(source.breaks):
        here = f"{pointer}/breaks/{number}"
        first = timeline.steps(pause.after_minutes, f"{here}/after_minutes")
        last = timeline.steps(pause.latest, f"{here}/latest_after_minutes")
        length = timeline.steps(pause.minutes, f"{here}/minutes")
        if minutes >= pause.min_shift_minutes:
            windows.append(Window(pause.name, first, last, length, pause.paid, pause.min_shift_minutes))
    return sorted(windows, key=lambda window: window.first)


def _moved(windows: list[Window], start: int) -> tuple[Window, ...]:
    return tuple(replace(each, first=each.first + start, last=each.last + start) for each in windows)
