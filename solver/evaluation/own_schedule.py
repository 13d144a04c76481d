"""Checking and pricing a schedule that a user made."""

from solver.arrays import ints
from solver.evaluation.plan import Plan
from solver.problem.faults import refuse, shown
from solver.problem.result import Caution
from solver.problem.schedule import ScheduledShift
from solver.problem.simulation import Simulation
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of
from solver.shifts.breaks import scheduled_break
from solver.shifts.catalog import expand
from solver.shifts.grid import GridShift


def plan_of(simulation: Simulation) -> tuple[Plan, list[Caution]]:
    timeline, planned = simulation.forecast.timeline, simulation.planned_update
    if simulation.schedule is None:
        agents, wage = ints(simulation.agents_per_interval), simulation.wage_per_hour
        wages = float(agents.sum()) * timeline.interval_hours * (wage or 0)
        plan = Plan(wages, agents)
        return plan, [] if wage is not None else [_unpriced("agents_per_interval")]
    catalog = simulation.shift_catalog
    needs_catalog = catalog and any(entry.cost is None for entry in simulation.schedule)
    shifts = expand(catalog, simulation.forecast) if catalog and needs_catalog else []
    offered = {shift.identity(timeline): shift for shift in shifts}
    schedule = []
    for number, entry in enumerate(simulation.schedule):
        entry = _on_the_grid(entry, f"/schedule/{number}", timeline)
        if entry.cost is None:
            shift = offered.get((entry.shift, entry.start, entry.day, entry.minutes))
            entry = _completed(entry, f"/schedule/{number}", shift, simulation.wage_per_hour, timeline)
        schedule.append(entry)
    unpriced = [shown(entry.shift) for entry in schedule if entry.cost is None]
    plan = Plan.of(timeline, schedule, planned.policies if planned else [])
    return plan, [_unpriced(", ".join(dict.fromkeys(unpriced[:10])))] if unpriced else []


def _on_the_grid(entry: ScheduledShift, pointer: str, timeline: Timeline) -> ScheduledShift:
    """The entry with its calendar days spelt out. Refuses breaks that its agents cannot take."""
    start = timeline.interval_at(entry.start, entry.day, f"{pointer}/start")
    away = [0] * timeline.steps(entry.minutes, f"{pointer}/minutes")
    breaks = []
    for number, pause in enumerate(entry.breaks):
        here = f"{pointer}/breaks/{number}"
        after = (minute_of(pause.start) - minute_of(entry.start)) % DAY_MINUTES
        if after + pause.minutes > entry.minutes:
            refuse(
                f"{here}/start",
                f"A break of {pause.minutes} minutes at {pause.start} lies outside {shown(entry.shift)}, "
                f"which runs {entry.minutes} minutes from {entry.start}. Move or shorten it.",
            )
        first = timeline.steps(after, f"{here}/start")
        for interval in range(first, first + timeline.steps(pause.minutes, f"{here}/minutes")):
            away[interval] += pause.agents
        if max(away) > entry.agents:
            refuse(
                f"{here}/agents",
                f"{max(away)} agents would be on a break from a shift of {entry.agents}. Lower this number.",
            )
        breaks.append(pause.model_copy(update={"day": timeline.day(start + first)}))
    return entry.model_copy(update={"day": timeline.day(start), "breaks": breaks})


def _completed(
    entry: ScheduledShift, pointer: str, shift: GridShift | None, wage: float | None, timeline: Timeline
) -> ScheduledShift:
    """The entry with the cost, and if it lists none the breaks, that the catalog gives its shift."""
    if shift is None:
        return entry.model_copy(update={"cost": None if wage is None else wage * entry.minutes / 60})
    if not entry.breaks and not all(window.fixed for window in shift.windows):
        refuse(
            f"{pointer}/breaks", f"{shown(entry.shift)} has break windows. List when its agents take them."
        )
    breaks = entry.breaks or [
        scheduled_break(timeline, each, each.first, entry.agents) for each in shift.windows
    ]
    return entry.model_copy(update={"cost": shift.cost, "breaks": breaks})


def _unpriced(names: str) -> Caution:
    detail = f"No price is known for {names}, so wages leave it out. Give a cost, a catalog or wage_per_hour."
    return Caution(code="unpriced_staffing", detail=detail)
