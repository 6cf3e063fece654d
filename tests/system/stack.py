"""The controller, the agent and the lab as real processes, and clients for their HTTP ports."""
import http.client
import json
import os
import signal
import socket
import subprocess
from collections import Counter, namedtuple
from urllib.parse import quote

from harness import HYDRANT, hydrant
from waiting import eventually

TOKEN = "token-of-the-tests"
ANY_PORT = "127.0.0.1:0"
NOTHING = {"path_states": 0, "resv_states": 0, "labels": 0}

Reply = namedtuple("Reply", "status json headers")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def escape(name):
    return quote(name, safe="")


class Client:
    def __init__(self, address, prefix="", token=TOKEN):
        self.address, self.prefix, self.token = address, prefix, token

    def call(self, method, path, body=None, headers=None):
        """`body` is sent as it is if it is text or bytes, and otherwise as JSON."""
        headers = {**({"Authorization": f"Bearer {self.token}"} if self.token else {}),
                   **(headers or {})}
        if body is not None and not isinstance(body, (str, bytes)):
            body = json.dumps(body)
        connection = http.client.HTTPConnection(self.address, timeout=120)
        try:
            connection.request(method, self.prefix + path,
                               body.encode() if isinstance(body, str) else body, headers)
            response = connection.getresponse()
            content = response.read()
        finally:
            connection.close()
        is_json = "json" in response.headers.get("Content-Type", "") and content
        return Reply(response.status, json.loads(content) if is_json else content, response.headers)

    def expect(self, status, method, path, body=None, headers=None):
        reply = self.call(method, path, body, headers)
        assert reply.status == status, reply.json
        return reply.json

    def get(self, path):
        return self.expect(200, "GET", path)

    def reserved(self):
        """Mbit/s by link and direction, where it is not zero."""
        return {(row["link"], row["from"]): row["reserved_mbps"]
                for row in self.get("/links")["items"] if row["reserved_mbps"]}


class Api(Client):
    def __init__(self, address, token=TOKEN):
        super().__init__(address, "/api/v1", token)

    def create(self, vpn, state="active"):
        created = self.expect(201, "POST", "/vpns?wait=true", vpn)
        assert created["state"] == state, created
        return created

    def vpn(self, name):
        return self.get(f"/vpns/{escape(name)}")

    def vpns(self):
        page = self.get("/vpns?limit=1000")
        items = page["items"]
        while page["next"] is not None:
            page = self.get(f"/vpns?limit=1000&after={escape(page['next'])}")
            items += page["items"]
        return items

    def states(self):
        return Counter(vpn["state"] for vpn in self.vpns())

    def delete(self, name):
        self.expect(204, "DELETE", f"/vpns/{escape(name)}?wait=true")

    def events(self):
        return self.get("/events?limit=1000")["items"]

    def agents(self):
        return {agent["name"]: agent for agent in self.get("/agents")["items"]}

    def orphans(self):
        return self.get("/orphans")["items"]

    def metric(self, series):
        """The value of a series, which is named with its labels and without `hydrant_`."""
        lines = Client(self.address).get("/metrics").decode().splitlines()
        values = dict(line.rsplit(" ", 1) for line in lines)
        return float(values[f"hydrant_{series}"])

    def command(self, *arguments, status=0):
        """What the command line prints, as a client of this controller."""
        environment = {"HYDRANT_TOKEN": self.token, "HYDRANT_SERVER": self.address}
        done = hydrant(*arguments, env=environment)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr


class Process:
    """One `hydrant` subcommand. Its log is kept in a file."""

    def __init__(self, log, *arguments, token=TOKEN):
        self.log = log
        environment = {key: value for key, value in os.environ.items() if key != "HYDRANT_TOKEN"}
        with open(log, "a") as errors:
            self.process = subprocess.Popen(
                [HYDRANT, *map(str, arguments)], stdout=subprocess.PIPE, stderr=errors, text=True,
                env={**environment, **({"HYDRANT_TOKEN": token} if token else {})})

    def next_address(self):
        line = self.process.stdout.readline()
        assert line.startswith("listening"), self.log.read_text()
        return line.split()[-1]

    def signal(self, number):
        self.process.send_signal(number)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """Returns the exit status."""
        self.signal(signal.SIGCONT)
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()


