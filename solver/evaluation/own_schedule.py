"""Checking and pricing the staffing that a simulation is given."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from solver.evaluation.plan import Plan, on_timeline
from solver.problem.faults import refuse, shown
from solver.problem.problem import Problem
from solver.problem.result import Caution
from solver.problem.schedule import ScheduledBreak, ScheduledShift
from solver.problem.simulation import Simulation
from solver.problem.timeline import Timeline
from solver.shifts.breaks import scheduled_break
from solver.shifts.catalog import expand
from solver.shifts.grid import GridShift
from solver.shifts.own_limits import broken_limits
from solver.shifts.own_schedule import breaks_of, read_schedule
from solver.shifts.planning_grid import GridNeed, needs_of, on_grid, planning_minutes

_UNNAMED = ScheduledBreak.model_fields["name"].default


def problem_of(simulation: Simulation) -> Problem:
    """The simulation's problem, on the grid that its staffing needs."""
    return on_grid(simulation.problem, planning_minutes(simulation.forecast.timeline, _needs(simulation)))


def _needs(simulation: Simulation) -> Iterator[GridNeed]:
    minutes, planned = simulation.forecast.timeline.minutes, simulation.planned_update
    if step := simulation.interval_minutes:
        yield GridNeed(step, "/interval_minutes", step)
    if agents := simulation.agents_per_interval:
        yield GridNeed(minutes // len(agents), "/agents_per_interval", "The list")
    if planned:
        agents = planned.policy.rules[0].agents_per_interval
        yield GridNeed(minutes // len(agents), "/planned_update", "The policy")
    yield from needs_of(simulation.problem)


def plan_of(simulation: Simulation, problem: Problem) -> tuple[Plan, list[Caution]]:
    """`problem` is the simulation's, on its grid."""
    timeline, planned, wage = problem.forecast.timeline, simulation.planned_update, simulation.wage_per_hour
    if simulation.schedule is None:
        agents = on_timeline(simulation.agents_per_interval or [], timeline)
        wages = float(agents.sum()) * timeline.interval_hours * (wage or 0)
        return Plan(wages, agents), [] if wage is not None else [_unpriced("agents_per_interval")]
    given = [
        _with_days(each, f"/schedule/{number}", timeline) for number, each in enumerate(simulation.schedule)
    ]
    of_catalog, warnings = _checked_against_the_catalog(given, problem)
    schedule = [
        of_catalog.get(number) or _checked_alone(entry, f"/schedule/{number}", wage, timeline)
        for number, entry in enumerate(given)
    ]
    unpriced = [shown(entry.shift) for entry in schedule if entry.cost is None]
    plan = Plan.of(timeline, schedule, planned.policies if planned else [])
    if unpriced:
        warnings.append(_unpriced(", ".join(dict.fromkeys(unpriced[:10]))))
    return plan, warnings


def _with_days(entry: ScheduledShift, pointer: str, timeline: Timeline) -> ScheduledShift:
    """The entry with its calendar days spelt out."""
    start = timeline.interval_at(entry.start, entry.day, f"{pointer}/start")
    breaks = [
        pause.model_copy(update={"day": timeline.day(start + timeline.steps(entry.minutes_until(pause)))})
        for pause in entry.breaks
    ]
    return entry.model_copy(update={"day": timeline.day(start), "breaks": breaks})


def _checked_against_the_catalog(
    schedule: Sequence[ScheduledShift], problem: Problem
) -> tuple[dict[int, ScheduledShift], list[Caution]]:
    """By position, the entries that the catalog offers at their price, with that price and all breaks.

    A broken limit is only a warning: to see what more agents would bring is a reason to simulate.
    """
    catalog, timeline = problem.shift_catalog, problem.forecast.timeline
    if catalog is None:
        return {}, []
    shifts = expand(catalog, problem.forecast)
    offered = {shift.identity(timeline): shift for shift in shifts}
    entries = {}
    for number, entry in enumerate(schedule):
        shift = offered.get((entry.shift, entry.start, entry.day, entry.minutes))
        if shift and (entry.cost is None or math.isclose(entry.cost, shift.cost)):
            entries[number] = _completed(entry, f"/schedule/{number}", shift, timeline)
    fixed = read_schedule(
        list(entries.values()), "/schedule", shifts, timeline, len(entries) == len(schedule)
    )
    broken = broken_limits(fixed, shifts, catalog.limits, timeline)
    return entries, [
        Caution(code="limit_broken", detail=f"{each} A run would refuse this schedule.")
        for each in islice(broken, 5)
    ]


def _completed(entry: ScheduledShift, pointer: str, shift: GridShift, timeline: Timeline) -> ScheduledShift:
    breaks = [
        scheduled_break(timeline, window, start, agents)
        for window, starts in breaks_of(entry, pointer, shift, timeline, is_whole=True).items()
        for start, agents in (starts or {window.first: entry.agents}).items()
    ]
    return entry.model_copy(update={"cost": shift.cost, "breaks": breaks})


def _checked_alone(
    entry: ScheduledShift, pointer: str, wage: float | None, timeline: Timeline
) -> ScheduledShift:
    """A shift of the planner's own, paid at the wage if it has no cost. Refuses impossible breaks."""
    away = [0] * timeline.steps(entry.minutes)
    taken: Counter[str] = Counter()
    for number, pause in enumerate(entry.breaks):
        here, after = f"{pointer}/breaks/{number}", entry.minutes_until(pause)
        if after + pause.minutes > entry.minutes:
            refuse(
                f"{here}/start",
                f"A break of {pause.minutes} minutes at {pause.start} lies outside {shown(entry.shift)}, "
                f"which runs {entry.minutes} minutes from {entry.start}. Move or shorten it.",
            )
        for interval in range(timeline.steps(after), timeline.steps(after + pause.minutes)):
            away[interval] += pause.agents
        if max(away) > entry.agents:
            refuse(
                f"{here}/agents",
                f"{max(away)} agents would be on a break from a shift of {entry.agents}. Lower this number.",
            )
        taken[pause.name] += pause.agents
    # Without a catalog, only the name says which breaks are the same. A shift may have one several times.
    for name, count in taken.items():
        if name != _UNNAMED and count > entry.agents and count % entry.agents:
            refuse(
                f"{pointer}/breaks",
                f"{count} agents take {shown(name)}, but the shift has {entry.agents}. Give each agent the "
                "break equally often, or give different breaks different names.",
            )
    if entry.cost is None and wage is not None:
        return entry.model_copy(update={"cost": wage * entry.minutes / 60})
    return entry


def _unpriced(names: str) -> Caution:
    detail = f"No price is known for {names}, so wages leave it out. Give a cost, a catalog or wage_per_hour."
    return Caution(code="unpriced_staffing", detail=detail)
