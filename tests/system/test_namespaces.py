"""hydrant router and hydrant agent --raw on IP protocol 46, between network namespaces."""
import json
import os
import socket
import struct
import subprocess
from collections import Counter
from contextlib import suppress
from ipaddress import ip_address

import pytest

from harness import hydrant, shared
from stack import ANY_PORT, Client, network, vpn_between
from waiting import eventually

OLD_KEY = "1 hmac-md5 the first secret\n"
NEW_KEY = "2 hmac-sha-256 the second secret\n"
FAMILIES = {"ipv4": ("198.18.0.0", 31), "ipv6": ("2001:db8::", 127)}


class Routers:
    """The routers of a topology, each in a namespace with a management link to `office`.

    Together they answer as the lab's control port does.
    """

    def __init__(self, stack, office, new_namespace, topology, family="ipv4"):
        base, self.prefix = FAMILIES[family]
        self.stack, self.next_address = stack, ip_address(base) + 2
        self.agent, _ = self.pair()
        self.hosts = {node["name"]: new_namespace() for node in topology["nodes"]}
        self.processes, self.ports = {}, {}
        office.ip(f"address add {self.agent} dev lo")
        for node in topology["nodes"]:
            host, (node["router_id"], _) = self.hosts[node["name"]], self.pair()
            near, far = self.join(office, host, f"to-{node['name']}")
            office.ip(f"route add {node['router_id']} via {far}")
            host.ip(f"address add {node['router_id']} dev lo", f"route add default via {near}")
        for link in topology["links"]:
            near, far = self.join(self.hosts[link["a"]], self.hosts[link["b"]], link["name"])
            link.update(address=near, reverse={"address": far})
        stack.use(topology).lab = self

    def pair(self):
        self.next_address += 2
        return str(self.next_address - 2), str(self.next_address - 1)

    def join(self, one, other, interface):
        near, far = self.pair()
        one.join(other, interface, f"{near}/{self.prefix}", f"{far}/{self.prefix}")
        return near, far

    def start(self, name, *more):
        with self.hosts[name].entered():
            self.processes[name] = self.stack.run("router", self.stack.topology, name,
                                                  "--listen", ANY_PORT, *more)
        self.ports[name] = Client(self.processes[name].next_address())

    def ask_each(self, ask):
        totals = Counter()
        for name, port in self.ports.items():
            with self.hosts[name].entered():
                totals.update(ask(port))
        return dict(totals)

    def reserved(self):
        return self.ask_each(Client.reserved)

    def get(self, path):
        return self.ask_each(lambda port: port.get(path))


@pytest.fixture
def start_ring(stack, new_namespace):
    """Five routers in a ring. The test itself, the controller and the agent are in the office."""
    office = new_namespace()

    def start(*signing, family="ipv4", profile="hose", more=()):
        ring = network(*((a, b, 1000) for a, b in zip("ABCDE", "BCDEA")))
        routers = Routers(stack, office, new_namespace, ring, family)
        routers.options = ["--agent", routers.agent, *signing, *more]
        for name in routers.hosts:
            routers.start(name, *routers.options)
        stack.start_controller()
        stack.agent = stack.run("agent", "--controller", stack.agent_address, "--raw",
                                "--address", routers.agent, "--profile", profile, *signing)
        return routers

    with office.entered():
        yield start


@pytest.fixture
def keys(tmp_path):
    (tmp_path / "keys").write_text(OLD_KEY)
    return tmp_path / "keys"


@pytest.mark.parametrize("family", FAMILIES)
def test_five_routers_hold_what_the_controller_books(stack, start_ring, keys, family):
    routers = start_ring("--key-file", keys, family=family)
    for model in ("vpn-specific", "hose-specific", "sink-tree", "pipe"):
        stack.api.create(vpn_between(model, "ABD", 50, model=model))
    stack.settle()
    assert routers.reserved()
    assert routers.get("/counters")["malformed"] == 0
    stack.clear()


def test_a_vpn_outlives_a_pulled_cable_and_a_restarted_router(stack, start_ring):
    routers = start_ring("--unsigned")
    stack.api.create(vpn_between("acme", "AC", 100))
    assert ("A-B", "A") in routers.reserved()

    routers.hosts["B"].ip("link set A-B down")
    eventually(lambda: ("E-A", "A") in routers.reserved(), seconds=25)  # before Hellos would tell
    stack.settle()

    routers.processes["E"].kill()
    routers.start("E", *routers.options)
    stack.settle()
    assert ("D-E", "E") in routers.reserved()
    stack.clear()


