"""`hydrant lab` and `hydrant agent` as a user meets them: arguments, the control port, faults."""
import socket

import pytest

from harness import hydrant
from stack import NOTHING, Client, network, vpn_between
from waiting import eventually

TRIANGLE = network(("A", "B", 100), ("B", "C", 100), ("A", "C", 200, {
    "cost": 5, "components": [{"id": 1, "capacity_mbps": 100}, {"id": 2, "capacity_mbps": 100}]}))


@pytest.fixture
def lab(private_stack):
    return private_stack.use(TRIANGLE).start_lab().lab


def states(lab):
    return {(row["link"], row["from"]): row["state"] for row in lab.get("/links")["items"]}


def test_an_empty_lab_lists_each_direction_and_component(lab):
    rows = lab.get("/links")["items"]
    assert len(rows) == 6 and lab.reserved() == {}
    assert [part["id"] for part in rows[-1]["components"]] == [1, 2]
    assert lab.get("/summary") == NOTHING


def test_the_control_port_needs_the_token(lab):
    for token in (None, "wrong"):
        Client(lab.address, token=token).expect(401, "POST", "/links/A-B/down")
    assert set(states(lab).values()) == {"up"}


def test_faults_are_in_force_before_the_answer(lab):
    lab.expect(200, "POST", "/links/A-B/down")
    lab.expect(200, "POST", "/links/A-C/components/2/down")
    assert [arc for arc, state in states(lab).items() if state == "down"] == [
        ("A-B", "A"), ("A-B", "B")]
    assert [part["state"] for part in lab.get("/links")["items"][-1]["components"]] == [
        "up", "down"]
    lab.expect(200, "POST", "/links/A-B/up")
    assert set(states(lab).values()) == {"up"}


@pytest.mark.parametrize("status, method, path, body, named", [
    (404, "POST", "/links/nope/down", None, "nope"),
    (404, "POST", "/links/A-B/components/1/down", None, "component"),
    (404, "POST", "/routers/Z/restart", None, "Z"),
    (400, "PUT", "/loss", "0.1", "JSON object"),
    (422, "PUT", "/loss", {"rate": 1.5}, "rate"),
    (422, "PUT", "/loss", {"rate": "0.1"}, "rate"),
    (422, "PUT", "/loss", {"raet": 0.1}, "raet"),
    (413, "PUT", "/loss", "[" * 5000, "1024"),
    (422, "PUT", "/topology", {"nodes": [], "links": [{"a": "X", "b": "Y"}]}, ""),
], ids=lambda value: str(value)[:20])
def test_a_bad_request_is_named_and_changes_nothing(lab, status, method, path, body, named):
    assert named in lab.expect(status, method, path, body)["detail"]
    assert lab.get("/loss")["rate"] == 0 and len(states(lab)) == 6


def test_garbage_on_the_rsvp_port_is_counted_and_dropped(private_stack):
    topology = network(("A", "B", 100))
    topology["nodes"][0]["router_id"] = "192.0.2.1"
    lab = private_stack.use(topology).start_lab().lab
    host, port = lab.address.split(":")
    header = bytes.fromhex("4500001c 00000000 ff2e0000 c0000263 c0000201")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for datagram in (b"", b"hello", header + bytes.fromhex("10010000 ff00ffff")):
            sender.sendto(datagram, (host, int(port)))
    eventually(lambda: lab.get("/counters")["malformed"] == 1)
    assert lab.get("/summary") == NOTHING


def test_a_second_lab_on_the_port_says_so_and_spares_the_capture(private_stack, tmp_path):
    capture = tmp_path / "lab.pcap"
    stack = private_stack.use(TRIANGLE).start_lab("--capture", capture)
    eventually(lambda: capture.stat().st_size > 24)
    second = hydrant("lab", stack.topology, "--listen", stack.lab.address, "--capture", capture)
    assert second.returncode == 1 and stack.lab.address in second.stderr
    assert capture.stat().st_size > 24


@pytest.mark.parametrize("arguments, named", [
    (["agent", "--controller", "127.0.0.1:1"], "--lab"),
    (["agent", "--controller", "127.0.0.1:1", "--raw"], "--address"),
    (["agent", "--controller", "127.0.0.1:1", "--lab", "127.0.0.1:1", "--address", "x"], "'x'"),
    (["lab", "TOPOLOGY", "--no-merge", "Z"], "'Z'"),
])
def test_bad_arguments_are_named(private_stack, arguments, named):
    topology = private_stack.use(TRIANGLE).topology
    done = hydrant(*(topology if word == "TOPOLOGY" else word for word in arguments))
    assert done.returncode == 2 and named in done.stderr


def test_vpns_come_and_go_on_a_bad_wire_and_in_a_lab_that_grows(stack):
    stack.use(TRIANGLE).start_lab("--no-merge", "B").start_controller().start_agent()
    stack.lab.expect(200, "PUT", "/loss", {"rate": 0.2, "duplication": 0.1, "reordering": 0.1})
    stack.api.create(vpn_between("before", "ABC", 10, model="sink-tree"))

    grown = {**TRIANGLE, "nodes": [{"name": "D"}, *TRIANGLE["nodes"]],
             "links": [*network(("C", "D", 100))["links"], *TRIANGLE["links"]]}
    stack.lab.expect(200, "PUT", "/topology", grown)
    stack.api.expect(200, "PUT", "/topology", grown)
    stack.api.create(vpn_between("after", "AD", 10))
    stack.settle()
    assert stack.api.states() == {"active": 2}
    stack.clear()
