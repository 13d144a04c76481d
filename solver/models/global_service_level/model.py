"""The cheapest plan within a limit on the overall service level's shortfall: (6.2)-(6.12) in the thesis.

    minimise    Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr)
    subject to  Σ_l Σ_k P(l, k) (g − Σ_i ρ_li f_li(n_ki))⁺ ≤ s̄

for whole days l, bands k, the target g, each interval's share ρ of the calls and its service curve f.
Neighbouring bands share a rule at first, which gives a plan quickly, and get their own as time allows.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.demand.bands import Bands, bands_for
from solver.demand.generation import whole_days_for
from solver.demand.scenarios import Scenarios
from solver.engine import Budget
from solver.models.draft import Draft, staffing_cost
from solver.models.global_service_level.curves import Curves
from solver.models.global_service_level.guardrails import abandonment, ignored_goals
from solver.models.global_service_level.infeasible import check_floors, limit_out_of_reach
from solver.models.global_service_level.outcomes import Outcomes
from solver.models.global_service_level.search import Candidate, Search
from solver.models.global_service_level.setting import Setting
from solver.models.parts.layout import Layout
from solver.models.parts.listing import read_adjustment, read_schedule
from solver.models.parts.policy import UNREACHED, policy_from
from solver.problem.models import GlobalServiceLevel
from solver.problem.result import Caution

_FIRST_ROUNDS = 3
_FIRST_CELLS, _MOST_CELLS, _GROWTH = 200, 4_000, 4
# Evaluating the plan takes about this long for each outcome and interval, and must fit in the limit too.
_SECONDS_TO_EVALUATE = 2e-6


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    problem, bands = scenarios.problem, bands_for(scenarios)
    assert isinstance(problem.model, GlobalServiceLevel)
    days = whole_days_for(scenarios)
    outcomes = Outcomes.of(bands if days is scenarios else Bands(days, bands.edges))
    reserve = _SECONDS_TO_EVALUATE * len(outcomes.day) * outcomes.shares.shape[1]
    budget = replace(budget, deadline=budget.deadline - min(reserve, budget.seconds_left / 4)).share(0.98)
    plan, bound = _best_plan(bands, outcomes, problem.model.curve == "linear", budget)

    setting, policy, warnings = plan.setting, None, list(ignored_goals(problem))
    if problem.update:
        rules = [read_adjustment(setting.roster, plan.values, rule) for rule in range(len(setting.cell_of))]
        policy = policy_from([rules[rule] for rule in setting.rule_of], bands)
        if not _has_every_rule(setting, bands):
            warnings.append(_shared_rules(len(rules), bands.count))
    if not setting.guarded:
        warnings += abandonment(outcomes, plan.staffing, bands.probabilities)
    return Draft(
        scenarios, read_schedule(setting.roster, plan.values), policy, staffing_cost, bound, warnings
    )


def _best_plan(
    bands: Bands, outcomes: Outcomes, linear: bool, budget: Budget
) -> tuple[Candidate, float | None]:
    true = Curves.of(outcomes.days)
    curves, searches = true.straightened() if linear else true, list[Search]()
    for rule_of in _sharings(bands):
        began, setting = time.monotonic(), Setting(bands, outcomes, rule_of, true)
        if len(searches) == 0:
            check_floors(setting, budget)
        earlier = searches[-1] if searches and searches[-1].best else None
        search = Search(setting, curves, margin=earlier.margin if earlier else 0)
        carried = [setting.by_cell(earlier.best.staffing)] if earlier and earlier.best else []
        search.start_from([*carried, *_guesses(setting, true)], budget.share(0.8), _FIRST_ROUNDS)
        searches.append(search)
        if search.best and (time.monotonic() - began) * _GROWTH > budget.seconds_left:
            break
    if not any(each.best for each in searches):
        searches.append(_from_least_shortfall(setting, true, budget))
    last = [each for each in searches if each.best][-1]
    flattering = None
    if _has_every_rule(last.setting, bands):
        flattering = true if true.exact else Curves.of(outcomes.days, flattering=True)
    last.finish(_guesses(last.setting, true), flattering, budget)
    return min((each.best for each in searches[::-1] if each.best), key=lambda plan: plan.cost), last.bound


def _sharings(bands: Bands) -> Iterator[Ints]:
    """The rule of each band, for ever more rules. A band that is never reached has none of its own."""
    late = Layout.of(bands.scenarios.problem, peak=0).changeable
    width, chances = late.stop - late.start, bands.probabilities
    if width <= 0:
        yield np.zeros(bands.count, dtype=np.int64)
        return
    reached = chances > UNREACHED
    own = ints(np.maximum(np.cumsum(reached) - 1, 0))
    # Rare bands lie far apart, so they are merged less than their chances alone would have it.
    weights = np.sqrt(chances) * reached
    position: Floats = (np.cumsum(weights) - weights / 2) / weights.sum()
    count = max(_FIRST_CELLS // width, 2)
    while 1.5 * count < reached.sum():
        yield ints(np.unique(ints(position[reached] * count), return_inverse=True)[1][own])
        count *= _GROWTH
        if min(count, reached.sum()) * width > _MOST_CELLS:
            return
    yield own


def _has_every_rule(setting: Setting, bands: Bands) -> bool:
    return not setting.layout.remainders or len(setting.cell_of) == (bands.probabilities > UNREACHED).sum()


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


def _shared_rules(rules: int, bands: int) -> Caution:
    return Caution(
        code="shared_rules",
        detail=f"The {bands} bands share {rules} different rules, as the search did no better with more in "
        "the time it had. Ask for fewer update.bands, or raise solver.time_limit_seconds.",
    )
