"""Between the days of a forecast, counted from 0, and their dates."""

from collections.abc import Sequence
from typing import Any, TypeVar

from solver.problem.base import Frozen
from solver.problem.faults import refuse
from solver.problem.schedule import ScheduledBreak, ScheduledShift
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of

Answer = TypeVar("Answer", bound=Frozen)
Entry = TypeVar("Entry", ScheduledShift, ScheduledBreak)

_DATE_FIELDS = {"day": "date", "shift_day": "shift_date"}


def dated(answer: Answer, timeline: Timeline) -> Answer:
    """The answer with the timeline's `date` beside each `day` in it, however deep."""
    changes: dict[str, Any] = {}
    for name, value in vars(answer).items():
        if isinstance(value, Frozen):
            changes[name] = dated(value, timeline)
        elif isinstance(value, list) and value and isinstance(value[0], Frozen):
            changes[name] = [dated(each, timeline) for each in value]
        elif isinstance(value, int) and _DATE_FIELDS.get(name) in vars(answer):
            changes[_DATE_FIELDS[name]] = timeline.date_of(value)
    return answer.model_copy(update=changes) if changes else answer


def with_days(schedule: Sequence[ScheduledShift], pointer: str, timeline: Timeline) -> list[ScheduledShift]:
    """A planner's schedule with the `day` of each `date`. Refuses a date that cannot be meant."""
    entries = []
    for number, given in enumerate(schedule):
        here = f"{pointer}/{number}"
        entry = _with_day(given, here, timeline)
        begins = timeline.first_minute + timeline.offset(entry.start, entry.day)
        if entry.date and begins // DAY_MINUTES != entry.day:
            refuse(
                f"{here}/date",
                f"{entry.start} on {entry.date} is before the forecast begins, at {timeline.clock(0)}. "
                "Give the date on which the shift starts.",
            )
        breaks = [
            _break_with_day(pause, f"{here}/breaks/{position}", begins, timeline)
            for position, pause in enumerate(entry.breaks)
        ]
        entries.append(entry.model_copy(update={"breaks": breaks}))
    return entries


def _break_with_day(
    pause: ScheduledBreak, pointer: str, shift_begins: int, timeline: Timeline
) -> ScheduledBreak:
    pause = _with_day(pause, pointer, timeline)
    day = (shift_begins + (minute_of(pause.start) - shift_begins) % DAY_MINUTES) // DAY_MINUTES
    if pause.date and pause.day != day:
        refuse(
            f"{pointer}/date",
            f"The shift reaches {pause.start} on {timeline.date_of(day)}, not on {pause.date}. "
            "Give that date, or leave the break's date out.",
        )
    return pause


def _with_day(entry: Entry, pointer: str, timeline: Timeline) -> Entry:
    if entry.date is None:
        return entry
    if timeline.first_date is None:
        refuse(
            f"{pointer}/date",
            f"{entry.date} cannot be placed, as the forecast has no first_date. Add that, or give only day.",
        )
    day, last = (entry.date - timeline.first_date).days, timeline.day(timeline.intervals - 1)
    # A shift may run past the end of the forecast, and so may its breaks.
    if not 0 <= day <= last + isinstance(entry, ScheduledBreak):
        refuse(
            f"{pointer}/date",
            f"{entry.date} is outside the forecast. Give a date from {timeline.first_date} to "
            f"{timeline.date_of(last)}.",
        )
    if "day" in entry.model_fields_set and entry.day != day:
        refuse(
            f"{pointer}/date",
            f"{entry.date} is day {day}, but day is {entry.day}. Make them agree, or give only one.",
        )
    return entry.model_copy(update={"day": day})
