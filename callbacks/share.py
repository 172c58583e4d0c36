"""The answer to "Copy link". The QR code is made here, so the link goes to no other server."""

import ipaddress
from urllib.parse import urlsplit

import flask

from sv_core.errors import SVError

from ..layouts.share import address_choice, share_panel, what_a_link_carries
from ..service.addresses import network_addresses
from .question import Answer, Question

SERVES_NETWORK = "SVDASH_SERVES_NETWORK"
"""A key of Flask's config. The launcher sets it when it listens on every address."""
_LONGEST_LINK = 2900
"""About the most that a QR code holds."""


def is_local(host: str | None) -> bool:
    """Whether this name or address leads every machine to itself."""
    try:
        address = ipaddress.ip_address(host or "")
    except ValueError:
        return f".{host}".endswith(".localhost")
    return address.is_loopback or address.is_unspecified


def share(question: Question) -> Answer:
    request = question.request
    link = str(request.get("link"))
    try:
        parts = urlsplit(link)
        port = f":{parts.port}" if parts.port else ""
    except ValueError:
        raise SVError("This is not an address of the page.") from None
    if not link.isascii() or len(link) > _LONGEST_LINK:
        raise SVError("This address does not fit in a QR code.")
    local, room_link = is_local(parts.hostname), None
    # A request from elsewhere came through a container's port or a tunnel, where our own address is no use.
    direct = flask.current_app.config.get(SERVES_NETWORK) and is_local(flask.request.remote_addr)
    offered = {one.host: one.adapter for one in network_addresses()} if local and direct else {}
    host = str(request.get("host")) if str(request.get("host")) in offered else next(iter(offered), None)
    if host:
        room_link = parts._replace(netloc=host + port).geturl()
    carries = what_a_link_carries(
        bool(request.get("own")), bool(request.get("fit")), request.get("lacks") or ()
    )
    choice = address_choice(offered, host)
    panel = share_panel(link, bool(request.get("copied")), carries, local, room_link, choice)
    return Answer({"share.children": panel})
