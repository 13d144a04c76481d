"""The starts and lengths that a template offers, in minutes."""

from solver.problem.shifts import ShiftTemplate
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of


def lengths_of(template: ShiftTemplate, timeline: Timeline) -> list[int]:
    step = template.length_every_minutes or timeline.forecast_interval_minutes
    lengths = set(range(template.min_minutes, template.max_minutes + 1, step))
    if template.length_every_minutes is None:
        lengths.add(template.max_minutes)
    return sorted(length for length in lengths if length <= timeline.minutes)


def starts_of(template: ShiftTemplate, timeline: Timeline) -> list[int]:
    """In minutes after the forecast's start."""
    earliest, latest = _start_window(template, timeline)
    step = template.start_every_minutes or timeline.forecast_interval_minutes
    starts = {
        start
        for start in range(0, timeline.minutes, step)
        if (timeline.first_minute + start - earliest) % DAY_MINUTES <= (latest - earliest) % DAY_MINUTES
    }
    if not starts:
        return list(_each_day_at(template.earliest_start, timeline))
    if template.start_every_minutes is None:
        # The window's own ends lie between the steps. They are offered if the grid is that fine anyway.
        for clock in (template.earliest_start, template.latest_start):
            starts |= {each for each in _each_day_at(clock, timeline) if not each % timeline.interval_minutes}
    return sorted(starts)


def _each_day_at(clock: str | None, timeline: Timeline) -> range:
    if clock is None:
        return range(0)
    return range((minute_of(clock) - timeline.first_minute) % DAY_MINUTES, timeline.minutes, DAY_MINUTES)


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
