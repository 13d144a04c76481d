"""Warnings that hold for every model."""

from collections.abc import Iterator

from solver.evaluation.plan import first_interval
from solver.problem.problem import Problem
from solver.problem.result import Caution, Result


def cautions(problem: Problem, result: Result) -> Iterator[Caution]:
    forecast, timeline = problem.forecast, problem.forecast.timeline
    exact_profile = not (forecast.interval_noise or forecast.has_error_factors or forecast.scenarios)
    if problem.update and forecast.busyness and forecast.persistence == 1 and exact_profile:
        yield Caution(
            code="update_trusts_the_morning",
            detail="The update assumes that the rest of the day is exactly as busy as its start. Most real "
            "days drift, and then such a policy can do worse than none. Unless a fit to your history found "
            "no drift, set persistence below 1 and add interval_noise.",
        )
    if problem.update and exact_profile and not forecast.busyness:
        yield Caution(
            code="nothing_to_update",
            detail="The forecast has no uncertainty, so the update has nothing to learn. Add busyness.",
        )
    late = [
        entry
        for entry in result.schedule
        if first_interval(timeline, entry) * timeline.interval_minutes + entry.minutes > timeline.minutes
    ]
    if late and not timeline.cyclic:
        yield Caution(
            code="shifts_past_the_end",
            detail=f"{len(late)} of the scheduled shifts run past {timeline.label(timeline.intervals)}, "
            "where the forecast ends, and are paid in full. Extend the forecast, or set cyclic.",
        )
    empty = [
        interval
        for interval, outlook in enumerate(result.intervals)
        if outlook.required_median and not outlook.agents and outlook.chance_short > 0.5
    ]
    if empty and not any(each.code.endswith("_intervals") for each in result.warnings):
        yield Caution(
            code="unstaffed_intervals",
            detail=f"Nobody is scheduled for the calls of {timeline.spans(empty)}. Either no shift reaches "
            "those times, or the model finds it cheaper to leave them. Add shifts or ask for more service.",
        )
    if result.outcome == "feasible" and result.bound is not None:
        gap = (result.objective - result.bound) / max(abs(result.objective), 1e-9)
        yield Caution(
            code="not_proven_optimal",
            detail=f"A plan up to {gap:.2%} cheaper may exist. A longer time limit may narrow that.",
        )
