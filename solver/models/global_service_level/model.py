"""The cheapest plan within a limit on the overall service level's shortfall: (6.2)-(6.12) in the thesis.

    minimise    Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr)
    subject to  Σ_l Σ_k P(l, k) (g − Σ_i ρ_li f_li(n_ki))⁺ ≤ s̄

for whole days l, bands k, the target g, each interval's share ρ of the calls and its service curve f.
Neighbouring bands share a rule at first, which gives a plan quickly, and get their own as time allows.
"""

import time
from dataclasses import replace

import numpy as np

from solver.arrays import Ints, ints
from solver.demand.bands import Bands, bands_for
from solver.demand.generation import whole_days_for
from solver.demand.scenarios import Scenarios
from solver.engine import Budget
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions
from solver.models.draft import Draft, staffing_cost
from solver.models.global_service_level.base_program import Setting
from solver.models.global_service_level.curves import Curves
from solver.models.global_service_level.guardrails import abandonment, ignored_goals
from solver.models.global_service_level.infeasible import check_floors, limit_out_of_reach
from solver.models.global_service_level.outcomes import Outcomes
from solver.models.global_service_level.search import Candidate, Search
from solver.models.global_service_level.sharing import GROWTH, has_every_rule, sharings
from solver.models.search.own_breaks import with_own_breaks_placed
from solver.problem.models import GlobalServiceLevel

_FIRST_ROUNDS = 4


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    problem = scenarios.problem
    bands = bands_for(scenarios, next(iter(problem.updates), None))
    assert isinstance(problem.model, GlobalServiceLevel)
    days = whole_days_for(scenarios)
    outcomes = Outcomes.of(bands if days is scenarios else replace(bands, scenarios=days))
    budget = replace(
        budget, deadline=budget.deadline - min(2 * outcomes.seconds_to_judge(), budget.seconds_left / 3)
    )
    plan, bound = _best_plan(bands, outcomes, problem.model.curve == "linear", budget)

    setting, layout, warnings = plan.setting, plan.setting.layout, list(ignored_goals(problem))
    if not setting.guarded:
        warnings += abandonment(outcomes, plan.staffing, bands.probabilities)
    rules = setting.workforce.read_changes(plan.values)
    changes = {day: [own[rule] for rule in setting.rule_of] for day, own in rules.items()}
    decisions = Decisions(setting.workforce.read_schedule(plan.values), changes)
    if len(layout.pools.slot_pool) and changes:
        unchanged = Costs.in_bands(layout, scenarios, np.ones(layout.timeline.intervals), [bands]).unchanged
        floor = setting.floor[setting.scheduled_cells]
        decisions = with_own_breaks_placed(layout, decisions, unchanged, budget.with_grace(), floor)
    draft = Draft.of(scenarios, layout, decisions, [bands] * len(changes), staffing_cost, bound)
    return replace(draft, warnings=warnings)


def _best_plan(
    bands: Bands, outcomes: Outcomes, linear: bool, budget: Budget
) -> tuple[Candidate, float | None]:
    seconds = budget.seconds_left
    true = Curves.of(outcomes.days, seconds)
    curves, searches = true.straightened() if linear else true, list[Search]()
    for rule_of in sharings(bands):
        began, setting = time.monotonic(), Setting(bands, outcomes, rule_of, true)
        if len(searches) == 0:
            check_floors(setting, budget)
        earlier = searches[-1] if searches and searches[-1].best else None
        search = Search(setting, curves, margin=earlier.margin if earlier else 0)
        anchors = _guesses(setting, true)
        if earlier and earlier.best:
            # A single rule says little about which days several should serve.
            place = 0 if earlier.setting.rule_of.any() else len(anchors)
            anchors.insert(place, setting.by_cell(earlier.best.staffing))
        search.start_from(anchors, budget.share(0.8), _FIRST_ROUNDS)
        searches.append(search)
        if any(each.best for each in searches) and (time.monotonic() - began) * GROWTH > budget.seconds_left:
            break
    if not any(each.best for each in searches):
        searches.append(_from_least_shortfall(setting, true, budget))
    last = [each for each in searches if each.best][-1]
    flattering = None
    if has_every_rule(last.setting, bands):
        flattering = true if true.exact else Curves.of(outcomes.days, seconds, flattering=True)
    last.finish(_guesses(last.setting, true), flattering, budget)
    return min((each.best for each in searches[::-1] if each.best), key=lambda plan: plan.cost), last.bound


def _guesses(setting: Setting, curves: Curves) -> list[Ints]:
    """Anchors that serve all but the busiest days, which use up a part of the limit."""
    outcomes = setting.outcomes
    needed = curves.reaching(max(setting.target, 0.9))[curves.curve_of]
    likely = outcomes.chance >= min(1e-3, setting.limit) * setting.rule_chances[outcomes.rule]
    own = setting.floor.copy()
    np.maximum.at(own, setting.cell_of[outcomes.rule[likely]], needed[outcomes.day[likely]])
    lost = np.minimum(setting.limit / max(setting.target, 1e-9), 1) * np.array([0.5, 0.2, 0])
    caps = np.quantile(needed, 1 - lost, axis=0, weights=outcomes.days.probabilities, method="inverted_cdf")
    return list(np.unique(np.minimum(own, ints(caps)[:, setting.interval]), axis=0))


def _from_least_shortfall(setting: Setting, curves: Curves, budget: Budget) -> Search:
    """For when the limits leave little room: look for any plan that keeps the limit, or say why not."""
    closest = Search(setting, curves, limited=False)
    closest.start_from([*_guesses(setting, curves), setting.floor], budget.share(0.4))
    if closest.best and not closest.best.keeps_the_limit:
        closest.finish([setting.floor, setting.top], curves if curves.exact else None, budget.share(0.7))
    if not (closest.best and closest.best.keeps_the_limit):
        raise limit_out_of_reach(closest.best, closest.bound, budget)
    search = Search(setting, curves)
    search.offer(closest.best)
    search.start_from([ints(closest.best.values[setting.cells])], budget.share(0.4))
    return search