def test_a_pe_is_in_the_multicast_group_of_each_of_its_vpns(stack, start_ring):
    routers = start_ring("--unsigned")

    def groups_at(name):
        with routers.hosts[name].entered():
            listed = subprocess.check_output(["ip", "-4", "maddress"], text=True)
        return {word for word in listed.split() if word.startswith("239.")}

    for number in range(25):  # more than Linux lets one socket join
        stack.api.create(vpn_between(f"vpn{number}", "AC", 1))
    assert (len(groups_at("A")), len(groups_at("B"))) == (25, 0)
    stack.clear()
    eventually(lambda: not groups_at("A"))


class Customer:
    """A site's own namespace, with the PE's TUN device in it, and a UDP socket on that."""

    def __init__(self, namespace, pe, interface, address, prefix):
        eventually(lambda: pe.has(interface))
        pe.give(interface, namespace)
        namespace.bring_up(interface, f"{address}/{prefix}")
        self.address = (address, 4000)
        with namespace.entered():
            self.socket = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET,
                                        socket.SOCK_DGRAM)
        self.socket.bind(self.address)
        self.socket.settimeout(0.2)

    def reaches(self, other, message):
        self.socket.sendto(message, other.address)
        with suppress(TimeoutError):
            while (heard := other.socket.recv(9000)) != message:
                if heard[:3] != message[:3]:
                    pytest.fail("another VPN's packet has come")
            return True


@pytest.mark.parametrize("family, first, second, length", [
    ("ipv4", "2001:db8:1::1", "2001:db8:1::2", 128), ("ipv6", "198.19.0.1", "198.19.0.2", 32)])
def test_sites_exchange_packets_across_real_routers(stack, start_ring, new_namespace, tmp_path,
                                                    family, first, second, length):
    """Two VPNs have the same addresses, which are of the other family than the backbone's."""
    if not os.access("/dev/net/tun", os.W_OK):
        pytest.skip("needs the right to use /dev/net/tun")
    file = tmp_path / "sites.json"
    file.write_text("[]")
    routers = start_ring("--unsigned", family=family, more=["--sites", file])
    sites = []
    for name, model in (("red", "vpn-specific"), ("tan", "sink-tree")):
        ids = stack.api.create(vpn_between(name, "AC", 1, model=model))["signalled_as"]
        sites += [{"vpn_id": ids["vpn_id"], "hose_id": ids["hose_ids"][pe.lower()], "pe": pe,
                   "interface": name, "prefixes": [f"{address}/{length}"]}
                  for pe, address in (("A", first), ("C", second))]
    file.write_text(json.dumps(sites))
    red_a, red_c, tan_a, tan_c = (
        Customer(new_namespace(), routers.hosts[site["pe"]], site["interface"],
                 site["prefixes"][0].split("/")[0], length - 8) for site in sites)

    def all_talk(word):
        for one, other, name in ((red_a, red_c, b"red"), (tan_c, tan_a, b"tan"),
                                 (red_c, red_a, b"red"), (tan_a, tan_c, b"tan")):
            eventually(lambda: one.reaches(other, name + word))

    all_talk(b"short")
    all_talk(bytes(4000))  # in fragments, each of which is too long for a link once it is labelled
    file.write_text(json.dumps([{**sites[0], "pe": "Z"}]))
    eventually(lambda: "the sites stay as they were" in routers.processes["A"].log.read_text())
    stack.api.expect(200, "PUT", "/links/A-B/drain?wait=true")
    stack.settle()
    routers.processes["B"].kill()
    all_talk(b"the long way round")

    def policed():
        for _ in range(100):
            red_a.socket.sendto(b"red" * 400, red_c.address)
        with routers.hosts["A"].entered():
            counted = routers.ports["A"].get("/forwarding")["sites"]
        return {row["vpn_id"] for row in counted if row["send_policed"]["packets"]}

    assert eventually(policed) == {sites[0]["vpn_id"]}
    for customer in (red_a, red_c, tan_a, tan_c):
        customer.socket.close()


def test_a_ce_raises_its_hose_at_a_real_router(stack, start_ring, keys, tmp_path):
    routers = start_ring("--key-file", keys, more=["--ce-listen", ANY_PORT])
    vpn = vpn_between("acme", "AC", 100)
    vpn["sites"][0]["dynamic"] = {"max_send_mbps": 800}
    vpn["sites"][1]["receive_mbps"] = 800
    stack.api.create(vpn)
    (tmp_path / "a.key").write_text(json.dumps(stack.api.get("/vpns/acme/sites/a/key")))
    with routers.hosts["A"].entered():
        done = hydrant("ce", tmp_path / "a.key", "--pe", routers.processes["A"].next_address(),
                       "--interval", 0.1, input="300 0\n")
    assert done.returncode == 0, done.stderr
    stack.settle()
    assert routers.reserved()["B-C", "B"] == json.loads(done.stdout.splitlines()[-1])["send_mbps"]
    assert routers.reserved()["B-C", "B"] > 300


