import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from pyworkforce.queuing import ErlangC
from scipy import stats

import solver
from solver.problem import StaffingQuestion
from solver.problem.service import Service
from solver.queueing.erlang import erlang_b
from solver.queueing.requirements import fractional_agents, required_agents, scheduled_agents
from tests.support.plans import plain_service_level

QUICK = settings(max_examples=40, deadline=None, derandomize=True, database=None)


def ask(calls, handle=180, agents=None, question=None, **service):
    answer = solver.staffing(
        StaffingQuestion(
            interval_minutes=60,
            calls=[calls],
            handle_time_seconds=handle,
            service={"target": 0.8, "within_seconds": 20} | service,
            agents=None if agents is None else [agents],
            **question or {},
        )
    )
    return answer.intervals[0]


def birth_and_death(agents, load, patience, within):
    """Erlang A from the chain itself. Times are in handle times."""
    states = np.arange(1, agents + int(load * patience * 3) + 400)
    deaths = np.minimum(states, agents) + np.maximum(states - agents, 0) / patience
    logs = np.append(0, np.cumsum(np.log(load / deaths)))
    mass = np.exp(logs - logs.max())
    mass /= mass.sum()
    queue = mass[agents:]
    # Follow a caller's place in the queue for `within`, by uniformisation.
    forward = agents + np.arange(len(queue)) / patience
    rate = forward[-1] + 1 / patience
    served, total, place = 0.0, 0.0, queue.copy()
    for weight in stats.poisson.pmf(np.arange(int(rate * within * 2) + 60), rate * within):
        total += weight * served
        moving = place * forward / rate
        served += moving[0]
        place = place - moving - place / patience / rate + np.append(moving[1:], 0)
    return 1 - queue.sum() + total, queue.sum(), queue @ np.arange(len(queue)) / patience / load


@QUICK
@given(st.floats(1, 20_000), st.floats(20, 900), st.floats(0.3, 0.99), st.floats(1, 120))
def test_erlang_c_agrees_with_pyworkforce(calls, handle, target, within):
    theirs = ErlangC(transactions=calls, aht=handle / 60, asa=within / 60, interval=60)
    ours = ask(calls, handle, target=target, within_seconds=within)
    assert ours.service_level == pytest.approx(theirs.service_level(ours.required_agents), abs=1e-8)
    assert ours.wait_probability == pytest.approx(theirs.waiting_probability(ours.required_agents), abs=1e-8)
    load = calls * handle / 3600
    assert plain_service_level(ours.required_agents - 1, load, within / handle) < target <= ours.service_level
    assert ours.required_agents - 1 < ours.fractional_agents <= ours.required_agents


def test_erlang_c_is_right_at_20000_agents():
    answer = ask(400_000)
    assert answer.required_agents == 20_014
    assert answer.service_level == pytest.approx(plain_service_level(20_014, 20_000, 20 / 180), abs=1e-9)


@pytest.mark.parametrize("patience", [None, 60])
def test_no_calls_need_nobody(patience):
    answer = ask(0, patience_seconds=patience)
    assert (answer.required_agents, answer.service_level, answer.occupancy) == (0, 1, None)
    assert not answer.overloaded


@pytest.mark.parametrize("agents", [0, 3, 10])
def test_overload_is_an_answer(agents):
    answer = ask(200, agents=agents)
    assert (answer.overloaded, answer.service_level, answer.average_wait_seconds) == (True, 0, None)


@QUICK
@given(st.integers(1, 300), st.floats(0.05, 3), st.floats(0.05, 8), st.floats(0, 0.5))
def test_erlang_a_agrees_with_its_markov_chain(agents, ratio, patience, within):
    load = agents * ratio
    answer = ask(load * 36, 100, agents, patience_seconds=patience * 100, within_seconds=within * 100)
    level, waits, abandons = birth_and_death(agents, load, patience, within)
    assert (answer.service_level, answer.wait_probability, answer.abandon_rate) == pytest.approx(
        (level, waits, abandons), abs=1e-7
    )


