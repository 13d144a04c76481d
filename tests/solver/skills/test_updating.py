import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.demand.wild_counts import Evidence
from solver.problem import Counts, Problem, Revision, Simulation, Situation
from solver.skills.centre import Centre
from solver.skills.days import uncertain_days
from solver.skills.posterior import Seen, given_counts
from tests.support.centres import CHANCE, UPDATE, assert_adds_up_by_group, gamma, queue, solve, two_queues

SCHEDULE = [
    {"shift": "day", "start": "08:00", "minutes": 180, "group": group, "agents": agents}
    for group, agents in (("sales", 5), ("support", 4), ("both", 2))
]
REQUEST = two_queues(busyness=gamma(0.25)) | {"model": CHANCE, "update": UPDATE, "schedule": SCHEDULE}


@pytest.fixture(scope="module")
def run():
    return Problem(**REQUEST), solve(REQUEST)


def counts(**by_queue):
    return [{"name": name, "calls": calls} for name, calls in by_queue.items()]


def more_hours(decision, result, group):
    scheduled = next(each.agents_per_interval for each in result.groups if each.name == group)
    return sum(decision.agents_by_group[group]) - sum(scheduled)


def test_the_rules_rise_with_the_calls_and_keep_the_promise(run):
    problem, result = run
    hours = [sum(rule.agents_per_interval) for rule in result.update_policy.rules]
    assert hours[0] < hours[1] < hours[2]
    again = solver.simulate(Simulation.of_run(problem, result, days=2000))
    assert again.chance_of_meeting_goals.mean == pytest.approx(0.8, abs=0.05)
    assert again.update_cost.mean == pytest.approx(result.expected.update_cost, abs=5)


def test_a_total_picks_its_rule(run):
    decision = solver.decide(*run, Counts(calls=[130]))
    assert decision.add == run[1].update_policy.rules[-1].add != []


def test_the_same_total_adds_where_the_calls_came(run):
    for_sales, for_support = (
        solver.decide(*run, Counts(queues=counts(sales=[sales], support=[120 - sales]))) for sales in (90, 15)
    )
    assert for_sales.busyness == for_support.busyness == pytest.approx(120 / 90)
    for decision, busy, quiet in ((for_sales, "sales", "support"), (for_support, "support", "sales")):
        assert_adds_up_by_group(REQUEST, run[1], decision)
        assert more_hours(decision, run[1], busy) + more_hours(decision, run[1], "both") >= 2
        assert more_hours(decision, run[1], quiet) <= 0


@pytest.mark.slow
def test_a_later_checkpoint_builds_on_the_change_before_it(run):
    problem, result = run
    first = solver.decide(problem, result, Counts(queues=counts(sales=[85], support=[80])))
    situation = Situation(queues=counts(sales=[85, 20], support=[80, 10]), changes=[first])
    second = solver.revise(Revision(problem=problem, result=result, situation=situation, at="10:00"))
    assert second.release
    for name, agents in second.agents_by_group.items():
        gone = sum(each.agents for each in second.release if each.group == name)
        come = sum(each.agents for each in second.add if each.group == name)
        assert agents == np.add(first.agents_by_group[name], [0, 0, come - gone]).tolist()
    assert solver.outlook(problem, result, situation).counted_busyness == pytest.approx(195 / 200)


def test_a_wild_count_is_held_back_in_its_queue(run):
    decision = solver.decide(*run, Counts(queues=counts(sales=[4000], support=[50])))
    assert (decision.add, decision.release) == ([], [])
    assert decision.warnings[0].detail.startswith('"sales": Held back')


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"queues": counts(sales=[40])}, 'no counts for "support"'),
        ({"queues": counts(sales=[40], sails=[50])}, 'no queue "sails"'),
        ({"queues": counts(sales=[40], support=[50]), "calls": [7]}, "Remove calls"),
    ],
)
def test_counts_that_do_not_fit_the_run_are_refused(run, fields, words):
    with pytest.raises(ValidationError, match=words):
        solver.decide(*run, Counts(**fields))


def test_the_posterior_is_that_of_gamma_and_poisson_and_reaches_queues_that_move_together():
    queues = [
        queue("sales", [100, 100], busyness=gamma(0.2), correlation_with={"support": 0.6}),
        queue("support", [100, 100], busyness=gamma(0.2)),
    ]
    generator = np.random.default_rng(0)
    prior = uncertain_days(Centre.of(Problem(**two_queues() | {"queues": queues}), 60), 4000, generator)
    assert np.corrcoef(prior.calls[..., 1].T)[0, 1] == pytest.approx(0.6, abs=0.04)
    assert prior.calls.std(axis=0) == pytest.approx(20, abs=0.2)

    seen = Seen(np.array([True, False]), Evidence(np.array([130, np.nan]), np.full(2, np.nan), {}))
    sales, support = given_counts(prior, [seen], range(2), generator).calls[..., 1].T
    assert sales.mean() == pytest.approx(100 * (25 + 130) / (25 + 100), rel=0.015)
    assert sales.std() == pytest.approx(100 * (25 + 130) ** 0.5 / (25 + 100), rel=0.2)
    assert support.mean() == pytest.approx(100 + 0.6 * 24, rel=0.02)


@pytest.mark.parametrize(("busy", "quiet"), [("sales", "support"), ("support", "sales")])
def test_an_agent_for_the_overall_goal_goes_to_the_queue_that_is_busy(busy, quiet):
    hours = {"interval_minutes": 30, "busyness": gamma(0.3)}
    request = two_queues() | {
        "queues": [queue(name, [4] * 6, **hours) for name in ("sales", "support")],
        "update": UPDATE | {"at": "09:30"},
        "schedule": [
            {"shift": "day", "start": "08:00", "minutes": 180, "agents": 2, "group": group}
            for group in (busy, quiet)
        ],
    }
    problem = Problem(**request)
    counts = Counts(queues=[{"name": busy, "calls": [10, 9, 11]}, {"name": quiet, "calls": [3, 2, 3]}])
    assert {each.group for each in solver.decide(problem, solver.solve(problem), counts).add} == {busy}
