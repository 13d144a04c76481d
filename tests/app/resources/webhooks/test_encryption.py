import pytest

from tests.support.postgresql import connected
from tests.support.receiver import LOOPBACK, Receiver
from tests.support.server import run_command

OLD_KEY, NEW_KEY = "old" * 11, "new" * 11


@pytest.mark.slow
def test_a_key_encrypts_old_and_new_secrets_and_can_be_changed(database_url, start_server, tmp_path):
    settings = {"database_url": database_url, "webhook_allow": LOOPBACK}

    def stored():
        with connected(database_url) as connection:
            return (
                connection.exec_driver_sql("SELECT secret FROM webhook_secrets ORDER BY id").scalars().all()
            )

    def migrate(key):
        return run_command("migrate", cwd=tmp_path, webhook_encryption_key=key, **settings)

    with Receiver() as receiver:
        in_clear = start_server("--no-worker", **settings)
        webhook = in_clear.http.post("/v1/webhooks", json={"url": receiver.url}).json()
        in_clear.kill()
        assert stored() == [webhook["secret"]]

        assert migrate(OLD_KEY).returncode == 0
        under_the_old_key = stored()
        assert "whsec_" not in under_the_old_key[0]
        assert not any(b"whsec_" in file.read_bytes() for file in tmp_path.iterdir())
        for wrong in ("", NEW_KEY):
            [line] = migrate(wrong).stderr.splitlines()
            assert "SHIFTCAST_WEBHOOK_ENCRYPTION_KEY" in line
        assert stored() == under_the_old_key

        server = start_server(webhook_encryption_key=f"{NEW_KEY},{OLD_KEY}", **settings)
        rotated = server.http.post(f"/v1/webhooks/{webhook['id']}/rotate-secret").json()
        server.http.post(f"/v1/webhooks/{webhook['id']}/test")
        [request] = receiver.wait_for(webhook["id"])
    assert request.verified(webhook["secret"]) == request.verified(rotated["secret"])
    assert "whsec_" not in "".join(stored())
    assert migrate(NEW_KEY).returncode == 0
    assert NEW_KEY not in server.log
