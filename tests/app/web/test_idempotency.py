import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.api import TINY_RUN, fault, problem

BODIES = {
    "/v1/runs": TINY_RUN,
    "/v1/forecasts": TINY_RUN["forecast"],
    "/v1/shift-catalogs": TINY_RUN["shift_catalog"],
}


@pytest.fixture
def key():
    return {"Idempotency-Key": str(uuid.uuid4())}


@pytest.mark.parametrize("path", BODIES)
def test_simultaneous_repeats_create_one_resource(http, key, path):
    before = http.post(path, json=BODIES[path]).json()["id"]
    with ThreadPoolExecutor(12) as clients:
        answers = list(clients.map(lambda _: http.post(path, json=BODIES[path], headers=key), range(12)))
    [created] = {answer.json()["id"] for answer in answers}
    assert {answer.headers["Location"] for answer in answers} == {f"{path}/{created}"}
    assert [item["id"] for item in http.get(path, params={"limit": 2}).json()["items"]] == [created, before]


def test_a_key_is_tied_to_the_content_of_its_request(http, key):
    first = http.post("/v1/runs", json=TINY_RUN, headers=key)
    reordered = http.post("/v1/runs", json=dict(reversed(TINY_RUN.items())), headers=key)
    assert reordered.json()["id"] == first.json()["id"]
    other = http.post("/v1/runs", json=TINY_RUN | {"name": "other"}, headers=key)
    assert fault(other)["parameter"] == "Idempotency-Key"


def test_a_refused_request_does_not_use_up_its_key(http, key):
    fault(http.post("/v1/runs", json={"model": {"kind": "cover"}, "forecast_id": "gone"}, headers=key))
    assert http.post("/v1/runs", json=TINY_RUN, headers=key).status_code == 202


def test_a_repeat_does_not_bring_back_what_was_deleted(http, key):
    http.delete(http.post("/v1/runs", json=TINY_RUN, headers=key).headers["Location"])
    assert "deleted" in problem(http.post("/v1/runs", json=TINY_RUN, headers=key), 409)["detail"]
