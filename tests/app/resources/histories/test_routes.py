import gzip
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
    assert "400 files" in fault(http.post(PATH, files=[("file", ("a.csv", b"a"))] * 401))["detail"]
    for media_type in ("multipart/form-data", "multipart/form-data; boundary=x"):
        problem(http.post(PATH, content=b"no form", headers={"Content-Type": media_type}), 422)


@pytest.mark.parametrize("name", ["log.csv", None], ids=["as a file", "as a field"])
@pytest.mark.slow
def test_a_large_file_is_read_in_its_own_process(http, name):
    rows = (f"{number},2026-03-09 09:{number % 60:02}:07,{'x' * 200}" for number in range(4500))
    answer = http.post(PATH, files={"file": (name, lines("Call ID,Start,Note", *rows))})
    assert answer.json()["total_calls"] == 4500


@pytest.mark.slow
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


def test_a_dry_run_shows_rows_and_stores_nothing(http):
    file = lines(
        "Start,Direction,Queue,Talk time,Result",
        "2026-03-09 09:01:11,in,Sales,3:00,ok",
        "2026-03-09 09:02:11,out,Sales,1:00,ok",
        "2026-03-09 09:03:11,in,Sales,1:00,test",
    )
    stored = http.get(PATH).json()
    answer = http.post(
        PATH, content=file, params={"dry_run": "true", "exclude": ["Result:test", "Queue:Help"]}
    )
    assert (answer.status_code, answer.json()["total_calls"], http.get(PATH).json()) == (200, 1, stored)
    assert answer.json()["headings"] == ["Start", "Direction", "Queue", "Talk time", "Result"]
    counted, outbound = answer.json()["sample_rows"]
    assert (counted["start"], counted["handle_time_seconds"]) == ("2026-03-09 09:01:11", 180)
    assert (outbound["row"], outbound["counted"], outbound["cells"]["direction"]) == (3, False, "out")
    place = http.post(PATH, content=file, params={"exclude": "Result:test"}).headers["Location"]
    next_day = file.replace("03-09", "03-10")
    for options, total in (({}, 2), ({"exclude": ""}, 3)):
        answer = http.post(f"{place}/uploads", content=next_day, params={"dry_run": "true"} | options)
        assert (answer.status_code, answer.json()["total_calls"]) == (200, total)
    assert http.get(place).json()["total_calls"] == 1
    assert fault(http.post(PATH, content=file, params={"include": "Sales"}))["parameter"] == "include"


def test_several_files_in_one_form(http):
    heading, *rows = sample("amazon_connect.csv").decode().splitlines()
    files = [
        ("a.csv", lines(heading, *rows[:50])),
        ("b.csv.gz", gzip.compress(lines(heading, *rows[40:]).encode())),
    ]
    body = http.post(PATH, files=[("file", each) for each in files]).json()
    assert (body["total_calls"], body["read_as"]["files"]) == (419, ["a.csv", "b.csv"])


def test_reading_is_held_to_the_memory_limit(start_server):
    http = start_server("--no-worker", solver_memory_mb=5).http
    answer = http.post(PATH, content=gzip.compress(sample("call_log.csv")))
    assert "SHIFTCAST_SOLVER_MEMORY_MB" in fault(answer)["detail"]
