"""Behind a real nginx, set up as the docs show."""

import http.client
import re
import time

import httpx
import pytest
from pydantic import ValidationError

from app.web.proxies import ProxySettings
from tests.support.api import TINY_RUN, problem
from tests.support.docs import blocks
from tests.support.neighbours import nginx
from tests.support.server import DEADLINE_SECONDS, Server, eventually

PREFIX = "/shiftcast"
PROXY, CLIENT = "127.0.0.2", "127.0.0.3"


@pytest.fixture(scope="module")
def behind(tmp_path_factory):
    settings = {"path_prefix": f"{PREFIX}/", "trusted_proxies": PROXY, "keep_alive_seconds": 3}
    server = Server(tmp_path_factory.mktemp("proxied"), "--no-worker", **settings).start()
    server.key = {"Authorization": f"Bearer {server.create_key('wfm')}"}
    yield server
    server.kill()


@pytest.fixture(scope="module", params=["", "/"], ids=["prefix kept", "prefix stripped"])
def front(request, behind):
    """A client of the proxy, which claims to have ended TLS."""
    [location] = blocks("docs/deploying.md", "nginx")
    location = location.replace("http://127.0.0.1:8000", behind.url + request.param)
    location = location.replace("$scheme", "https").replace("{", f"{{ proxy_bind {PROXY};")
    with nginx(location) as url:
        transport = httpx.HTTPTransport(local_address=CLIENT)
        yield httpx.Client(base_url=url, transport=transport, timeout=DEADLINE_SECONDS, trust_env=False)


def test_every_link_leads_through_the_proxy(front, behind):
    location = front.post(f"{PREFIX}/v1/runs", json=TINY_RUN, headers=behind.key).headers["Location"]
    assert location.startswith(f"{PREFIX}/v1/runs/run_")
    assert front.get(location, headers=behind.key).json()["status"] == "queued"
    assert front.get(f"{PREFIX}/openapi.json").json()["servers"] == [{"url": PREFIX}]
    for page in (front.get(f"{PREFIX}/"), front.get(f"{PREFIX}/docs")):
        links = re.findall(r"""(?:src=|href=|url: )["']([^"'#]+)""", page.text)
        assert len(links) >= 3
        assert [link for link in links if not front.head(page.url.join(link)).is_success] == []
    redirect = front.get(f"{PREFIX}/v1/runs/", headers=behind.key).headers["Location"]
    assert redirect == f"https://127.0.0.1:{front.base_url.port}{PREFIX}/v1/runs"


def test_the_prefix_is_no_way_round_the_keys(front, behind):
    for client, prefix in ((front, PREFIX), (behind.http, PREFIX), (behind.http, "")):
        assert client.get(f"{prefix}/readyz").is_success
        for path in ("/v1/runs", "/metrics"):
            problem(client.get(prefix + path), 401)
            assert client.head(prefix + path).status_code == 401
            assert not client.get(prefix + PREFIX + path).is_success


def test_a_repeat_is_known_with_or_without_the_proxy(front, behind):
    request = {"json": TINY_RUN, "headers": behind.key | {"Idempotency-Key": "once"}}
    proxied, direct = front.post(f"{PREFIX}/v1/runs", **request), behind.http.post("/v1/runs", **request)
    assert proxied.headers["Location"] == direct.headers["Location"]


def test_only_a_trusted_proxy_may_name_the_client(front, behind):
    def logged(client, name):
        request_id = f"{name}-{front.base_url.port}"
        client.get(f"{PREFIX}/docs", headers={"X-Forwarded-For": "127.0.0.99", "X-Request-ID": request_id})
        return eventually(lambda: behind.log_lines(request_id=request_id))[0]["client"]

    assert logged(front, "proxied") == CLIENT
    assert logged(behind.http, "direct") == "127.0.0.1"


@pytest.mark.slow
def test_an_idle_connection_lasts_as_long_as_is_set(behind, server):
    def idle(target):
        connection = http.client.HTTPConnection(target.url.removeprefix("http://"), timeout=60)
        connection.request("GET", "/healthz")
        connection.getresponse().read()
        return connection

    assert ProxySettings().keep_alive_seconds > 60
    by_default, short = idle(server), idle(behind)
    assert short.sock.recv(1) == b""
    time.sleep(3)  # In all, past uvicorn's own 5 s.
    by_default.request("GET", "/healthz")
    assert by_default.getresponse().status == 200


def test_head_gives_the_headers_of_get_and_no_body(server, http):
    run = f"/v1/runs/{server.succeeded(TINY_RUN)['id']}"
    for path in ("/healthz", "/readyz", "/", "/docs", f"{run}/schedule.csv", "/v1/runs/gone"):
        head, get = http.head(path), http.get(path)
        assert (head.status_code, head.content) == (get.status_code, b"")
        for name in ("Content-Type", "Content-Length", "Content-Disposition"):
            assert head.headers.get(name) == get.headers.get(name)
    assert http.head("/metrics").is_success
    assert http.head(f"{run}/schedule.xlsx").is_success
    assert http.head("/readyz?min_workers=9").status_code == 503


@pytest.mark.parametrize(
    "setting",
    [{"path_prefix": "/v1"}, {"path_prefix": "https://wfm.test/a"}, {"trusted_proxies": "balancer"}],
)
def test_a_setting_that_could_not_work_is_refused(setting):
    with pytest.raises(ValidationError):
        ProxySettings(**setting)
