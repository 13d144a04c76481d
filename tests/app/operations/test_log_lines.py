import json
import logging

import pytest

from app.log_context import log_context
from app.operations.log_lines import LineFormatter
from tests.support.api import TINY_RUN
from tests.support.server import eventually


def test_a_request_can_be_followed_to_its_run(server, http):
    http.get("/v1/runs?note=private")
    response = http.post("/v1/runs", json=TINY_RUN, headers={"X-Request-ID": "wfm-17"})
    assert response.headers["X-Request-ID"] == "wfm-17"
    [line] = eventually(lambda: server.log_lines(request_id="wfm-17"))
    assert (line["method"], line["path"], line["status"]) == ("POST", "/v1/runs", 202)
    assert line["job_id"] == response.json()["id"]
    eventually(lambda: server.log_lines(job_id=line["job_id"], message=f"{line['job_id']} succeeded"))
    assert "note=private" not in server.log


def test_a_request_cannot_write_into_the_log(server, http):
    response = http.get("/v1/runs/a%0Ab%1B", headers={"X-Request-ID": 'x" forged="1'})
    [line] = eventually(lambda: server.log_lines(request_id=response.headers["X-Request-ID"]))
    assert "forged" not in line["request_id"]
    assert line["path"] == "/v1/runs/a%0Ab%1B"


@pytest.mark.parametrize("as_json", [True, False])
def test_secrets_are_taken_out_of_tracebacks(as_json):
    error = ValueError(f"postgresql://me:hunter2@db/plans and shiftcast_{'a' * 64}")
    record = logging.makeLogRecord(
        {"msg": "Failed", "levelname": "ERROR", "exc_info": (ValueError, error, None)}
    )
    with log_context(job_id="run_1"):
        line = LineFormatter(as_json, "hunter2").format(record)
    assert "postgresql://me:***@db/plans and [key]" in line
    assert json.loads(line)["job_id"] == "run_1" if as_json else "job_id=run_1" in line
