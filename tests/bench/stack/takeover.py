"""How soon after the leader dies, or freezes, a standby has a new VPN active."""
import json
import signal
import sys
import tempfile
from pathlib import Path

from load import Clients, in_parallel, random_vpn, seconds_for, show, until
from harness import hydrant
from postgres import Postgres, url_of
from stack import ANY_PORT, Stack


def measure(stack):
    controllers = [stack.serve(agent_address=ANY_PORT) for _ in range(3)]
    stack.start_agent(controllers=",".join(each.agent_address for each in controllers))
    leader = controllers.pop(0)
    pes = [node["name"] for node in leader.api.get("/topology")["nodes"]]
    in_parallel(Clients(leader.api.address).create,
                [random_vpn(f"vpn-{number}", pes) for number in range(1000)])

    for name, end in (("killed", signal.SIGKILL), ("frozen", signal.SIGSTOP)):
        def leaders():
            return [each for each in controllers
                    if each.api.call("DELETE", "/vpns/x").status == 404]

        leader.signal(end)
        leading = seconds_for(until, leaders)
        leader = leaders()[0]
        controllers.remove(leader)
        active = leading + seconds_for(leader.api.create, random_vpn(name, pes))
        show(f"leader {name}: a standby leads, and has a VPN active, after",
             f"{leading:.1f} s, {active:.1f} s")


def main(topology):
    server = Postgres()
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        stack.storage += ["--database", url_of("postgres", server)]
        try:
            converted = hydrant("topology", "convert", topology, "--capacity", 10_000)
            measure(stack.use(json.loads(converted.stdout)).start_lab())
        finally:
            stack.close()
            server.remove()


if __name__ == "__main__":
    main(*sys.argv[1:])
