"""A server whose clocks can be set: a zone's offset need not be whole minutes, so any time can be now."""

import struct
import time
from datetime import UTC, datetime
from typing import get_args

import pytest

from app.resources import samples
from app.resources.webhooks.events import EventType
from tests.support.receiver import LOOPBACK, Receiver
from tests.support.server import Server, eventually

ZONES = 60
UPDATE_SECOND = (9 * 60 + 30) * 60  # The sample run's update is at 09:30.


def zone_file(offset_seconds):
    """A zone with one fixed offset, in the format of RFC 8536."""
    return b"TZif" + bytes(16) + struct.pack(">6llBB", 0, 0, 0, 0, 1, 4, offset_seconds, 0, 0) + b"TST\0"


class Centre:
    def __init__(self, server, zones):
        self.server, self.http = server, server.http
        self._unused_zones = iter(zones)
        self.run_id = server.succeeded(samples.RUN)["id"]

    def clock(self, due):
        """A time zone in which it is 09:30 at that moment, and the date there."""
        offset = (UPDATE_SECOND - due + 43200) % 86400 - 43200
        zone = next(self._unused_zones)
        zone.write_bytes(zone_file(offset))
        return zone.name, datetime.fromtimestamp(due + offset, UTC).date()

    def day(self, due_in, calls=None, **fields):
        """Create a day whose update is due in so many seconds, or was due that long ago if negative."""
        due = int(time.time() + due_in)
        zone, date = self.clock(due)
        body = {"run_id": self.run_id, "date": str(date), "timezone": zone} | fields
        response = self.http.post("/v1/days", json=body)
        assert response.status_code == 201, response.text
        day = Day(self.http, response.json()["id"], due)
        if calls:
            day.put(calls)
        return day

    def jobs_process(self):
        """Its id, once those that solved checkpoints have ended."""
        eventually(lambda: len(self.server.solver_pids()) == 1)
        return self.server.solver_pids()[0]

    def freeze_solver(self):
        self.jobs_process()
        return self.server.freeze_solver()

    def decision(self, calls):
        return self.http.post(f"/v1/runs/{self.run_id}/decisions", json={"calls": calls}).json()


class Day:
    def __init__(self, http, day_id, due):
        self.http, self.id, self.due = http, day_id, due
        self.path = f"/v1/days/{day_id}"

    def read(self):
        return self.http.get(self.path).json()

    def put(self, calls, **fields):
        response = self.http.put(f"{self.path}/actuals", json={"calls": calls} | fields)
        assert response.status_code == 200, response.text
        return response.json()

    def reaches(self, status):
        eventually(lambda: self.read()["update"]["status"] == status)
        return self.read()["update"]

    def deliveries(self):
        return self.http.get(f"{self.path}/deliveries").json()["items"]


@pytest.fixture(scope="package")
def centre(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zones")
    zones = [folder / f"Centre{number}" for number in range(ZONES)]
    for zone in zones:  # The server lists the zones once, but reads each only when it is first used.
        zone.write_bytes(zone_file(0))

    class ZonedServer(Server):
        def start(self):
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("PYTHONTZPATH", str(folder))
                return super().start()

    server = ZonedServer(tmp_path_factory.mktemp("days"), webhook_allow=LOOPBACK, worker_timeout_seconds=3)
    try:
        yield Centre(server.start(), zones)
    finally:
        server.kill()
    assert "Traceback" not in server.log


@pytest.fixture
def receiver(centre):
    with Receiver() as listening:
        yield listening.register(centre.http, "day.update", "day.actuals_missing")


@pytest.fixture
def receiver_of_all(centre):
    with Receiver() as listening:
        yield listening.register(centre.http, *get_args(EventType))
