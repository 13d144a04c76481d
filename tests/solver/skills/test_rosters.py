from collections import Counter

import pytest

import solver
from solver.problem import RosterProblem, Simulation
from solver.rosters.as_run import as_run, run_result
from tests.support.centres import CHANCE, gamma, two_queues


def roster(model, contracts=1, **heads):
    request = two_queues(first_date="2026-05-11", busyness=gamma(0.1))
    agents = [
        {"id": f"{group} {number}", "contract": str(number % contracts), "group": group}
        for group, count in heads.items()
        for number in range(count)
    ]
    team = {"contracts": [{"name": str(number)} for number in range(contracts)], "agents": agents}
    return RosterProblem(**request | {"model": model, "team": team})


@pytest.mark.parametrize(
    "model",
    [{"kind": "cover"}, pytest.param(CHANCE, marks=pytest.mark.slow)],
    ids=["cover", "service_chance"],
)
def test_those_with_both_skills_stand_in_for_a_group_that_is_too_small(model):
    problem = roster(model, sales=8, support=1, both=8)
    result = solver.solve_roster(problem)
    assert result.confirmation.goals_met
    assert result.broken_rules == []
    assert "team_too_small" not in {each.code for each in result.warnings}
    assert result.objective < 760
    for group in result.groups:
        assert group.agents == sum(each.agent.startswith(group.name) for each in result.assignments)
    again = solver.simulate(
        Simulation.of_run(as_run(problem, result.assignments), run_result(result), days=500, seed=3)
    )
    assert min(each.service_level for each in again.queues) > 0.7
    assert model != CHANCE or again.chance_of_meeting_goals.mean > 0.76


def test_a_team_that_cannot_serve_a_queue_is_told_which():
    # With five contracts, support has none of the five commonest kinds of agent.
    result = solver.solve_roster(roster({"kind": "cover"}, contracts=5, sales=10, support=2))
    assert not result.confirmation.goals_met
    assert 'the target of "support"' in next(
        each.detail for each in result.warnings if each.code == "goals_missed"
    )
    assert result.queues[0].service_level > 0.7
    assert "team_too_small" in {each.code for each in result.warnings}
    short = Counter()
    for gap in result.team_size:
        short[gap.group] += gap.agent_hours * (gap.kind == "too_small")
    # On its own, support needs about 15 agent-hours, and has 6.
    assert short["sales"] == 0
    assert 6 <= short["support"] + short["both"] <= 13


def test_a_roster_that_is_given_gets_no_bound():
    problem = roster({"kind": "cover"}, sales=1, support=1).model_copy(update={"assignments": []})
    result = solver.solve_roster(problem)
    assert (result.outcome, result.bound) == ("feasible", None)