class Stack:
    """Starts parts on request, and stops whatever is left at the end."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        self.storage = ["--data", folder / "data"]
        self.agent_address = free_port()  # it outlasts a restart of the controller
        self.topology = None

    def run(self, *arguments, **options):
        log = self.folder / f"{len(self.processes)}-{arguments[0]}.log"
        self.processes.append(Process(log, *arguments, **options))
        return self.processes[-1]

    def use(self, topology):
        """A file, or the JSON for one."""
        if isinstance(topology, dict):
            (self.folder / "topology.json").write_text(json.dumps(topology))
            topology = self.folder / "topology.json"
        self.topology = topology
        return self

    def serve(self, *more, agent_address=None, **options):
        """Starts a controller, which has its client as `api`."""
        topology = ["--topology", self.topology] if self.topology else []
        controller = self.run("serve", *topology, *self.storage, "--listen", ANY_PORT,
                              "--agent-listen", agent_address or self.agent_address, *more,
                              **options)
        controller.api = Api(controller.next_address())
        controller.agent_address = controller.next_address()
        return controller

    def start_controller(self, *more, **options):
        self.controller = self.serve(*more, **options)
        self.api = self.controller.api
        return self

    def start_lab(self, *more):
        self.routers = self.run("lab", self.topology, "--listen", ANY_PORT, *more)
        self.lab = Client(self.routers.next_address())
        return self

    def start_agent(self, *more, controllers=None):
        self.agent = self.run("agent", "--controller", controllers or self.agent_address,
                              "--lab", self.lab.address, *more)
        return self

    def start(self, topology):
        return self.use(topology).start_lab().start_controller().start_agent()

    def delivers(self, vpn, source, target):
        """Whether a probe between two sites of a VPN, as the API showed it, arrives."""
        ids = vpn["signalled_as"]
        probe = {"vpn_id": ids["vpn_id"], "from": ids["hose_ids"][source],
                 "to": ids["hose_ids"][target]}
        return self.lab.expect(200, "POST", "/probes", probe)["delivered"]

    def await_confirmation(self):
        """After a restart, VPNs are unconfirmed until an agent has reported on them."""
        eventually(lambda: self.api.get("/summary")["unconfirmed"] == 0)

    def settle(self):
        """Waits until the ledger equals both the sum of the plans and what routers hold."""
        def is_at_rest():
            vpns = self.api.vpns()
            assert not [v["name"] for v in vpns if v["state"] in ("signalling", "deleting")]
            planned = Counter()
            for vpn in vpns:
                plans = [part["plan"] for part in [vpn, *vpn.get("islands", [])]]
                for row in [row for plan in plans for row in plan["reservations"]]:
                    planned[row["link"], row["from"]] += round(row["mbps"] * 1000)
            assert self.api.reserved() == {arc: kbps / 1000 for arc, kbps in planned.items()}
            assert self.api.reserved() == self.lab.reserved()
            return True

        eventually(is_at_rest)
        for row in self.api.get("/links")["items"]:
            assert 0 <= row["reserved_mbps"] <= row["capacity_mbps"]

    def clear(self):
        """Deletes every VPN, after which nothing may be left anywhere."""
        for vpn in self.api.vpns():
            self.api.call("DELETE", f"/vpns/{escape(vpn['name'])}")
        eventually(lambda: self.api.vpns() == [])
        assert self.api.reserved() == {}

        def routers_are_empty():
            assert self.lab.reserved() == {}
            summary = self.lab.get("/summary")
            assert {key: summary[key] for key in NOTHING} == NOTHING
            return True

        eventually(routers_are_empty)

    def close(self):
        """Returns the logs of the processes that did not stop cleanly."""
        unclean = [each for each in reversed(self.processes)
                   if each.stop() not in (0, 1, 2, -signal.SIGKILL, -signal.SIGTERM)]
        return [each.log.read_text()[-4000:] for each in unclean]


def as_stored(vpn):
    """Returns an unconfirmed VPN without `unconfirmed_since`, which a restart can change."""
    assert "unconfirmed_since" in vpn
    return {key: value for key, value in vpn.items() if key != "unconfirmed_since"}


def network(*links):
    """A topology from ("A", "B", capacity) or ("A", "B", capacity, {more fields})."""
    names = dict.fromkeys(name for link in links for name in link[:2])
    return {"name": "sketch", "nodes": [{"name": name} for name in names],
            "links": [{"name": f"{a}-{b}", "a": a, "b": b, "capacity_mbps": mbps, **dict(*more)}
                      for a, b, mbps, *more in links]}


def vpn_between(name, pes, mbps, **more):
    """A site on each PE, named after it in lower case."""
    return {"name": name, **more, "sites": [
        {"name": pe.lower(), "pe": pe, "send_mbps": mbps, "receive_mbps": mbps} for pe in pes]}
