"""A result as tables, whatever the file format. Headings are the API's field names where it has one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver.problem import Result
from solver.problem.result import IntervalOutlook
from solver.problem.schedule import ScheduledBreak, ScheduledShift, ShiftChange, UpdatePolicy
from solver.problem.timeline import clock_of, minute_of

Cell = str | float | None
Row = Sequence[Cell]

_SPAN = ("day", "start", "end", "minutes", "agents")
_SHIFT = ("shift", "shift_day", "shift_start", "shift_minutes")
_BREAK = (*_SHIFT, "break", *_SPAN)
_BAND = ("calls_from", "calls_to", "busyness_from", "busyness_to", "probability")


@dataclass(frozen=True)
class Sheet:
    name: str
    headings: Sequence[str]
    rows: Sequence[Row]


def schedule_sheet(result: Result) -> Sheet:
    """One row for each shift, so that the column of agents adds up."""
    rows = [(each.shift, *_span(each), each.cost, _breaks_in_words(each)) for each in result.schedule]
    return Sheet("Schedule", ("shift", *_SPAN, "cost_per_agent", "breaks"), rows)


def all_sheets(result: Result) -> list[Sheet]:
    """Always the same sheets, some perhaps without rows, so that formulas which refer to them hold."""
    policy, fields = result.update_policy, list(IntervalOutlook.model_fields)
    later_breaks = [
        (number, *row)
        for number, rule in enumerate(policy.rules if policy else (), start=1)
        for row in _breaks(rule.breaks)
    ]
    return [
        schedule_sheet(result),
        Sheet("Breaks", _BREAK, list(_breaks(result.schedule))),
        Sheet("Intervals", fields, [[getattr(each, name) for name in fields] for each in result.intervals]),
        Sheet(
            "Policy",
            ("rule", "at", *_BAND, "action", *_SPAN, *_SHIFT),
            list(_changes(policy)) if policy else [],
        ),
        Sheet("Policy breaks", ("rule", *_BREAK), later_breaks),
        Sheet("Summary", ("figure", "value"), list(_summary(result))),
    ]


def _end(entry: ScheduledShift | ScheduledBreak | ShiftChange) -> str:
    return clock_of(minute_of(entry.start) + entry.minutes)


def _span(entry: ScheduledShift | ScheduledBreak | ShiftChange) -> Row:
    return entry.day, entry.start, _end(entry), entry.minutes, entry.agents


def _breaks_in_words(shift: ScheduledShift) -> str | None:
    return (
        ", ".join(f"{each.name} {each.start}-{_end(each)} ({each.agents})" for each in shift.breaks) or None
    )


def _breaks(schedule: list[ScheduledShift]) -> Iterator[Row]:
    for shift in schedule:
        for pause in shift.breaks:
            yield shift.shift, shift.day, shift.start, shift.minutes, pause.name, *_span(pause)


def _changes(policy: UpdatePolicy) -> Iterator[Row]:
    for number, rule in enumerate(policy.rules, start=1):
        band: Row = (number, policy.at, *(getattr(rule, name) for name in _BAND))
        if not rule.add and not rule.release:
            yield *band, "no change"
        for action, changes in (("add", rule.add), ("release", rule.release)):
            for change in changes:
                yield *band, action, *_span(change), *(getattr(change, name) for name in _SHIFT)


def _summary(result: Result) -> Iterator[Row]:
    yield from (("outcome", result.outcome), ("objective", result.objective), ("bound", result.bound))
    yield from ((f"expected_{name}", value) for name, value in result.expected)
    yield from (("warning", each.detail) for each in result.warnings)
