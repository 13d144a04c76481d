"""Placing the schedule's own breaks when an update places them anew.

Every rule moves the breaks that have not begun, so the model is indifferent to where the schedule has them.
They still matter: they are what is published, and what holds on a day without a decision.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import floats
from solver.engine import Budget, InfeasibleError, Program, solve_whole
from solver.evaluation.expected import required_quantiles
from solver.evaluation.plan import on_duty
from solver.models.blocks.layout import Layout
from solver.models.blocks.listing import read_schedule
from solver.models.blocks.shortfall import Shortfall
from solver.models.blocks.workforce import Workforce
from solver.models.draft import Draft
from solver.problem.faults import SolveError


def with_own_breaks_placed(draft: Draft, budget: Budget) -> Draft:
    """Move them to the least expected shortfall without an update. No rule's staffing or cost changes."""
    scenarios, policy = draft.scenarios, draft.policy
    if policy is None or draft.stands_alone or not any(rule.breaks for rule in policy.rules):
        return draft
    layout, program = Layout.of(scenarios.problem, int(scenarios.required.max())), Program()
    workforce, pools = Workforce(program, layout, changes=False), layout.pools
    agents, taken = layout.counts_in(draft.schedule)
    program.fix(workforce.scheduled, agents)
    settled = ~pools.movable[pools.slot_pool] | (pools.slot_start < layout.effective)
    program.fix(workforce.breaks[settled], taken[settled])
    # No interval gives up agents that its median day needs, which keeps any guardrail.
    before = on_duty(layout.timeline, draft.schedule)
    program.lower[workforce.on_duty] = np.minimum(before, required_quantiles(scenarios, [0.5])[0])
    always = np.ones((len(scenarios.probabilities), 1))
    shortfall = Shortfall(program, workforce, scenarios, always)
    program.minimise(shortfall.priced(scenarios.probabilities[:, None], np.ones(len(before))))
    seconds = float(np.clip(scenarios.problem.solver.time_limit_seconds / 5, 1, 5))
    try:
        values = solve_whole(program, replace(budget.at_least(seconds), gap=0.01, engine="auto")).values
    except (SolveError, InfeasibleError):
        return draft
    if policy.linear_rules:  # They are changes to the schedule's staffing.
        moved = values[workforce.on_duty] - before
        lines = [
            line.model_copy(update={"intercept": (floats(line.intercept) - moved).tolist()})
            for line in policy.linear_rules
        ]
        policy = policy.model_copy(update={"linear_rules": lines})
    return replace(draft, schedule=read_schedule(workforce, values), policy=policy)
