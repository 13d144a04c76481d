import psutil
import pytest
import sqlalchemy as sa

from tests.support.receiver import LOOPBACK, Receiver
from tests.support.rosters import CATALOG, DEMAND, ILL_ON_THE_LAST_DAY, ROSTER, TEAM, worked

MARKS = [b"Zyxwv", b"Qwvzx", b"Xqzvw", b"Vwxqz"]
# Enough for the team to spill over many of SQLite's pages.
LEAVERS = [{"id": str(number), "name": "Vwxqz " * 30, "contract": "eu"} for number in range(200)]


def marks_in(content):
    return [mark for mark in MARKS if mark in content]


def everything_stored(database_url, folder):
    """SQLite's own files, or every row of every table, the queue's included."""
    if database_url.startswith("sqlite"):
        return b"".join(file.read_bytes() for file in folder.glob("shiftcast.db*"))
    engine = sa.create_engine(
        sa.make_url(database_url).set(drivername="postgresql+psycopg"), poolclass=sa.NullPool
    )
    with engine.connect() as connection:
        own = "SELECT format('%I.%I', schemaname, relname) FROM pg_stat_user_tables"
        tables = connection.scalars(sa.text(own)).all()
        return str(
            [connection.scalars(sa.text(f"SELECT CAST(t AS text) FROM {table} t")).all() for table in tables]
        ).encode()


@pytest.mark.slow
def test_names_stay_out_of_logs_and_events_and_go_when_deleted(start_server, database_url, tmp_path):
    server = start_server(database_url=database_url, webhook_allow=LOOPBACK, log_level="debug")
    http, key = server.http, {"Idempotency-Key": "once"}

    def stored():
        return marks_in(everything_stored(database_url, tmp_path))

    with Receiver() as subscribed, Receiver() as by_default:
        subscribed.register(http, "roster.succeeded", "roster.failed")
        by_default.register(http)
        larger = TEAM | {"agents": TEAM["agents"] + LEAVERS}
        team = http.post("/v1/teams", json=larger, headers=key).json()["id"]
        assert stored() == MARKS
        assert http.put(f"/v1/teams/{team}", json=TEAM).is_success
        assert stored() == MARKS[:3]

        by_id = server.succeeded(DEMAND | {"team_id": team, "shift_catalog": CATALOG}, "/v1/rosters")
        repaired = server.succeeded(ILL_ON_THE_LAST_DAY, f"/v1/rosters/{by_id['id']}/repairs")
        path = f"/v1/rosters/{repaired['id']}"
        assert marks_in(http.get(f"{path}/assignments.csv").content) == MARKS[:3]
        assert http.delete(f"/v1/teams/{team}").is_success
        assert stored() == []
        assert worked(server.succeeded(ILL_ON_THE_LAST_DAY, f"{path}/repairs")) == worked(repaired)
        assert len(http.get(f"{path}/assignments.csv").text.splitlines()) == 7

        solver = server.freeze_solver()
        inline = http.post("/v1/rosters", json=ROSTER, headers=key).json()["id"]
        server.wait_for_status(f"/v1/rosters/{inline}", "running")
        psutil.Process(solver).kill()
        events = [subscribed.wait_for(roster)[0].event["type"] for roster in (repaired["id"], inline)]
        assert events == ["roster.succeeded", "roster.failed"]
        assert http.get(f"{by_default.path}/deliveries").json()["items"] == []

    assert stored() == MARKS[:3]
    assert http.delete(f"/v1/rosters/{inline}").is_success
    assert stored() == []
    sent = b"".join(each.body for each in subscribed.requests)
    assert marks_in(sent + server.log.encode() + http.get("/metrics").content) == []
