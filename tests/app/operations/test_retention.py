from datetime import timedelta

import pytest
import sqlalchemy as sa

from app.jobs.tables import Job, JobDocument
from app.resources import samples
from app.resources.histories.tables import UploadRecord
from app.storage.database import now
from app.web.idempotency.tables import IdempotencyKey
from tests.support.api import TINY_RUN, problem
from tests.support.postgresql import connected
from tests.support.server import eventually


@pytest.mark.slow
def test_old_records_go_but_old_runs_only_when_asked(start_server):
    server = start_server()

    def query(statement):
        with connected(server.settings["database_url"]) as connection:
            result = connection.execute(statement)
            return result.scalars().all() if result.returns_rows else None

    def create(key):
        return server.http.post(
            "/v1/forecasts", json=samples.FORECAST, headers={"Idempotency-Key": key}
        ).json()

    old, recent = (server.succeeded(TINY_RUN)["id"] for _ in range(2))
    old_forecast = create("old")
    long_ago = now() - timedelta(days=400)
    query(sa.update(IdempotencyKey).values(created_at=long_ago))
    recent_forecast = create("recent")
    file = "Start,Calls\n2026-04-01 09:00,5\n2026-04-01 09:30,7\n"
    history = server.http.post("/v1/histories", content=file).headers["Location"]
    server.http.post(f"{history}/uploads", content=file.replace("04-01", "04-02"))
    query(sa.update(UploadRecord).values(created_at=long_ago))
    query(sa.update(Job).where(Job.id == old).values(finished_at=long_ago))
    query(sa.update(Job).values(created_at=long_ago))
    query(sa.text(f"UPDATE workflow_status SET completed_at = 1 WHERE workflow_uuid = '{old}'"))

    server.restart()
    workflows = sa.text("SELECT workflow_uuid FROM workflow_status WHERE name = 'work_on_job'")
    eventually(lambda: query(workflows) == [recent])
    assert create("old") != old_forecast
    assert create("recent") == recent_forecast
    assert query(sa.select(UploadRecord.id)) == []
    assert server.http.get(history).json()["total_calls"] == 24
    server.stop()
    assert set(query(sa.select(Job.id))) == {old, recent}

    server.settings["retention_days"] = 365
    server.start()
    eventually(lambda: "Deleted 1 jobs" in server.log)
    problem(server.http.get(f"/v1/runs/{old}"), 404)
    assert query(sa.select(JobDocument.job_id).distinct()) == [recent]
