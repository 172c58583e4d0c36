"""The QR code, and which address it holds."""

import socket
from types import SimpleNamespace

import flask
import psutil
import pytest

from sv_core.errors import SVError
from svdash.callbacks import share
from svdash.callbacks.question import Question
from svdash.service.addresses import network_addresses

LOCAL = "http://127.0.0.1:8050/?v=1&nu=5"


def panel(link, serves_network=False, sender="127.0.0.1", host=None):
    server = flask.Flask(__name__)
    server.config[share.SERVES_NETWORK] = serves_network
    with server.test_request_context(environ_base={"REMOTE_ADDR": sender}):
        parts = share.share(Question(None, {"link": link, "host": host})).props["share.children"]
    return next(part.children for part in parts if getattr(part, "id", "") == "share-address"), str(parts)


@pytest.fixture(autouse=True)
def interfaces(monkeypatch):
    addresses = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.0.2.9", "wlan0": "192.0.2.7"}
    entries = {name: [SimpleNamespace(family=socket.AF_INET, address=a)] for name, a in addresses.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(
        psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup=n != "eth0") for n in addresses}
    )


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1", "[::1]", "0.0.0.0", "a.localhost"])
def test_a_local_address_says_how_to_serve_a_room(host):
    _, text = panel(f"http://{host}:8050/")
    assert "this machine only" in text and "--host 0.0.0.0" in text


def test_a_shared_address_needs_no_warning():
    address, text = panel("https://svdash.example/?v=1", serves_network=True)
    assert address == "https://svdash.example/?v=1" and "this machine" not in text


def test_the_room_gets_the_address_on_the_network():
    assert panel(LOCAL, serves_network=True)[0] == "http://192.0.2.7:8050/?v=1&nu=5"
    assert panel(LOCAL)[0] == LOCAL
    assert panel(LOCAL, serves_network=True, sender="172.17.0.1")[0] == LOCAL


WINDOWS = {
    "Ethernet 2": ("192.168.57.2", "0A-00-27-00-00-0B"),
    "VMware Network Adapter VMnet8": ("192.168.88.1", "00-50-56-C0-00-08"),
    "Tailscale": ("100.101.102.103", ""),
    "vEthernet (WSL)": ("172.20.16.1", "00-15-5D-01-02-03"),
    "Ethernet 3": ("192.168.137.1", "02-00-00-00-00-01"),
}


@pytest.mark.parametrize("real", ["Wi-Fi", "WLAN", "vEthernet (External)", "en0"])
def test_a_real_adapter_comes_first_and_the_lecturer_may_choose_another(monkeypatch, real):
    entries = {
        name: [
            SimpleNamespace(family=psutil.AF_LINK, address=hardware),
            SimpleNamespace(family=socket.AF_INET, address=host),
        ]
        for name, (host, hardware) in (WINDOWS | {real: ("192.0.2.7", "02-00-00-00-00-02")}).items()
    }
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: dict.fromkeys(entries, SimpleNamespace(isup=True)))
    assert network_addresses()[0].adapter == real
    address, text = panel(LOCAL, serves_network=True, host="100.101.102.103")
    assert address.startswith("http://100.101.102.103:8050/") and f"{real}: 192.0.2.7" in text
    assert panel(LOCAL, serves_network=True, host="other.example")[0].startswith("http://192.0.2.7:")


@pytest.mark.parametrize("link", ["http://[", "http://a:b/", LOCAL + "5" * 3000])
def test_what_is_no_address_is_refused(link):
    with pytest.raises(SVError):
        panel(link)
