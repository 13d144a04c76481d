"""A dated week over HTTP: edited, fixed in part, and set beside another."""

import pytest

from tests.support.api import TINY_RUN, fault, problem
from tests.support.plans import dated_days

REQUEST = dated_days(3, update=True)
EXTRA = {"shift": "day", "date": "2026-05-12", "start": "09:00", "minutes": 240, "agents": 20}


@pytest.fixture(scope="module")
def week(server):
    return server.succeeded(REQUEST)


def side_by_side(http, run, other):
    response = http.get(f"/v1/runs/{run['id']}/side-by-side", params={"other_id": other["id"]})
    assert response.status_code == 200, response.text
    return response.json()


def test_an_edited_schedule_is_a_run_like_any_other(server, http, week):
    edited = server.succeeded(REQUEST | {"schedule": [*week["result"]["schedule"], EXTRA]})
    assert len(edited["result"]["update_policies"]) == 3
    both = side_by_side(http, week, edited)
    assert both["changed_inputs"] == ["/schedule"]
    [shift] = both["changed_shifts"]
    assert (shift["other"]["date"], shift["other"]["start"], shift["difference"]) == (
        "2026-05-12",
        "09:00",
        20,
    )
    assert {each["figure"]: each["difference"] for each in both["figures"]}["wages"] == pytest.approx(1600)
    assert [each["other"]["paid_hours"] - each["run"]["paid_hours"] for each in both["by_day"]] == [0, 80, 0]

    again = server.succeeded(http.get(f"/v1/runs/{edited['id']}/input").json())
    assert again["result"]["schedule"] == edited["result"]["schedule"]


def test_kept_agents_stay_and_a_fault_is_refused_at_once(server, http):
    schedule = server.succeeded(REQUEST | {"keep": [EXTRA]})["result"]["schedule"]
    assert any(EXTRA.items() <= each.items() for each in schedule)
    refused = http.post("/v1/runs", json=REQUEST | {"keep": [EXTRA | {"day": 2}]})
    assert fault(refused)["pointer"] == "/keep/0/date"


@pytest.mark.parametrize(
    ("first_date", "pairs"),
    [
        ("2026-05-10", [(None, 0), (0, 1), (1, 2), (2, None)]),
        ("2026-05-18", [(0, 0), (1, 1), (2, 2)]),
    ],
)
def test_days_are_paired_by_date_if_the_runs_share_one(server, http, week, first_date, pairs):
    moved = server.succeeded(REQUEST | {"forecast": REQUEST["forecast"] | {"first_date": first_date}})
    both = side_by_side(http, week, moved)
    assert [tuple(day and day["day"] for day in each.values()) for each in both["by_day"]] == pairs
    assert both["changed_inputs"] == ["/forecast/first_date"]
    assert bool(both["changed_shifts"]) == (first_date == "2026-05-10")


def test_any_two_runs_that_succeeded_can_be_set_side_by_side(server, http, week):
    figures = side_by_side(http, week, server.succeeded(TINY_RUN))["figures"]
    assert {each["figure"]: each["difference"] for each in figures}["service_level"] is None
    assert "run_0" in problem(http.get(f"/v1/runs/{week['id']}/side-by-side?other_id=run_0"), 404)["detail"]
