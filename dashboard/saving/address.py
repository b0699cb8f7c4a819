"""The address under which others reach this server, for links."""

import ipaddress
import os
from typing import NamedTuple
from urllib.parse import urlsplit

import ifaddr

from lcsvne.errors import InputError
from lcsvne.formats.validation import shown

PUBLIC_URL = "LCSVNE_PUBLIC_URL"
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "vethernet", "tun", "utun", "wg")


class Address(NamedTuple):
    """The addresses for links: the `public` one if set, else the `room`'s in place of loopback."""

    public: str = ""
    room: str = ""

    @classmethod
    def of(cls, public: str | None = None, host: str = "", port: int = 0) -> "Address":
        """Find the addresses of a server on `host`. `public` defaults to the environment's."""
        public = public or os.environ.get(PUBLIC_URL, "")
        if public:
            return cls(public=_checked(public))
        local = own_address() if host in ("0.0.0.0", "::") else None
        return cls(room=f"http://{local}:{port}/" if local else "")


def _checked(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.netloc or parts.query or parts.fragment:
        raise InputError(
            f"the public address should be like https://example.org/lcsvne/, not {shown(url)}"
        )
    return url.rstrip("/") + "/"


def own_address() -> str | None:
    """This machine's IPv4 address on its network, from its list of adapters. Nothing is sent."""
    found: list[tuple[bool, int, str]] = []
    for adapter in ifaddr.get_adapters():
        is_virtual = (
            adapter.nice_name.lower().startswith(_VIRTUAL) or "virtual" in adapter.nice_name.lower()
        )
        for address in (ipaddress.ip_address(str(ip.ip)) for ip in adapter.ips if ip.is_IPv4):
            if not address.is_loopback and not address.is_link_local:
                found.append((is_virtual, len(found), str(address)))
    return min(found)[2] if found else None
