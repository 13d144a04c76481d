"""The least pay at which the target is met on a share of days, weeks or whole forecasts:

    minimise  wages + mean cost of the update   subject to   P(calls in time ÷ calls ≥ target) ≥ chance

The chance is that of the simulated queue, and has no formula. The plans tried are those of `expected_cost`
with a floor under each interval, from lean to safe (`margins`, `floors`). `search` finds the leanest that
keeps the promise on the same calls (`judging`, `trial_days`), once the update or the checkpoints have acted
(`staffing`), and checks it on fresh ones. A plan of another shape might be cheaper, so there is no bound.
"""

from dataclasses import replace
from functools import partial

from solver.demand.scenarios import Scenarios
from solver.engine import Budget
from solver.models.draft import Draft
from solver.models.service_chance.judging import Judge
from solver.models.service_chance.margins import Planner
from solver.models.service_chance.reporting import with_the_promise
from solver.models.service_chance.search import MarginSearch
from solver.problem.models import ServiceChance


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    problem, model = scenarios.problem, scenarios.problem.model
    assert isinstance(model, ServiceChance)
    search = MarginSearch(Planner(scenarios), Judge(scenarios, model), model.chance, budget)
    verdict = search.run(has_choices=problem.schedule is None or problem.update is not None)
    return replace(verdict.candidate.draft, amend=partial(with_the_promise, problem, model, verdict))
