import os
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path
from typing import get_args

import httpx
import pytest
from standardwebhooks import WebhookVerificationError

from app.resources import samples
from app.resources.webhooks.events import EventType
from app.resources.webhooks.signing_secrets import new_secret, revealed
from tests.support.api import TINY_RUN, fault, metric, problem
from tests.support.receiver import LOOPBACK, Receiver
from tests.support.server import Server, eventually, free_port

EXAMPLE = Path(__file__).parents[4] / "examples" / "receiver.py"


@pytest.fixture(scope="module")
def sender(tmp_path_factory):
    settings = {"webhook_allow": LOOPBACK, "webhook_retry_seconds": "0,0", "webhook_timeout_seconds": 300}
    started = Server(tmp_path_factory.mktemp("webhooks"), **settings).start()
    yield started
    started.kill()
    assert "whsec_" not in started.log
    assert "Traceback" not in started.log


@pytest.fixture
def api(sender):
    return sender.http


def send_test(api, webhook_path):
    response = api.post(f"{webhook_path}/test")
    assert response.status_code == 202, response.text
    return response.headers["Location"]


def finished(api, location):
    eventually(lambda: api.get(location).json()["status"] != "pending")
    return api.get(location).json()


def test_a_private_address_is_refused_by_naming_the_setting(http):
    with Receiver() as receiver:
        refused = fault(http.post("/v1/webhooks", json={"url": receiver.url}))
    assert refused["pointer"] == "/url"
    assert "SHIFTCAST_WEBHOOK_ALLOW" in refused["detail"]


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [({"url": "nowhere"}, "/url"), ({"events": []}, "/events"), ({"events": ["day.ended"]}, "/events/0")],
)
def test_bad_input_is_refused(api, fields, pointer):
    with Receiver() as receiver:
        assert fault(api.post("/v1/webhooks", json={"url": receiver.url} | fields))["pointer"] == pointer


def test_the_secret_is_shown_only_to_the_request_that_made_it(api):
    with Receiver() as receiver:
        request = {"json": {"url": receiver.url}, "headers": {"Idempotency-Key": "first"}}
        created = api.post("/v1/webhooks", **request)
        path = created.headers["Location"]
        assert created.json()["secret"].startswith("whsec_")
        assert api.post("/v1/webhooks", **request).json() == created.json()
        assert "whsec_" not in api.get(path).text + api.get("/v1/webhooks").text

        def rotate(key):
            return api.post(f"{path}/rotate-secret", headers={"Idempotency-Key": key}).json()["secret"]

        assert rotate("second") == rotate("second") != created.json()["secret"]
        assert api.post("/v1/webhooks", **request).json()["secret"] is None
        assert rotate("third")
        assert rotate("second") is None
        assert api.delete(path).status_code == 204
    for gone in (api.get(path), api.post(f"{path}/test"), api.post(f"{path}/rotate-secret")):
        problem(gone, 404)


def test_a_repeat_gets_no_secret_after_ten_minutes():
    record = new_secret("webhook")
    assert revealed(record) == record.secret
    record.created_at -= timedelta(minutes=10)
    assert revealed(record) is None


def test_old_secrets_sign_until_their_overlap_ends(api):
    with Receiver() as receiver:
        secrets = [receiver.register(api).secret]
        secrets += [api.post(f"{receiver.path}/rotate-secret").json()["secret"] for _ in range(9)]
        problem(api.post(f"{receiver.path}/rotate-secret"), 409)
        assert api.get(receiver.path).json()["old_secrets_expire_at"]
        send_test(api, receiver.path)
        [request] = receiver.wait_for(receiver.id)
        assert {request.verified(secret)["type"] for secret in secrets} == {"webhook.test"}

        rotated = api.post(f"{receiver.path}/rotate-secret?overlap_seconds=0").json()
        assert rotated["old_secrets_expire_at"] is None
        send_test(api, receiver.path)
        request = receiver.wait_for(receiver.id, 2)[1]
    assert request.verified(rotated["secret"])
    with pytest.raises(WebhookVerificationError):
        request.verified(secrets[-1])