def test_keys_change_while_vpns_are_made(stack, start_ring, keys):
    routers = start_ring("--key-file", keys)
    stack.api.create(vpn_between("first", "ABCDE", 1))
    speakers = [stack.agent, *routers.processes.values()]
    for step, text in enumerate((OLD_KEY + NEW_KEY, NEW_KEY + OLD_KEY, NEW_KEY), 1):
        keys.with_suffix(".new").write_text(text)
        keys.with_suffix(".new").replace(keys)

        def all_have_read_it():
            stack.api.create(vpn_between("acme", "ABCDE", 1))
            stack.api.delete("acme")
            return all(each.log.read_text().count("signs with key") == step for each in speakers)

        eventually(all_have_read_it)
    assert routers.get("/counters")["unauthentic"] == 0


def test_the_standard_profile_reserves_for_pipes_alone(stack, start_ring):
    routers = start_ring("--unsigned", profile="standard")
    stack.api.create(vpn_between("pipes", "ABD", 50, model="pipe"))
    stack.settle()
    held = routers.reserved()
    stack.api.create(vpn_between("shared", "ABD", 50))
    assert routers.reserved() == held != stack.api.reserved()
    stack.clear()


def objects_of(message):
    at, found = 8, {}
    while at < len(message):
        length, number = struct.unpack_from("!HB", message, at)
        found[number] = message[at + 4:at + length]
        at += length
    return found


def test_a_real_routers_path_is_taken_in_passing_and_answered(stack, new_namespace):
    """The Path is addressed to its egress, with Router Alert, and its sender has only RFC 3209."""
    capture = shared("data/captures/networklessons/mpls-te-rsvp-te-path-message-pe1-pe2.pcap")
    packet = capture.read_bytes()[24 + 16 + 14:]
    path = objects_of(packet[24:])
    route = [socket.inet_ntoa(path[20][at + 2:at + 6]) for at in range(0, len(path[20]), 8)]
    ends = [socket.inet_ntoa(path[3][:4]), *route[:-1]]
    pairs = list(zip(ends[::2], ends[1::2]))

    names = [f"R{number}" for number in range(len(pairs) + 1)]
    topology = network(*((a, b, 1000, {"address": near, "reverse": {"address": far}})
                         for a, b, (near, far) in zip(names, names[1:], pairs)))
    hosts = [new_namespace() for _ in names]
    for number, (near, far) in enumerate(pairs):
        hosts[number].join(hosts[number + 1], f"link{number}", f"{near}/24", f"{far}/24")
        hosts[number].ip(f"route add default via {far}")
        hosts[number].set("ipv4/ip_forward", 1)
        topology["nodes"][number + 1]["router_id"] = f"198.18.0.{number + 1}"
    topology["nodes"][-1]["router_id"] = route[-1]
    stack.use(topology)
    for host, node in list(zip(hosts, topology["nodes"]))[1:]:
        host.ip(f"address add {node['router_id']} dev lo")
        with host.entered():
            stack.run("router", stack.topology, node["name"], "--unsigned",
                      "--listen", ANY_PORT).next_address()

    with hosts[0].entered(), socket.socket(socket.AF_INET, socket.SOCK_RAW, 46) as raw:
        raw.setsockopt(socket.IPPROTO_IP, socket.IP_HDRINCL, 1)
        raw.settimeout(30)

        def answer_that_is_no_hello():
            raw.sendto(packet, (route[-1], 0))
            message = raw.recv(2000)[20:]
            return message[1] != 20 and message

        answer = eventually(answer_that_is_no_hello, seconds=30)
    resv = objects_of(answer)
    assert answer[1] == 2 and list(resv) == [1, 3, 5, 8, 9, 10, 16]
    assert (resv[1], resv[10]) == (path[1], path[11])  # the session and the sender
    assert resv[3] == socket.inet_aton(route[0]) + path[3][4:]  # its address, and our handle
    assert resv[9][12:16] == path[12][12:16]  # the rate


@pytest.mark.parametrize("arguments, status, words", [
    (["A"], 2, "give --key-file, or --unsigned"),
    (["a", "--unsigned"], 2, "did you mean 'A'"),
    (["A", "--key-file", "/dev/null"], 2, "/dev/null: it holds no key"),
    (["A", "--unsigned"], 1, "no interface of this host has the address 10."),
])
def test_a_router_that_cannot_start_says_why(private_stack, new_namespace, arguments, status,
                                             words):
    private_stack.use(network(("A", "B", 1000)))
    with new_namespace().entered():
        done = hydrant("router", private_stack.topology, *arguments)
    assert done.returncode == status and words in done.stderr, done.stderr
