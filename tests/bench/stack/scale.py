"""Fills the whole stack with VPNs of 8 sites, and measures it. See docs/performance.md."""
import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

from load import (CLIENTS, Clients, Reader, cpu_seconds, in_parallel, megabytes, random_vpn,
                  seconds_for, show, until)
from harness import hydrant
from postgres import program
from stack import Stack, escape


class Run:
    def __init__(self, stack, count):
        self.stack = stack
        self.pes = [node["name"] for node in stack.api.get("/topology")["nodes"]]
        self.vpns = [random_vpn(f"vpn-{number}", self.pes) for number in range(count)]
        self.alone = self.one_at_a_time()

    def clients(self):
        return Clients(self.stack.api.address)

    def parts(self):
        return {"controller": self.stack.controller, "agent": self.stack.agent,
                "lab": self.stack.routers}

    def cpu(self):
        return Counter({name: cpu_seconds(part.process.pid) for name, part in self.parts().items()})

    def memory(self, when):
        show(f"MB {when}", ", ".join(f"{name} {megabytes(part):.0f}"
                                     for name, part in self.parts().items()))

    def one_at_a_time(self):
        clients, times = self.clients(), []
        for number in range(41):
            vpn = random_vpn(f"single-{number}", self.pes)
            times.append(seconds_for(clients.create, vpn))
            clients.delete(vpn)
        return statistics.median(times)

    def fill(self):
        done = []
        with Reader(self.stack.api.address, "/vpns?limit=10") as reader:
            _, cost = self.cost(lambda: done.extend(in_parallel(self.clients().create, self.vpns)),
                                len(self.vpns))
        for count in sorted({100, 1000, len(done)}):
            if count <= len(done):
                show(f"{count} VPNs to active", f"{done[count - 1]:.2f} s, "
                     f"{count / done[count - 1]:.0f} a second")
        tenth = len(done) // 10
        show("rate of the last tenth / of the first",
             f"{done[tenth - 1] / (done[-1] - done[-tenth - 1]):.2f}")
        show("each VPN costs", cost)
        show("99 % of reads meanwhile within", f"{1000 * reader.percentile(0.99):.0f} ms")
        full = self.one_at_a_time()
        show("one VPN to active, when empty and when full",
             f"{1000 * self.alone:.1f} ms, {1000 * full:.1f} ms: {full / self.alone:.2f}")
        assert self.stack.api.reserved() == self.stack.lab.reserved()
        self.memory("when full")

    def sql(self, tool, text, *options):
        server = ["-h", self.stack.folder / "data" / "postgres", "-U", "hydrant"]
        return subprocess.run([program(tool), *server, *options, "postgres"], input=text,
                              check=True, capture_output=True, text=True).stdout

    def sizes(self):
        """What grows with the number of VPNs. A sub-LSP takes a label of each router it enters."""
        api, labels = self.stack.api, Counter()
        links = {link["name"]: link for link in api.get("/topology")["links"]}
        for vpn in self.vpns:
            pes = {site["name"]: site["pe"] for site in vpn["sites"]}
            for route in api.get(f"/vpns/{vpn['name']}?routes=true")["plan"]["routes"]:
                node = pes[route["from"]]
                for link in map(links.get, route["links"]):
                    node = link["b"] if node == link["a"] else link["a"]
                    labels[node] += 1
        show("labels: held by all routers, planned for all, for the busiest",
             f"{self.stack.lab.get('/summary')['labels']}, {labels.total()}, "
             f"{max(labels.values())}")
        table, log = self.sql("psql", "SELECT pg_total_relation_size('vpns'), "
                              "wal_bytes FROM pg_stat_wal", "-XAt").split("|")
        show("kB for each VPN: its table, write-ahead log",
             f"{int(table) / len(self.vpns) / 1000:.1f}, {int(log) / len(self.vpns) / 1000:.1f}")

    def idle(self, seconds=60):
        before = self.cpu()
        time.sleep(seconds)
        show("idle, all parts and PostgreSQL",
             f"{100 * sum((self.cpu() - before).values()) / seconds:.1f} % of a core")

    def restart(self):
        stack, held = self.stack, self.stack.lab.reserved()
        probe = random_vpn("probe", self.pes)
        for name, start in (("controller", stack.start_controller), ("agent", stack.start_agent)):
            self.parts()[name].kill()
            serving = seconds_for(start)
            active = serving + seconds_for(self.clients().create, probe)
            self.clients().delete(probe)
            assert stack.lab.reserved() == held
            show(f"{name} killed: started, and a new VPN active, after",
                 f"{serving:.2f} s, {active:.2f} s")

    def cost(self, work, count):
        """The seconds that `work` takes, and a text on what each of `count` VPNs cost."""
        def messages():
            return self.stack.lab.get("/counters")["messages_received"]

        cpu, before = self.cpu(), messages()
        seconds = seconds_for(work)
        return seconds, ", ".join(
            [f"{name} {1000 * used / count:.2f} ms" for name, used in (self.cpu() - cpu).items()]
            + [f"{(messages() - before) / count:.0f} messages"])

    def restore(self):
        api, clients = self.stack.api, self.clients()
        users = {}
        for vpn in api.vpns():
            for link in {row["link"] for row in vpn["plan"]["reservations"]}:
                users.setdefault(link, set()).add(vpn["name"])
        link = max(users, key=lambda name: len(users[name]))
        moved = [vpn for vpn in self.vpns if vpn["name"] in users[link]]

        def is_vacated():
            """The ledger lets go of a VPN's old links once routers have confirmed the new."""
            return not clients.call("GET", f"/vpns?limit=1&link={escape(link)}").count(b'"name"')

        def cut():
            self.stack.lab.call("POST", f"/links/{escape(link)}/down")
            until(is_vacated, pause=0.05)
            until(lambda: b'"name"' not in clients.call("GET", "/vpns?limit=1&state=signalling"))

        with Reader(api.address, "/vpns?limit=10") as reader:
            restored, cost = self.cost(cut, len(moved))
        show("each VPN that is restored costs", cost)
        show("99 % of reads meanwhile within", f"{1000 * reader.percentile(0.99):.0f} ms")
        self.stack.settle()
        assert api.states() == {"active": len(self.vpns)}
        self.stack.lab.call("POST", f"/links/{escape(link)}/up")
        in_parallel(self.clients().delete, moved)
        created = in_parallel(self.clients().create, moved)[-1]
        show(f"the busiest link's {len(moved)} VPNs: restored, created",
             f"{restored:.2f} s, {created:.2f} s: {restored / created:.2f}")

    def large(self):
        for name, count, hubs in (("2,000 spokes and 2 hubs", 2002, 2), ("200 sites", 200, 200)):
            vpn = {"name": "large", "sites": [
                {"name": f"s{number}", "pe": self.pes[number * 7 % len(self.pes)],
                 "send_mbps": 0.1, "receive_mbps": 0.1, "role": "hub" if number < hubs else "spoke"}
                for number in range(count)]}
            clients = self.clients()
            with Reader(self.stack.api.address, "/vpns/vpn-0") as reader:
                up = seconds_for(clients.create, vpn)
                resized = seconds_for(clients.call, "PATCH", "/vpns/large/sites/s0?wait=true",
                                      {"send_mbps": 5, "receive_mbps": 5})
                assert self.stack.api.vpn("large")["state"] == "active"
                gone = seconds_for(clients.delete, vpn)
            show(f"{name}: up, resized, gone; slowest read",
                 f"{up:.1f} s, {resized:.1f} s, {gone:.1f} s; {1000 * reader.percentile(1):.0f} ms")

    def churn(self, count):
        clients = self.clients()

        def live_and_die(number):
            vpn = random_vpn(f"brief-{number}", self.pes)
            clients.create(vpn)
            clients.delete(vpn)

        for quarter in range(1, 5):
            in_parallel(live_and_die, range(count // 4))
            self.memory(f"after {quarter * count // 4} creates and deletes")

    def admit(self, count=2000):
        """Compares with pgbench, which commits copies of the rows that one admission writes."""
        self.stack.agent.stop()
        clients = self.clients()
        vpns = [random_vpn(f"waiting-{number}", self.pes) for number in range(count)]
        rate = count / in_parallel(lambda vpn: clients.call("POST", "/vpns", vpn), vpns)[-1]

        self.sql("psql", """
            CREATE SCHEMA bench; CREATE SEQUENCE bench.ids;
            CREATE TABLE bench.vpns (LIKE vpns INCLUDING ALL);
            CREATE TABLE bench.events (LIKE events INCLUDING ALL);
            CREATE TABLE bench.vpn AS SELECT * FROM vpns WHERE name = 'waiting-0';
            CREATE TABLE bench.event AS SELECT * FROM events WHERE vpn = 'waiting-0';""", "-Xq")
        report = self.sql("pgbench", """BEGIN;
            INSERT INTO bench.vpns SELECT nextval('bench.ids'), currval('bench.ids'), customer,
              state, generation, booked_lanes, booked_kbps, record, revision FROM bench.vpn;
            INSERT INTO bench.events SELECT currval('bench.ids'), at, kind, actor, message, vpn,
              customer, link FROM bench.event;
            END;""", "-n", "-M", "prepared", "-c", str(CLIENTS), "-T", "5", "-f", "-")
        baseline = float(report.split("tps = ")[1].split()[0])
        show("admitted a second with no agent, and by pgbench",
             f"{rate:.0f}, {baseline:.0f}: {rate / baseline:.2f}")


def main():
    stages = ["sizes", "idle", "restart", "restore", "large", "admit"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topology")
    parser.add_argument("--vpns", type=int, default=10_000)
    parser.add_argument("--churn", type=int, default=0, help="VPNs to create and delete when full")
    parser.add_argument("--stages", nargs="*", choices=stages, default=stages)
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        try:
            converted = hydrant("topology", "convert", arguments.topology, "--capacity", 10_000)
            run = Run(stack.start(json.loads(converted.stdout)), arguments.vpns)
            run.fill()
            if arguments.churn:
                run.churn(arguments.churn)
            for stage in arguments.stages:
                getattr(run, stage)()
        finally:
            print(*stack.close(), sep="\n", end="")


if __name__ == "__main__":
    main()