def test_a_delivery_that_ran_out_of_retries_can_be_sent_again(api):
    with Receiver(500, "hang up", 404, 503) as receiver, Receiver() as other:
        location = send_test(api, receiver.register(api).path)
        failed = finished(api, location)
        assert failed["status"] == "failed"
        assert [each["status_code"] for each in failed["attempts"]] == [500, None, 404]
        assert len(api.get(f"{receiver.path}/deliveries?status=failed").json()["items"]) == 1
        assert api.get(f"{receiver.path}/deliveries?status=pending").json()["items"] == []
        problem(api.post(f"{other.register(api).path}/deliveries/{failed['id']}/resend"), 404)

        assert api.post(f"{location}/resend").status_code == 202
        delivery = finished(api, location)
    assert (delivery["status"], len(delivery["attempts"])) == ("succeeded", 5)
    assert {each.headers["webhook-id"] for each in receiver.requests} == {delivery["event_id"]}
    assert [each.verified(receiver.secret) for each in receiver.requests] == [delivery["body"]] * 5


def test_runs_announce_their_end_to_those_who_subscribe(sender, api):
    shift = TINY_RUN["shift_catalog"]["shifts"][0] | {"max_agents": 1}
    impossible = samples.RUN | {
        "shift_catalog": {"shifts": [shift]},
        "model": {"kind": "shortfall_limit", "max_shortfall_agent_hours": 1},
        "update": None,
    }
    with Receiver() as every, Receiver() as failures:
        every.register(api), failures.register(api, "run.failed")
        good = sender.succeeded(TINY_RUN | {"name": "Monday"})
        bad = sender.ended(sender.submit(impossible))
        assert bad["status"] == "failed"
        success = every.wait_for(good["id"])[0].verified(every.secret)
        failure = failures.wait_for(bad["id"])[0].verified(failures.secret)
        assert len(api.get(f"{every.path}/deliveries").json()["items"]) == 2
        assert len(api.get(f"{failures.path}/deliveries").json()["items"]) == 1
    assert success["type"] == "run.succeeded"
    assert (success["data"]["run_id"], success["data"]["name"]) == (good["id"], "Monday")
    assert (failure["type"], failure["data"]["error"]["code"]) == ("run.failed", "infeasible")


def test_a_silent_receiver_delays_neither_other_receivers_nor_solves(sender, api):
    with Receiver(otherwise="silence") as silent, Receiver() as prompt:
        silent.register(api), prompt.register(api)
        for _ in range(12):
            send_test(api, silent.path)
        silent.wait_for(silent.id, 8)
        prompt.wait_for(sender.succeeded(TINY_RUN)["id"])
        assert len(silent.requests) == 8
        assert [each["attempts"] for each in api.get(f"{silent.path}/deliveries").json()["items"]] == [
            []
        ] * 13
        api.delete(silent.path)


def test_every_event_is_described(http):
    openapi = http.get("/openapi.json").json()
    assert openapi["webhooks"].keys() == {*get_args(EventType), "webhook.test"}
    assert {"day_id", "add", "release"} <= openapi["components"]["schemas"]["DayUpdate"]["properties"].keys()


def test_the_example_receiver_verifies_and_drops_repeats(api):
    url = f"http://127.0.0.1:{(port := free_port())}/"
    created = api.post("/v1/webhooks", json={"url": url})
    environment = os.environ | {"WEBHOOK_SECRET": created.json()["secret"]}
    command = [sys.executable, EXAMPLE, str(port)]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as example:
        try:
            assert url in example.stdout.readline()
            location = send_test(api, created.headers["Location"])
            finished(api, location)
            api.post(f"{location}/resend")
            assert [each["status_code"] for each in finished(api, location)["attempts"]] == [204, 204]
            assert httpx.post(url, json={}, trust_env=False).status_code == 401
        finally:
            api.delete(created.headers["Location"])
            example.terminate()
        assert example.stdout.read() == f"webhook.test {created.json()['id']}\n"


@pytest.mark.slow
def test_a_stopping_server_does_not_wait_for_a_silent_receiver(sender, api):
    with Receiver("silence") as receiver:
        location = send_test(api, receiver.register(api).path)
        receiver.wait_for(receiver.id)
        assert sender.stop() == 0
        sender.start()
        assert [each["status_code"] for each in finished(api, location)["attempts"]] == [204]


