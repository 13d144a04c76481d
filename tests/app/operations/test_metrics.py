from tests.support.api import TINY_RUN, metric
from tests.support.server import eventually


def test_a_solve_stays_counted_when_its_run_is_deleted(server, http):
    labels = {"kind": "run", "outcome": "succeeded"}
    before = metric(http, "shiftcast_solve_seconds_count", **labels)
    http.delete(f"/v1/runs/{server.succeeded(TINY_RUN)['id']}")
    eventually(lambda: metric(http, "shiftcast_solve_seconds_count", **labels) > before)
    assert metric(http, "shiftcast_solve_seconds_bucket", le="60.0", **labels) > 0
    assert metric(http, "shiftcast_solve_seconds_sum", **labels) > 0
    eventually(lambda: metric(http, "shiftcast_workers") == 1)


def test_requests_are_counted_by_operation_and_never_by_path(http):
    before = metric(http, "shiftcast_request_seconds_count", operation="read_run", status="404")
    http.get("/v1/runs/made-up")
    assert metric(http, "shiftcast_request_seconds_count", operation="read_run", status="404") == before + 1
    assert "made-up" not in http.get("/metrics").text
