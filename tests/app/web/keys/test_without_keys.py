import pytest

from app.web.keys.rules import is_loopback, why_foreign
from tests.support.api import TINY_RUN, problem
from tests.support.server import free_port, run_command


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "localhost.example", "127.0.0.1.example"])
def test_what_is_not_loopback(host):
    assert not is_loopback(host)


@pytest.mark.parametrize("host", ["localhost", "LocalHost:9000", "127.0.0.2:80", "[::1]:8000", "[::1]"])
def test_this_machine_is_served_under_its_usual_names(host):
    assert why_foreign(host, None) is None
    assert why_foreign(host, f"http://{host}") is None


@pytest.mark.parametrize(
    "host", ["rebound.example", "localhost.example:80", "localhost:80@x.example", "x.example/localhost", ""]
)
def test_a_foreign_host_header_is_refused(http, host):
    for path in ("/v1/runs", "/docs"):
        assert "Host" in problem(http.get(path, headers={"Host": host}), 403)["detail"]


@pytest.mark.parametrize("origin", ["https://site.example", "null", "http://127.0.0.1:1", ""])
def test_another_sites_page_cannot_submit(http, origin):
    before = http.get("/v1/runs").json()["items"][:1]
    response = http.post("/v1/runs", json=TINY_RUN, headers={"Origin": origin, "Content-Type": "text/plain"})
    assert "Origin" in problem(response, 403)["detail"]
    assert [run["id"] for run in http.get("/v1/runs").json()["items"][:1]] == [run["id"] for run in before]


def test_the_servers_own_pages_can_submit(server, http):
    assert http.post("/v1/runs", json=TINY_RUN, headers={"Origin": server.url}).status_code == 202


def test_the_network_is_not_served(tmp_path):
    refused = run_command("serve", "--host", "0.0.0.0", "--port", free_port(), cwd=tmp_path)
    assert refused.returncode == 1
    assert "shiftcast keys create" in refused.stderr
