"""A CE that starts Wang's procedures, through the lab, the agent and the controller.

Its messages are built here from the layouts in docs/protocol.md, with none of the program's code.
"""
import socket
import struct
import time

import pytest

from stack import network, vpn_between
from waiting import eventually

HOSE_NOTIFY, RSVP = 240, 46
REQUEST, ACK, NACK, REROUTING_ACK, RESIZING = range(1, 6)
QUIT = 0
OWN_ADDRESS = socket.inet_aton("198.51.100.1")
ENTERPRISE = struct.pack("!I", 32473)


def with_checksum(data, at):
    total = sum(word for (word,) in struct.iter_unpack("!H", data))
    return data[:at] + struct.pack("!H", -total % 0xffff or 0xffff) + data[at + 2:]


def rsvp_object(number, ctype, body):
    return struct.pack("!HBB", 4 + len(body), number, ctype) + body


def objects_in(message):
    at = 8
    while at < len(message):
        length, number, ctype = struct.unpack_from("!HBB", message, at)
        yield number, ctype, message[at + 4:at + length]
        at += length


class Ce:
    """It sends a message once, and acknowledges nothing."""

    def __init__(self, stack, wire, pe, hose):
        self.wire, self.hose = wire, hose
        self.vpn = stack.api.vpn("acme")["signalled_as"]["vpn_id"]
        nodes = {node["name"]: node for node in stack.api.get("/topology")["nodes"]}
        self.pe = socket.inet_aton(nodes[pe]["router_id"])
        host, port = stack.lab.address.split(":")
        wire.connect((host, int(port)))
        wire.settimeout(30)

    def say(self, kind, fields):
        fields += bytes(-len(fields) % 4)
        own = struct.pack("!BBHI", 1, 8 + len(fields), self.hose, self.vpn) + fields
        session = struct.pack("!IHHI", 239 << 24 | self.vpn & 0xffffff, 0, self.vpn >> 24, 0)
        objects = rsvp_object(1, 13, session) + rsvp_object(125, kind, ENTERPRISE + own)
        message = struct.pack("!BBHBBH", 0x10, HOSE_NOTIFY, 0, 255, 0, 8 + len(objects)) + objects
        header = struct.pack("!BBHIBBH4s4s", 0x45, 0, 20 + len(message), 0, 255, RSVP, 0,
                             OWN_ADDRESS, self.pe)
        self.wire.send(with_checksum(header, 10) + with_checksum(message, 2))

    def join(self, mbps):
        self.say(REQUEST, struct.pack("!QQ4sBH", mbps * 1000, mbps * 1000, OWN_ADDRESS, 32, 3))

    def resize(self, mbps):
        self.say(RESIZING, struct.pack("!QQ", mbps * 1000, mbps * 1000))

    def quit(self):
        self.say(NACK, struct.pack("!4sBB", OWN_ADDRESS, 32, QUIT))

    def hears(self):
        """The kind of the next answer."""
        deadline = time.monotonic() + 30
        while time.monotonic() < deadline:
            packet = self.wire.recv(2000)
            for number, ctype, _ in objects_in(packet[(packet[0] & 0xf) * 4:]):
                if number == 125 and ctype <= RESIZING:
                    return ctype
        pytest.fail("the PE does not answer")


@pytest.fixture
def start_ce(stack):
    """The CE of a third site, which the VPN does not have yet."""
    def start(*options):
        stack.use(network(("A", "B", 1000), ("B", "C", 150))).start_lab()
        stack.start_controller(*options).start_agent()
        stack.api.create(vpn_between("acme", "AB", 100))
        return Ce(stack, wire, "C", hose=3)

    with socket.socket(type=socket.SOCK_DGRAM) as wire:
        yield start


def test_a_trusted_ce_joins_resizes_and_quits(stack, start_ce):
    def held_toward_it():
        stack.settle()
        return stack.lab.reserved().get(("B-C", "B"))

    ce = start_ce("--trust-rsvp-ces")
    ce.join(50)
    assert (ce.hears(), ce.hears(), held_toward_it()) == (ACK, REROUTING_ACK, 50)
    assert stack.api.vpn("acme")["sites"][-1]["name"] == "hose-3"
    ce.resize(120)
    assert (ce.hears(), ce.hears(), held_toward_it()) == (RESIZING, REROUTING_ACK, 120)
    ce.resize(151)
    assert (ce.hears(), held_toward_it()) == (NACK, 120)
    ce.quit()
    assert (ce.hears(), held_toward_it()) == (NACK, None)
    assert [site["name"] for site in stack.api.vpn("acme")["sites"]] == ["a", "b"]


def test_any_other_ce_is_refused(stack, start_ce):
    ce = start_ce()
    ce.join(50)
    assert ce.hears() == NACK
    eventually(lambda: "not given --trust-rsvp-ces" in stack.controller.log.read_text())
    assert len(stack.api.vpn("acme")["sites"]) == 2
