"""The grid on which a problem is planned: the forecast's, or a finer one that its shifts and breaks need.

On a finer grid the calls of each interval are spread evenly over its parts. What belongs to the forecast as
given stays on its grid: counts, the draws of interval noise, and the update's time and notice.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from solver.problem.base import Frozen
from solver.problem.faults import refuse
from solver.problem.forecast import Forecast
from solver.problem.limits import MAX_INTERVALS, MIN_PLANNING_MINUTES
from solver.problem.problem import Problem
from solver.problem.schedule import ScheduledShift
from solver.problem.shifts import Shift, ShiftCatalog, ShiftTemplate
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of
from solver.shifts.templates import lengths_of, starts_of

Part = TypeVar("Part", bound=Frozen)


class _SpreadForecast(Forecast):
    parts: int

    @property
    def timeline(self) -> Timeline:
        return replace(super().timeline, parts=self.parts)


@dataclass(frozen=True)
class GridNeed:
    """A length, or a time after the forecast's start, that must be a whole number of intervals."""

    minutes: int
    pointer: str
    given: object
    """The value as it stands in the request."""


def on_planning_grid(problem: Problem) -> Problem:
    """The same problem on the grid of its result. `forecast.timeline.parts` says how much finer that is."""
    timeline = problem.forecast.timeline
    return on_grid(problem, planning_minutes(timeline, needs_of(problem)))


def needs_of(problem: Problem) -> Iterator[GridNeed]:
    timeline = problem.forecast.timeline
    if problem.shift_catalog:
        yield from catalog_needs(problem.shift_catalog, timeline)
    yield from _schedule_needs(problem.schedule or [], "/schedule", timeline)
    yield from _schedule_needs(problem.keep or [], "/keep", timeline)


def planning_minutes(timeline: Timeline, needs: Iterable[GridNeed]) -> int:
    """The longest interval that suits the forecast and all needs. Refuses one that is too short."""
    step = timeline.interval_minutes
    for need in needs:
        finer = math.gcd(step, need.minutes)
        if finer == step:
            continue
        found = f"{need.given} needs intervals of {finer} minute{'s' * (finer > 1)}"
        remedy = f"Change it to fit the {step}-minute intervals from {timeline.clock(0)}"
        if finer < MIN_PLANNING_MINUTES:
            least = min(MIN_PLANNING_MINUTES, step)
            parts = " or 5-minute parts of them" if step > least and not step % 5 else ""
            refuse(need.pointer, f"{found}, and none is planned below {least}. {remedy}{parts}.")
        if (count := timeline.minutes // finer) > MAX_INTERVALS:
            refuse(
                need.pointer,
                f"{found}, which makes {count:,}; the limit is {MAX_INTERVALS:,}. "
                f"{remedy}, or plan fewer days.",
            )
        step = finer
    return step


def on_grid(problem: Problem, interval_minutes: int) -> Problem:
    """The same problem on shorter intervals, which divide its own."""
    parts = problem.forecast.interval_minutes // interval_minutes
    if parts == 1:
        return problem
    changes: dict[str, object] = {
        "forecast": _spread_forecast(problem.forecast, parts),
        "model": _repeating(problem.model, parts, "interval_weights"),
        "service": problem.service and _repeating(problem.service, parts, "shrinkage"),
    }
    if catalog := problem.shift_catalog:
        limits = _repeating(catalog.limits, parts, "seats")
        changes["shift_catalog"] = catalog.model_copy(update={"limits": limits})
    if update := problem.update:
        step = problem.forecast.timeline.forecast_interval_minutes
        notice = math.ceil(update.notice_minutes / step) * step
        changes["update"] = update.model_copy(update={"notice_minutes": notice})
    return problem.model_copy(update=changes)


def spread(calls: Sequence[float], parts: int) -> list[float]:
    """Each interval's calls, shared evenly among its parts."""
    return _repeated([each / parts for each in calls], parts)


def _spread_forecast(forecast: Forecast, parts: int) -> Forecast:
    fields = dict(_repeating(forecast, parts, "handle_time_seconds", "required_agents"))
    fields["interval_minutes"] = forecast.interval_minutes // parts
    fields["parts"] = forecast.timeline.parts * parts
    fields["calls"] = forecast.calls and spread(forecast.calls, parts)
    for name in ("error_factors", "daily_error_factors"):
        fields[name] = fields[name] and [_repeated(factor, parts) for factor in fields[name]]
    if scenarios := forecast.scenarios:
        rows = [spread(calls, parts) for calls in scenarios.calls]
        fields["scenarios"] = scenarios.model_copy(update={"calls": rows})
    return _SpreadForecast.model_construct(**fields)


def _repeating(owner: Part, parts: int, *names: str) -> Part:
    """With those of these fields that hold a value for each interval carried over to the parts."""
    lists = {name: value for name, value in owner if name in names and isinstance(value, list)}
    return owner.model_copy(update={name: _repeated(values, parts) for name, values in lists.items()})


def _repeated(values: Sequence[Any], parts: int) -> list[Any]:
    return [value for value in values for _ in range(parts)]


def catalog_needs(catalog: ShiftCatalog, timeline: Timeline) -> Iterator[GridNeed]:
    for number, shift in enumerate(catalog.shifts):
        pointer = f"/shift_catalog/shifts/{number}"
        offsets = [timeline.offset(shift.start, shift.day)]
        if shift.weekdays:
            first = (minute_of(shift.start) - timeline.first_minute) % DAY_MINUTES
            offsets = list(range(first, timeline.minutes, DAY_MINUTES))
        yield GridNeed(math.gcd(*offsets), f"{pointer}/start", shift.start)
        yield _length(shift, "minutes", pointer)
        yield from _break_needs(shift, pointer)
    for number, template in enumerate(catalog.templates):
        pointer = f"/shift_catalog/templates/{number}"
        yield _length(template, "min_minutes", pointer)
        name = "length_every_minutes" if template.length_every_minutes else "max_minutes"
        yield GridNeed(
            math.gcd(*lengths_of(template, timeline)), f"{pointer}/{name}", getattr(template, name)
        )
        is_off_the_grid = (template.start_every_minutes or 0) % timeline.interval_minutes
        name = "start_every_minutes" if is_off_the_grid else "earliest_start"
        yield GridNeed(math.gcd(*starts_of(template, timeline)), f"{pointer}/{name}", getattr(template, name))
        yield from _break_needs(template, pointer)


def _break_needs(source: Shift | ShiftTemplate, pointer: str) -> Iterator[GridNeed]:
    for number, pause in enumerate(source.breaks):
        for name in ("minutes", "after_minutes", "latest_after_minutes"):
            yield _length(pause, name, f"{pointer}/breaks/{number}")


def _schedule_needs(
    entries: Sequence[ScheduledShift], pointer: str, timeline: Timeline
) -> Iterator[GridNeed]:
    for number, entry in enumerate(entries):
        here = f"{pointer}/{number}"
        yield GridNeed(timeline.offset(entry.start, entry.day), f"{here}/start", entry.start)
        yield _length(entry, "minutes", here)
        for position, pause in enumerate(entry.breaks):
            yield GridNeed(entry.minutes_until(pause), f"{here}/breaks/{position}/start", pause.start)
            yield _length(pause, "minutes", f"{here}/breaks/{position}")


def _length(owner: Frozen, name: str, pointer: str) -> GridNeed:
    minutes = getattr(owner, name) or 0
    return GridNeed(minutes, f"{pointer}/{name}", minutes)