@pytest.mark.parametrize(
    ("patience", "no_wait", "abandons", "in_time_if_served", "queue"),
    [(60, 0.4083, 0.0499, 0.7986, 5.092), (240, 0.226, 0.0364, 0.469, 14.84)],
)
def test_erlang_a_matches_whitt_2005(patience, no_wait, abandons, in_time_if_served, queue):
    answer = ask(6120, 60, 100, patience_seconds=patience, within_seconds=6)
    assert 1 - answer.wait_probability == pytest.approx(no_wait, abs=5e-4)
    assert answer.abandon_rate == pytest.approx(abandons, abs=5e-5)
    assert answer.service_level / (1 - answer.abandon_rate) == pytest.approx(in_time_if_served, abs=5e-4)
    assert answer.average_wait_seconds * 6120 / 3600 == pytest.approx(queue, abs=5e-3)


@pytest.mark.parametrize("calls", [200, 20_000])
def test_endless_patience_is_erlang_c(calls):
    patient = ask(calls)
    nearly = ask(calls, agents=patient.required_agents, patience_seconds=1e6)
    assert nearly.service_level == pytest.approx(patient.service_level, abs=5e-3)


@QUICK
@given(
    st.floats(0.1, 5000),
    st.sampled_from([None, 30, 300]),
    st.sampled_from(
        [{"max_average_wait_seconds": 2}, {"max_occupancy": 0.7}, {"concurrency": 3}, {"target": 0.97}]
    ),
)
def test_the_requirement_is_the_fewest_agents_that_meet_every_goal(calls, patience, goals):
    goals = goals | {"patience_seconds": patience, "max_abandon_rate": patience and 0.03}

    def meets(answer):
        return (
            not answer.overloaded
            and answer.service_level >= goals.get("target", 0.8)
            and answer.average_wait_seconds <= goals.get("max_average_wait_seconds", np.inf)
            and answer.occupancy <= goals.get("max_occupancy", 1) + 1e-9
            and answer.abandon_rate <= 0.03
        )

    answer = ask(calls, **goals)
    assert meets(answer)
    assert not meets(ask(calls, agents=answer.required_agents - 1, **goals))
    assert answer.agents_with_shrinkage == answer.required_agents


def test_shrinkage_is_rounded_once():
    assert ask(340, shrinkage=0.3).agents_with_shrinkage == 30
    assert ask(200, shrinkage=0.3).agents_with_shrinkage == 19  # 14 ÷ 0.7 would be 20.
    assert ask(0, shrinkage=0.3, min_agents=7).agents_with_shrinkage == 10


@pytest.mark.parametrize("patience", [None, 90])
def test_many_scenarios_at_once_equal_one_by_one(patience):
    service = Service(target=0.8, within_seconds=20, patience_seconds=patience)
    load, handle = np.random.default_rng(1).gamma(2, 10, (700, 1, 2)), np.array([100.0, 400.0])
    presence = np.array([[[0.7, 1.0]]])
    parts = fractional_agents(service, load, handle, required_agents(service, load, handle))
    assert (scheduled_agents(service, load, handle, presence) == np.ceil(parts / presence - 1e-9)).all()


def test_erlang_b_agrees_with_its_recurrence_far_into_overload():
    for load in (0.5, 30.0, 5000.0):
        blocking = [1.0]
        for lines in range(1, 5400):
            blocking.append(load * blocking[-1] / (lines + load * blocking[-1]))
        assert erlang_b(np.arange(5400.0), np.full(5400, load)) == pytest.approx(
            blocking, rel=1e-8, abs=1e-200
        )


def test_trunk_lines():
    assert ask(200, question={"max_blocking": 0.02}).required_lines == 17
    assert ask(60, 60, question={"lines": [2]}).blocking_probability == pytest.approx(0.2)


def test_a_load_that_no_centre_has_is_refused():
    with pytest.raises(ValidationError, match="handle time is in seconds"):
        ask(10_000_000, 100_000)
