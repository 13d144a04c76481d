import uuid

import pytest

from tests.solver.reading.support import lines, sample, workbook
from tests.support.api import fault, problem

PATH = "/v1/histories"


def test_upload_list_read_and_delete(http):
    created = http.post(PATH, content=sample("amazon_connect.csv"), params={"timezone": "Europe/Paris"})
    assert created.status_code == 201
    body, place = created.json(), created.headers["Location"]
    assert (body["total_calls"], body["days"], body["queues"]) == (419, 10, ["Support"])
    assert body["read_as"]["columns"]["calls"] == "IncomingContactVolume"
    assert http.get(place).json() == body
    assert body in http.get(PATH).json()["items"]
    first = http.get(f"{place}/counts", params={"queues": "Support"}).json()["days"][0]
    assert (first["start"], first["calls"][:2], first["handle_time_seconds"][0]) == ("10:00", [8, 6], 306)
    unknown = fault(http.get(f"{place}/counts", params={"queues": "Sales"}))
    assert '"Support"' in unknown["detail"]
    assert (unknown["pointer"], unknown["parameter"]) == ("", "queues")
    assert http.delete(place).status_code == 204
    problem(http.get(place), 404)
    problem(http.get(f"{place}/counts"), 404)


def test_the_consoles_examples_succeed(http):
    paths = http.get("/openapi.json").json()["paths"]
    content = paths[PATH]["post"]["requestBody"]["content"]
    media_type, first = next(iter(content.items()))
    answer = http.post(
        PATH, content=first["examples"]["example"]["value"], headers={"Content-Type": media_type}
    )
    assert (answer.status_code, answer.json()["days"]) == (201, 20)
    fit = paths[f"{PATH}/{{id}}/forecasts"]["post"]["requestBody"]["content"]["application/json"]
    fitted = http.post(f"{answer.headers['Location']}/forecasts", json=fit["examples"]["example"]["value"])
    assert fitted.status_code == 201


def test_a_key_makes_an_upload_safe_to_repeat(http):
    key = {"Idempotency-Key": str(uuid.uuid4())}
    first = http.post(PATH, files={"file": ("calls.csv", sample("genesys.csv"))}, headers=key)
    assert first.status_code == 201
    assert http.post(PATH, content=sample("genesys.csv"), headers=key).json() == first.json()
    assert (
        fault(http.post(PATH, content=sample("calabrio.csv"), headers=key))["parameter"] == "Idempotency-Key"
    )


def test_an_ambiguous_file_names_its_option(http):
    file = sample("ambiguous_dates.csv")
    assert "date_order" in problem(http.post(PATH, content=file), 422)["detail"]
    assert http.post(PATH, content=file, params={"date_order": "dmy"}).json()["first_date"] == "2026-04-03"


@pytest.mark.parametrize(
    "option",
    [
        ("timezone", "Mars/Base"),
        ("timezone", "Europe"),
        ("file_timezone", "localtime"),
        ("encoding", "hex"),
        ("interval_minutes", "0"),
        ("dateorder", "dmy"),
    ],
)
def test_bad_options(http, option):
    assert fault(http.post(PATH, content=sample("genesys.csv"), params=[option]))["parameter"] == option[0]


def test_bad_forms(http):
    file = ("calls.csv", sample("genesys.csv"))
    assert "query" in fault(http.post(PATH, files={"file": file}, data={"timezone": "UTC"}))["detail"]
    assert "one file" in fault(http.post(PATH, files=[("file", file), ("file", file)]))["detail"]
    for media_type in ("multipart/form-data", "multipart/form-data; boundary=x"):
        problem(http.post(PATH, content=b"no form", headers={"Content-Type": media_type}), 422)


@pytest.mark.parametrize("name", ["log.csv", None], ids=["as a file", "as a field"])
def test_a_large_file_is_read_in_its_own_process(http, name):
    rows = (f"{number},2026-03-09 09:{number % 60:02}:07,{'x' * 200}" for number in range(4500))
    answer = http.post(PATH, files={"file": (name, lines("Call ID,Start,Note", *rows))})
    assert answer.json()["total_calls"] == 4500


def test_limits(start_server):
    http = start_server(
        "--no-worker", history_max_upload_mb=0.01, history_max_unpacked_mb=0.005, history_max_records=50
    ).http
    large = sample("call_log.csv")
    assert "SHIFTCAST_HISTORY_MAX_UPLOAD_MB" in problem(http.post(PATH, content=large), 413)["detail"]
    problem(http.post(PATH, content=iter([large])), 413)
    problem(http.post(PATH, files={"file": ("log.csv", large)}), 413)
    assert "MAX_UNPACKED_MB" in fault(http.post(PATH, content=workbook({"A": [["Calls"]]})))["detail"]
    assert "MAX_RECORDS" in fault(http.post(PATH, content=sample("genesys.csv")))["detail"]
    assert http.get(PATH).json()["items"] == []


@pytest.mark.parametrize(
    "content", [b"calls.csv", b"".join(sample("genesys.csv").splitlines())], ids=["name", "-d"]
)
def test_the_usual_mistakes_with_curl_are_named(http, content):
    assert "--data-binary @FILE" in fault(http.post(PATH, content=content))["detail"]