def test_an_overlap_sent_in_the_body_is_refused_and_not_ignored(api):
    with Receiver() as receiver:
        rotate = f"{receiver.register(api).path}/rotate-secret"
        assert "overlap_seconds in the URL" in fault(api.post(rotate, json={"overlap_seconds": 0}))["detail"]
        assert fault(api.post(f"{rotate}?overlap_second=0"))["parameter"] == "overlap_second"
        assert api.post(f"{rotate}?overlap_seconds=0", json={}).json()["old_secrets_expire_at"] is None


def test_deliveries_are_counted_by_status(api):
    def stored(status):
        return metric(api, "shiftcast_webhook_deliveries", status=status)

    with Receiver(204, "silence") as receiver:
        receiver.register(api)
        succeeded, pending = stored("succeeded"), stored("pending")
        finished(api, send_test(api, receiver.path))
        send_test(api, receiver.path)
        assert (stored("succeeded"), stored("pending")) == (succeeded + 1, pending + 1)
        assert metric(api, "shiftcast_webhook_wait_seconds") > 0


def test_a_410_disables_the_webhook_until_it_is_enabled(sender, api):
    with Receiver(410) as receiver:
        refused = finished(api, send_test(api, receiver.register(api).path))
        assert (refused["status"], len(refused["attempts"])) == ("failed", 1)
        webhook = api.get(receiver.path).json()
        assert (webhook["status"], bool(webhook["disabled_at"])) == ("disabled", True)
        assert metric(api, "shiftcast_webhooks_disabled") == 1
        assert f"{receiver.id} is disabled" in sender.log

        run = sender.succeeded(TINY_RUN)
        newest = api.get(f"{receiver.path}/deliveries").json()["items"][0]
        location = f"{receiver.path}/deliveries/{newest['id']}"
        assert [each["error"]["code"] for each in finished(api, location)["attempts"]] == ["webhook_disabled"]
        for path in (f"{receiver.path}/test", f"{location}/resend"):
            assert "/enable" in problem(api.post(path), 409)["detail"]
        assert len(receiver.requests) == 1

        for _ in range(2):
            assert api.post(f"{receiver.path}/enable").json()["status"] == "enabled"
        api.post(f"{location}/resend")
        assert receiver.wait_for(run["id"])[0].verified(receiver.secret)


def test_a_retry_comes_no_sooner_than_the_receiver_asked(api):
    with Receiver((503, {"Retry-After": "1"})) as receiver:
        assert finished(api, send_test(api, receiver.register(api).path))["status"] == "succeeded"
    refused, accepted = receiver.requests
    assert accepted.time - refused.time >= 1


def test_a_429_pauses_every_event_of_that_webhook_and_no_other(api):
    with Receiver((429, {"Retry-After": "3600"})) as busy, Receiver() as other:
        first = send_test(api, busy.register(api).path)
        until = datetime.fromisoformat(eventually(lambda: api.get(busy.path).json()["paused_until"]))
        assert until.timestamp() - busy.requests[0].time == pytest.approx(3600, abs=90)
        second = send_test(api, busy.path)
        for location in (first, second):
            eventually(
                lambda at=location: datetime.fromisoformat(api.get(at).json()["next_attempt_at"]) >= until
            )
        assert finished(api, send_test(api, other.register(api).path))["status"] == "succeeded"
        assert len(busy.requests) == 1

        assert api.post(f"{busy.path}/enable").json()["paused_until"] is None
        statuses = [[each["status_code"] for each in finished(api, at)["attempts"]] for at in (first, second)]
    assert statuses == [[429, 204], [204]]


def test_a_429_without_a_time_slows_the_retry_too(api):
    with Receiver(otherwise=429) as receiver:
        location = send_test(api, receiver.register(api).path)
        delivery = eventually(lambda: (found := api.get(location).json())["attempts"] and found)
    assert datetime.fromisoformat(delivery["next_attempt_at"]).timestamp() - receiver.requests[0].time >= 5
