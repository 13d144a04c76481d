"""A roster's update plans only on people who exist."""

import pytest

import solver
from solver.rosters.as_run import as_run
from tests.solver.rosters.live.small_centre import UPDATE, centre, works

CREW = [f"Agent {number:02}" for number in range(6)]
FIXED = {"name": "fixed", "min_minutes_per_week": 480 * 7, "max_minutes": 480}
ANY = {"name": "any"}


def working(days=1):
    return [
        works(agent, ("early", "late")[at % 2], day) for at, agent in enumerate(CREW) for day in range(days)
    ]


def heads(changes):
    return sum(each.agents for each in changes)


def codes(result):
    return [each.code for each in result.warnings]


def test_without_a_spare_person_nothing_changes_and_the_result_says_so():
    result = solver.solve(as_run(centre(CREW, [FIXED]), working()))
    assert not any(rule.add or rule.release for rule in result.update_policy.rules)
    assert "no_spare_agents" in codes(result)


def test_one_spare_person_is_added_once():
    problem = centre([*CREW, {"id": "spare", "contract": "any"}], [FIXED, ANY])
    result = solver.solve(as_run(problem, working()))
    assert [heads(rule.add) for rule in result.update_policy.rules] == [0, 1, 1]
    assert "no_spare_agents" not in codes(result)


def test_those_on_duty_stay_longer_for_the_price_of_the_extra_time():
    result = solver.solve(as_run(centre(CREW, [{"name": "nine hours", "max_minutes": 540}]), working()))
    busiest = result.update_policy.rules[-1]
    assert [(each.shift, each.start, each.minutes, each.agents) for each in busiest.add] == [
        ("overtime", "16:00", 60, 3)
    ]
    assert busiest.update_cost == pytest.approx(3 * 25)


def test_a_contracts_room_is_counted_on_one_day_only():
    contracts = [{"name": "full", "max_minutes": 3 * 480}, {"name": "one day", "max_days_per_week": 1}]
    spare = [{"id": name, "contract": "one day"} for name in ("x", "y")]
    result = solver.solve(as_run(centre([*CREW, *spare], contracts, days=3), working(3)))
    assert [heads(policy.rules[-1].add) for policy in result.update_policies] == [1, 1, 0]
    [warning] = [each for each in result.warnings if each.code == "no_spare_agents"]
    assert "on Wed 2026-03-04, so" in warning.detail


def test_a_release_saves_no_more_than_the_agent_is_paid():
    cheap = [{"id": agent, "wage_per_hour": 4} for agent in CREW]
    problem = centre(cheap, update=UPDATE | {"release_refund_per_hour": 20})
    quietest = solver.solve(as_run(problem, working())).update_policy.rules[0]
    hours = sum(each.agents * each.minutes for each in quietest.release) / 60
    assert hours > 0
    assert quietest.update_cost == pytest.approx(-4 * hours)


@pytest.mark.slow
def test_the_promise_of_steered_days_counts_only_on_people():
    steered = {"model": {"kind": "service_chance", "chance": 0.9}, "update": UPDATE | {"every_minutes": 120}}
    crowd = [{"id": f"spare {number}", "contract": "any"} for number in range(12)]

    def chance(spare, **changes):
        problem = centre([*CREW, *spare], [FIXED, ANY], **steered | changes)
        return solver.solve(as_run(problem, working())).promise.chance

    assert chance([]) == pytest.approx(chance([], update=None), abs=0.05)
    assert chance(crowd) > chance([]) + 0.1
