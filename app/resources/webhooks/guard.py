"""Which addresses a webhook may reach. Without this, whoever registers one could call into our network."""

import socket
from collections.abc import Callable, Sequence
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import httpx

from app.resources.webhooks.settings import Network

Address = IPv4Address | IPv6Address
Resolver = Callable[[str], Sequence[str]]
"""Gives a host name's addresses, or raises `OSError`."""

SETTING = "SHIFTCAST_WEBHOOK_ALLOW"
_NAT64 = ip_network("64:ff9b::/96")
_IPV6_UNICAST = ip_network("2000::/3")
# What `is_global` lets through, in some releases of Python or in all.
_NOT_PUBLIC = [
    ip_network("168.63.129.16/32"),  # Azure's link to the host machine.
    ip_network("192.0.0.0/24"),  # Protocol assignments.
    ip_network("192.88.99.0/24"),  # 6to4 relays.
    ip_network("2001::/23"),  # Protocol assignments, among them Teredo, which wraps IPv4.
    ip_network("2002::/16"),  # 6to4, which wraps IPv4.
    ip_network("3fff::/20"),  # Documentation.
]


class UnreachableError(Exception):
    """Nothing may be sent to a URL. `code` is `bad_url`, `host_not_found` or `address_refused`."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail


def system_resolver(host: str) -> list[str]:
    return [str(found[4][0]) for found in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]


def parse_url(text: str) -> httpx.URL:
    """Checking and sending share this one reading of a URL. Messages leave it out: it may hold a token."""
    remedy = "Write it like https://wfm.example.com/shiftcast."
    try:
        url = httpx.URL(text)
        is_whole = bool(url.host) and 0 < (80 if url.port is None else url.port) < 65536
    except (httpx.InvalidURL, ValueError):
        raise UnreachableError("bad_url", f"This is not a valid URL. {remedy}") from None
    if url.scheme not in ("http", "https"):
        raise UnreachableError("bad_url", f"The URL does not begin with http:// or https://. {remedy}")
    if not is_whole or b"%" in url.raw_host or any(letter.isspace() for letter in text):
        raise UnreachableError("bad_url", f"The URL has no valid host and port, or holds a space. {remedy}")
    if url.userinfo:
        detail = "The URL holds a user name or password. Remove it: the signature proves who is calling."
        raise UnreachableError("bad_url", detail)
    return url


def permitted_addresses(url: httpx.URL, allowed: Sequence[Network], resolve: Resolver) -> list[Address]:
    """The host's addresses, if every one is permitted. Connect to these: a second look-up may differ."""
    host = url.raw_host.decode("ascii")
    addresses = list(dict.fromkeys(map(_unmapped, _addresses_of(host, resolve))))
    for address in addresses:
        if not _is_public(address) and not any(address in network for network in allowed):
            subject = host if host == str(address) else f"{host} leads to {address}, which"
            raise UnreachableError(
                "address_refused",
                f"{subject} is not a public address. Use a public one, or have the server started with "
                f"its network in {SETTING}, such as {SETTING}={ip_network(address)}.",
            )
    return addresses


def _addresses_of(host: str, resolve: Resolver) -> list[Address]:
    try:
        return [ip_address(host)]
    except ValueError:
        pass
    try:
        found = [ip_address(text) for text in resolve(host)]
    except (OSError, ValueError):
        found = []
    if not found:
        raise UnreachableError(
            "host_not_found",
            f"No address was found for {host:.255}. Check its spelling. It must lead to a public address, "
            f"or to one in {SETTING}.",
        )
    return found


def _unmapped(address: Address) -> Address:
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address


def _is_public(address: Address) -> bool:
    if address in _NAT64:
        return _is_public(IPv4Address(address.packed[-4:]))
    if address.version == 6 and address not in _IPV6_UNICAST:
        return False
    return address.is_global and not address.is_multicast and not any(address in each for each in _NOT_PUBLIC)
