"""The guard as a pure function: nothing here looks up a name or opens a connection."""

from ipaddress import IPv6Address, ip_address, ip_network

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.exceptions import SetupError
from app.resources.webhooks.guard import UnreachableError, parse_url, permitted_addresses
from app.resources.webhooks.settings import WebhookSettings

PUBLIC = ["93.184.216.34", "2606:2800:220:1::1", "64:ff9b::5db8:d822"]
NOT_PUBLIC = """
    0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.9.9.9 168.63.129.16 169.254.169.254 172.16.0.1 192.0.0.192
    192.0.2.1 192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255
    :: ::1 ::7f00:1 ::ffff:10.0.0.1 ::ffff:0:a00:1 64:ff9b::a00:1 64:ff9b:1::1 2001::1 2001:db8::1
    2002:7f00:1:: fc00::1 fe80::1 fec0::1 ff0e::1
""".split()  # noqa: SIM905


def check(url, *answers, allow=()):
    return permitted_addresses(parse_url(url), [ip_network(each) for each in allow], lambda _: answers)


def refusal(url, *answers, allow=()):
    with pytest.raises(UnreachableError) as caught:
        check(url, *answers, allow=allow)
    return caught.value


@pytest.mark.parametrize("address", PUBLIC)
def test_public_addresses_pass(address):
    assert check("https://wfm.test/hook", address, address) == [ip_address(address)]


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_other_addresses_are_refused_as_literals_and_behind_names(address):
    literal = f"[{address}]" if ":" in address else address
    for error in (refusal(f"http://{literal}/", PUBLIC[0]), refusal("http://wfm.test/", PUBLIC[0], address)):
        assert error.code == "address_refused"
        assert "SHIFTCAST_WEBHOOK_ALLOW" in error.detail


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.ip_addresses(network="10.0.0.0/8") | st.ip_addresses(network="169.254.0.0/16"))
def test_wrapping_a_private_address_in_ipv6_does_not_help(address):
    number = int(address)
    for wrapped in (0xFFFF << 32 | number, 0x64FF9B << 96 | number, 0x2002 << 112 | number << 80, number):
        assert refusal("http://wfm.test/", str(IPv6Address(wrapped))).code == "address_refused"


def test_the_setting_opens_only_its_own_networks():
    allow = ["10.1.0.0/16", "fd00::/8"]
    found = check("http://wfm.test/", "::ffff:10.1.2.3", "fd00::5", allow=allow)
    assert found == [ip_address("10.1.2.3"), ip_address("fd00::5")]
    assert "SHIFTCAST_WEBHOOK_ALLOW=10.2.0.1/32" in refusal("http://10.2.0.1/", allow=allow).detail


def test_a_number_for_a_host_is_judged_by_where_it_leads():
    assert refusal("http://2130706433/", "127.0.0.1").code == "address_refused"


def test_a_name_without_an_address_is_refused():
    def fail(host):
        raise OSError(host)

    with pytest.raises(UnreachableError, match=r"No address was found for wfm\.test"):
        permitted_addresses(parse_url("http://wfm.test/"), [], fail)


@pytest.mark.parametrize(
    "url",
    [
        *["", "wfm.test/hook", "ftp://wfm.test/", "file:///notes.txt", "http://", "http://wfm.test:0/"],
        *["http://wfm.test:70000/", "http://wfm.test:x/", "http://wfm .test/", "http://wfm.test/\r\nx: y"],
        *[
            "http://[::1/",
            "http://[fe80::1%25eth0]/",
            "http://me:hush@wfm.test/",
            "http://xn--/",
            "http://a/\ud800",
        ],
    ],
)
def test_malformed_urls_are_refused(url):
    error = refusal(url, PUBLIC[0])
    assert error.code == "bad_url"
    assert "hush" not in error.detail


def test_settings_are_comma_separated(monkeypatch):
    monkeypatch.setenv("SHIFTCAST_WEBHOOK_ALLOW", "10.0.0.0/8, ::1,")
    monkeypatch.setenv("SHIFTCAST_WEBHOOK_RETRY_SECONDS", "0.5,60")
    assert WebhookSettings().webhook_allow == (ip_network("10.0.0.0/8"), ip_network("::1/128"))
    assert WebhookSettings().webhook_retry_seconds == (0.5, 60)


@pytest.mark.parametrize("network", ["office", "10.0.0.1/8"])
def test_a_bad_network_names_its_setting(monkeypatch, network):
    monkeypatch.setenv("SHIFTCAST_WEBHOOK_ALLOW", network)
    with pytest.raises(SetupError, match=f"SHIFTCAST_WEBHOOK_ALLOW.*{network}"):
        WebhookSettings.current.__wrapped__(WebhookSettings)


def test_retries_begin_within_seconds_and_last_a_day():
    pauses = WebhookSettings.model_fields["webhook_retry_seconds"].default
    assert sum(pauses[:2]) < 10
    assert sum(pauses) / 3600 == pytest.approx(24, abs=0.5)
