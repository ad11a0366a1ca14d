"""Where a webhook may point. Nothing here looks a name up or connects."""

import re
import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings

from sites.audit.webhooks.models import MAX_URL_LENGTH
from sites.errors import InputError

Address = IPv4Address | IPv6Address
_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Some Pythons count the first as global. The second is global by its number, but each Azure host answers it itself.
_NOT_PUBLIC = (ip_network("192.0.0.0/24"), ip_network("168.63.129.16/32"))
_HOST_NAME = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}\.?")


def is_allowed(address: Address) -> bool:
    """Whether the address is public, or in a network that the administrator has allowed."""
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        address = address.ipv4_mapped
    return _is_public(address) or any(address in ip_network(net) for net in settings.AFC_WEBHOOK_NETWORKS)


def _is_public(address: Address) -> bool:
    if isinstance(address, IPv4Address):
        return address.is_global and not address.is_multicast and not any(address in net for net in _NOT_PUBLIC)
    if address in _NAT64:
        return _is_public(IPv4Address(address.packed[-4:]))
    return address in _GLOBAL_UNICAST and address.is_global and not (address.sixtofour or address.teredo)


def private_refusal(host: str) -> InputError:
    return InputError(
        f"{host} is a private address, or leads to one. An administrator can allow its network in AFC_WEBHOOK_NETWORKS."
    )


def check_target(url: str) -> None:
    """Refuse a URL that can never be delivered to. What a name leads to can change, so each delivery checks that."""
    if len(url) > MAX_URL_LENGTH:
        raise InputError(f"An address can have {MAX_URL_LENGTH} characters at most.")
    if not re.fullmatch(r"[!-~]*", url):
        raise InputError("Write the address in ASCII, with no spaces. Percent-encode other characters.")
    malformed = InputError("Give a whole address, like https://example.com/afc-events.")
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        raise malformed from None
    if parts.username is not None:
        raise InputError("An address cannot hold a login. The receiver knows AFC by the signature.")
    meant = _addresses_meant(host)
    if parts.scheme not in ("https", "http") or port == 0 or not (meant or _HOST_NAME.fullmatch(host)):
        raise malformed
    if meant and not any(map(is_allowed, meant)):
        raise private_refusal(host)


def _addresses_meant(host: str) -> list[Address]:
    """The addresses that a host stands for without DNS."""
    if host.rstrip(".").rpartition(".")[2] == "localhost":
        return [ip_address("127.0.0.1"), ip_address("::1")]
    with suppress(ValueError):
        return [ip_address(host)]
    with suppress(OSError):
        return [ip_address(socket.inet_aton(host))]  # it also reads 127.1 and 0x7f000001
    return []
