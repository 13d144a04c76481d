"""From a problem to its result: check, optimise, evaluate."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver.demand.scenarios import Scenarios
from solver.engine import Budget, InfeasibleError
from solver.evaluation.expected import evaluate
from solver.evaluation.plan import Plan
from solver.evaluation.prices import Prices
from solver.models import (
    cover,
    expected_cost,
    global_service_level,
    shortfall_limit,
    single_shift,
    worst_case,
)
from solver.models.blocks.own_breaks import with_own_breaks_placed
from solver.models.cautions import cautions
from solver.models.checks import checked_scenarios
from solver.models.contradictions import contradiction
from solver.models.draft import Draft
from solver.problem.base import Progress
from solver.problem.problem import Problem
from solver.problem.result import Result

_MODELS: dict[str, Callable[[Scenarios, Budget], Draft]] = {
    "cover": cover.solve,
    "expected_cost": expected_cost.solve,
    "global_service_level": global_service_level.solve,
    "shortfall_limit": shortfall_limit.solve,
    "single_shift": single_shift.solve,
    "worst_case": worst_case.solve,
}


def solve(problem: Problem, progress: Progress | None = None) -> Result:
    """Find the best plan within the time limit.

    Raises pydantic's `ValidationError` for what `check` refuses, and `SolveError` if there is no plan.
    """
    budget = Budget.start(problem.solver)
    with _reporting(progress, budget):
        try:
            draft = _MODELS[problem.model.kind](checked_scenarios(problem), budget)
        except InfeasibleError:
            raise contradiction(problem, budget) from None
    draft = with_own_breaks_placed(draft, budget)
    plan = Plan.of(problem.forecast.timeline, draft.schedule, draft.policy)
    found_price = draft.single_shift.understaffing_cost_per_hour if draft.single_shift else None
    evaluation = evaluate(plan, draft.scenarios, Prices.of(problem, found_price))
    objective = draft.objective(evaluation.expected)
    bound = None if draft.bound is None else min(draft.bound, objective)
    result = Result(
        outcome="optimal" if budget.proves(objective, bound) else "feasible",
        objective=objective,
        bound=bound,
        schedule=draft.schedule,
        agents_per_interval=plan.scheduled.tolist(),
        update_policy=draft.policy,
        expected=evaluation.expected,
        intervals=evaluation.intervals,
        single_shift=draft.single_shift,
        worst_distribution=draft.worst_distribution,
        warnings=draft.warnings,
    )
    return result.model_copy(update={"warnings": [*result.warnings, *cautions(problem, result)]})


@contextmanager
def _reporting(progress: Progress | None, budget: Budget) -> Iterator[None]:
    """Report the share of the time limit used: an engine cannot say how much of its work is left."""
    if progress is None:
        yield
        return
    seconds, ended = max(budget.seconds_left, 1e-9), threading.Event()

    def tick() -> None:
        while not ended.wait(0.25):
            progress(min(1 - budget.seconds_left / seconds, 0.99), "solving")

    progress(0.0, "solving")
    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        ended.set()
        ticker.join()
