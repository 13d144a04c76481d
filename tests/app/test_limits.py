"""Past a limit comes a refusal, from a server that has too little memory to build what was asked for."""

import json

import pytest

from app.resources import samples
from tests.support.api import TINY_RUN, fault, problem
from tests.support.server import Server

MAX_BODY_BYTES = 8 * 2**20
WEEK_OF_MINUTES = {"start": "00:00", "interval_minutes": 1, "calls": [5] * 10_080}
DAY_OF_MINUTES = WEEK_OF_MINUTES | {"calls": [5] * 1440}
TEMPLATE = samples.SHIFT_CATALOG["templates"][0]
SHIFT = TINY_RUN["shift_catalog"]["shifts"][0]


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("capped"), "--no-worker", max_queued_jobs=2).start()
    try:
        server.cap_memory()
        yield server
    finally:
        server.kill()


def run(forecast=None, **parts):
    return samples.RUN | {"forecast": samples.FORECAST | (forecast or {})} | parts


def gamma(scenarios):
    return {"kind": "gamma", "mean": 1, "sd": 0.2, "scenarios": scenarios}


def templates(count=1, **fields):
    return {"templates": [TEMPLATE | {"name": f"t{number}"} | fields for number in range(count)]}


def six_weeks(minutes):
    calls = [50] * (42 * 1440 // minutes)
    return samples.FORECAST | {
        "first_date": "2030-03-04",
        "start": "00:00",
        "interval_minutes": minutes,
        "calls": calls,
    }


def with_queues(queues, groups, forecast=samples.FORECAST, **parts):
    names = [f"q{number}" for number in range(queues)]
    several = {
        "queues": [{"name": name, "forecast": forecast, "service": samples.SERVICE} for name in names],
        "groups": [{"name": f"g{number}", "queues": names} for number in range(groups)],
    }
    return (
        {"service": samples.SERVICE, "shift_catalog": samples.SHIFT_CATALOG, "model": {"kind": "cover"}}
        | several
        | parts
    )


def roster(agents, minutes=60, kinds=3, group=None, **parts):
    people = [
        {"id": f"A{number}", "contract": f"c{number % kinds}", "group": group} for number in range(agents)
    ]
    contracts = [{"name": f"c{number}", "max_minutes": 9000 + number} for number in range(kinds)]
    return (
        samples.ROSTER
        | {"team": {"contracts": contracts, "agents": people}, "forecast": six_weeks(minutes), "update": None}
        | parts
    )


TOO_MUCH = {
    "intervals": ("/forecast/calls", run({"calls": [1] * 12_097, "interval_minutes": 1})),
    "days": ("/forecast", run({"calls": [1] * 1000, "interval_minutes": 240})),
    "calls": ("/forecast/calls/0", run({"calls": [1e12] * 8})),
    "load": ("/forecast/calls", run({"calls": [1e7] * 8})),
    "scenarios": ("/forecast/busyness/scenarios", run({"busyness": gamma(10**9)})),
    "scenarios by intervals": (
        "/forecast",
        run(DAY_OF_MINUTES | {"busyness": gamma(10_000)}, shift_catalog={"shifts": [SHIFT]}),
    ),
    "scenarios by noise": ("/forecast", run({"busyness": gamma(10_000), "interval_noise": gamma(10_000)})),
    "listed shifts": ("/shift_catalog/shifts", run(shift_catalog={"shifts": [SHIFT] * 10_001})),
    "templates": ("/shift_catalog/templates", run(shift_catalog=templates(101))),
    "expanded shifts": (
        "/shift_catalog/templates",
        run(WEEK_OF_MINUTES, shift_catalog=templates(100, min_minutes=1, max_minutes=1440)),
    ),
    "bands": ("/update/bands", run(update=samples.RUN["update"] | {"bands": 10**6})),
    "rules by shifts": (
        "/update",
        run(
            {"start": "00:00", "interval_minutes": 5, "calls": [50] * 288},
            shift_catalog=templates(min_minutes=240, max_minutes=600),
            update=samples.RUN["update"] | {"at": "02:00", "bands": 200},
        ),
    ),
    "time limit": ("/solver/time_limit_seconds", run(solver={"time_limit_seconds": 10**6})),
    "values": ("", {"forecast": [[]] * 1_500_000}),
    "faults": ("/forecast/calls", run({"calls": ["x"] * 490_000})),
    "faults in objects": ("/shift_catalog/shifts", run(shift_catalog={"shifts": [{}] * 240_000})),
    "unknown fields": ("", {str(number): 0 for number in range(400_000)}),
    "unknown fields in many objects": (
        "",
        run(shift_catalog={"shifts": [dict.fromkeys(map(str, range(900)), 0)] * 500}),
    ),
    "long name": ("", {"x" * 4_000_000: [0] * 400_000}),
    "queues": ("/", with_queues(51, 1)),
    "groups": ("/groups", with_queues(2, 101)),
    "queues by intervals": ("/queues", with_queues(50, 1, six_weeks(30))),
    "queues by groups": ("/", with_queues(24, 100, six_weeks(30))),
}
TOO_LARGE_A_ROSTER = {
    "agents": ("/team", roster(2001)),
    "agents by shifts": ("/shift_catalog", roster(2000, 15)),
}
LARGE = {
    "many queues": ("/v1/runs", with_queues(50, 100)),
    "queues for six weeks": ("/v1/runs", with_queues(16, 19, six_weeks(30))),
    "a large team": ("/v1/rosters", roster(2000, 30)),
    "a fine grid": ("/v1/rosters", roster(1000, 15)),
    "a team on queues": (
        "/v1/rosters",
        roster(1000, 60, group="g0", forecast=None) | with_queues(35, 1, six_weeks(60)),
    ),
}


@pytest.mark.parametrize("limit", TOO_MUCH)
def test_too_much_is_refused_at_submission(capped, limit):
    pointer, body = TOO_MUCH[limit]
    assert fault(capped.http.post("/v1/runs", json=body))["pointer"].startswith(pointer)


@pytest.mark.slow
@pytest.mark.parametrize("limit", TOO_LARGE_A_ROSTER)
def test_too_large_a_roster_is_refused_at_submission(capped, limit):
    pointer, body = TOO_LARGE_A_ROSTER[limit]
    assert fault(capped.http.post("/v1/rosters", json=body))["pointer"].startswith(pointer)


@pytest.mark.slow
@pytest.mark.parametrize("case", LARGE)
def test_what_is_just_within_the_limits_is_accepted_in_that_memory(capped, case):
    path, body = LARGE[case]
    capped.http.delete(capped.submit(body, path))


@pytest.mark.slow
def test_a_team_that_is_too_much_to_check_is_refused(start_server):
    server = start_server("--no-worker", solver_memory_mb=200)
    server.cap_memory()
    refused = fault(server.http.post("/v1/rosters", json=roster(2000, 30, kinds=2000)))
    assert refused["pointer"] == "/team"
    assert "SHIFTCAST_SOLVER_MEMORY_MB" in refused["detail"]


def test_a_body_of_unknown_length_is_cut_off_at_the_limit(capped):
    body = json.dumps(samples.FORECAST).encode().ljust(MAX_BODY_BYTES)
    assert capped.http.post("/v1/forecasts", content=iter([body])).status_code == 201
    refused = capped.http.post("/v1/forecasts", content=iter([body, b" "]))
    assert "SHIFTCAST_MAX_BODY_BYTES" in problem(refused, 413)["detail"]


def test_a_full_queue_refuses_new_jobs_but_answers_repeats(capped):
    def submit(key):
        return capped.http.post("/v1/runs", json=TINY_RUN, headers={"Idempotency-Key": key})

    accepted = [submit(key).headers["Location"] for key in "ab"]
    problem(submit("c"), 429)
    assert submit("c").headers["Retry-After"]
    assert submit("a").headers["Location"] == accepted[0]
    capped.http.delete(accepted.pop())
    accepted.append(submit("c").headers["Location"])
    for location in accepted:
        capped.http.delete(location)


@pytest.mark.parametrize(
    ("settings", "code"),
    [({"solver_memory_mb": 1}, "out_of_memory"), ({"max_job_seconds": 0.3}, "time_limit")],
)
@pytest.mark.slow
def test_a_solver_that_passes_a_limit_is_ended(start_server, settings, code):
    server = start_server(**settings)
    server.freeze_solver()
    error = server.ended(server.submit(TINY_RUN))["error"]
    assert error["code"] == code
    assert f"SHIFTCAST_{next(iter(settings)).upper()}" in error["detail"]
    assert server.http.get("/readyz?min_workers=1").is_success
