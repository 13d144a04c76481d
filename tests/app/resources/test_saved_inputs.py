import pytest

from app.resources import samples
from tests.support.api import problem


@pytest.mark.parametrize(
    ("path", "body"), [("/v1/forecasts", samples.FORECAST), ("/v1/shift-catalogs", samples.SHIFT_CATALOG)]
)
def test_create_read_list_and_delete(http, path, body):
    created = http.post(path, json=body)
    assert created.status_code == 201
    assert created.json().keys() > body.keys()
    location = created.headers["Location"]
    assert http.get(location).json() == http.get(path).json()["items"][0] == created.json()
    problem(http.put(location, json=body), 405)
    assert http.delete(location).status_code == 204
    problem(http.get(location), 404)


def test_pages_hold_each_item_once_while_the_list_changes(http):
    created = [http.post("/v1/forecasts", json=samples.FORECAST).json()["id"] for _ in range(5)]
    page = http.get("/v1/forecasts", params={"limit": 2}).json()
    seen = [item["id"] for item in page["items"]]
    http.delete(f"/v1/forecasts/{seen[-1]}")
    http.post("/v1/forecasts", json=samples.FORECAST)
    while page["next_cursor"]:
        page = http.get("/v1/forecasts", params={"limit": 2, "cursor": page["next_cursor"]}).json()
        assert page["items"]
        seen += [item["id"] for item in page["items"]]
    assert seen[:5] == created[::-1]
    assert len(seen) == len(set(seen))
