"""A result as text for a person."""

from app.commands.terminal import table
from solver.problem import Result
from solver.problem.result import Expected
from solver.problem.schedule import ScheduledShift, ShiftChange, UpdatePolicy, UpdateRule
from solver.problem.timeline import clock_of, minute_of


def describe(result: Result) -> str:
    sections = [[_verdict(result)], _schedule(result.schedule), _expected(result.expected)]
    if result.single_shift:
        pools = result.single_shift.pools
        split = [
            ("Calls", pools.call_agents),
            ("Back office", pools.back_office_agents),
            ("Flexible", pools.flexible_agents),
        ]
        sections.append(["Agents by skill", *table(split)])
    if result.update_policy:
        sections.append(_policy(result.update_policy))
    if result.warnings:
        sections.append(["Warnings", *(f"  {each.code}: {each.detail}" for each in result.warnings)])
    return "\n\n".join("\n".join(lines) for lines in sections)


def _verdict(result: Result) -> str:
    quality = "Optimal plan" if result.outcome == "optimal" else "Feasible plan, not proven optimal"
    if result.bound is None:
        return f"{quality}: objective {result.objective:,.2f}, no bound known."
    gap = 1 - result.bound / result.objective if result.objective else 0
    within = f" (within {gap:.2%})" if gap >= 5e-5 else ""
    return f"{quality}: objective {result.objective:,.2f}, proven bound {result.bound:,.2f}{within}."


def _time(clock: str, day: int) -> str:
    return f"day {day} {clock}" if day else clock


def _end(start: str, minutes: int) -> str:
    return clock_of(minute_of(start) + minutes)


def _schedule(schedule: list[ScheduledShift]) -> list[str]:
    rows: list[tuple[object, ...]] = [("Shift", "Start", "End", "Agents")]
    for shift in schedule:
        rows.append(
            (shift.shift, _time(shift.start, shift.day), _end(shift.start, shift.minutes), shift.agents)
        )
        rows += [
            (
                f"  {pause.name}",
                _time(pause.start, pause.day),
                _end(pause.start, pause.minutes),
                f"({pause.agents})",
            )
            for pause in shift.breaks
        ]
    rows.append(("Total", "", "", sum(shift.agents for shift in schedule)))
    return ["Schedule", *table(rows)]


def _expected(expected: Expected) -> list[str]:
    figures = [
        ("Total cost", expected.total_cost, ",.2f"),
        ("  Wages", expected.wages, ",.2f"),
        ("  Update", expected.update_cost or None, ",.2f"),
        ("  Understaffing", expected.understaffing_cost or None, ",.2f"),
        ("  Overtime", expected.overtime_cost or None, ",.2f"),
        ("Service level", expected.service_level, ".1%"),
        ("Chance of meeting the target", expected.chance_of_meeting_target, ".1%"),
        ("Callers who hang up", expected.abandon_rate, ".1%"),
        ("Agent-hours short", expected.shortfall_agent_hours, ",.2f"),
        ("Intervals short", expected.share_of_intervals_short, ".1%"),
        ("Chance of any shortfall", expected.chance_of_any_shortfall, ".1%"),
    ]
    return [
        "Expected",
        *table((name, format(value, form)) for name, value, form in figures if value is not None),
    ]


def _policy(policy: UpdatePolicy) -> list[str]:
    heading = (
        f"Update at {_time(policy.at, policy.day)}, with {policy.expected_calls:,.0f} calls expected by then"
    )
    lines = [heading]
    for rule in policy.rules:
        changes = [_change("add", each) for each in rule.add] + [
            _change("release", each) for each in rule.release
        ]
        lines += [f"  {_band(rule)}", *(f"    {change}" for change in changes or ["no change"])]
    return lines


def _band(rule: UpdateRule) -> str:
    band = f"Busyness {rule.busyness_from:.2f} "
    band += "or more" if rule.busyness_to is None else f"to {rule.busyness_to:.2f}"
    if rule.calls_from is not None:
        band += f", {rule.calls_from:,} "
        band += "calls or more" if rule.calls_to is None else f"to {rule.calls_to:,} calls"
    return f"{band} (chance {rule.probability:.1%})"


def _change(verb: str, change: ShiftChange) -> str:
    hours = f"{_time(change.start, change.day)}-{_end(change.start, change.minutes)}"
    return f"{verb} {change.agents}, {hours} ({change.shift} from {change.shift_start})"
