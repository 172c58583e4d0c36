"""The addresses at which others may reach this machine, the likeliest first."""

import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network

import psutil

_CONTAINERS = re.compile(r"docker|br-|veth(?!ernet)|virbr|lxc|lxd|cni|podman", re.IGNORECASE)
_VIRTUAL_NAMES = re.compile(
    r"^(u?tun|tap|wg|zt|ppp|bridge\d)|vmnet|vmware|vbox|virtualbox|tailscale|zerotier|hamachi|vpn|wireguard"
    r"|bluetooth|^vethernet \((?!.*external)",
    re.IGNORECASE,
)
_VIRTUAL_HARDWARE = ("0a:00:27", "00:50:56:c0")
"""The host's side of VirtualBox and of VMware. Windows may call either just "Ethernet 2"."""
_VIRTUAL_NETWORKS = (IPv4Network("192.168.56.0/24"), IPv4Network("100.64.0.0/10"))
"""VirtualBox's usual one, and Tailscale's."""


@dataclass(frozen=True)
class Address:
    host: str
    adapter: str


def network_addresses() -> list[Address]:
    """Every IPv4 address on an adapter that is up, but for those that lead only to this machine or its containers."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    doubts: dict[Address, tuple[bool, bool, bool]] = {}
    for name, entries in psutil.net_if_addrs().items():
        if name not in up or _CONTAINERS.match(name):
            continue
        hardware = [e.address.lower().replace("-", ":") for e in entries if e.family == psutil.AF_LINK]
        is_virtual = bool(_VIRTUAL_NAMES.search(name)) or any(
            h.startswith(_VIRTUAL_HARDWARE) for h in hardware
        )
        for host in (IPv4Address(entry.address) for entry in entries if entry.family == socket.AF_INET):
            if not (host.is_loopback or host.is_link_local):
                is_gateway = host.packed[-1] == 1  # as a machine is on a network of its own making
                is_in_virtual_network = any(host in network for network in _VIRTUAL_NETWORKS)
                doubts[Address(str(host), name)] = is_virtual, is_gateway, is_in_virtual_network
    return sorted(doubts, key=doubts.__getitem__)
