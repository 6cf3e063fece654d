"""A PE falls silent. The other sites are served throughout, and nothing is left when it ends."""
import itertools
from collections.abc import Callable

from openapi import CheckedApi
from stack import Stack, network, vpn_between
from waiting import eventually

MODELS = ["vpn-specific", "hose-specific", "sink-tree", "pipe"]
TRIANGLE = [("A", "B", 5000), ("B", "C", 5000), ("C", "A", 5000)]
# Both D and E stop. D returns, and E is removed from the topology.
WITHOUT_E = network(*TRIANGLE, ("C", "D", 5000))
BACKBONE = network(*TRIANGLE, ("C", "D", 5000), ("C", "E", 5000))
FATES = {"healed": "ABD", "edited": "ABD", "forced": "ABD", "written-off": "ABE"}


def named(fate: str) -> list[str]:
    return [f"{fate}-{model}" for model in MODELS]


def test_the_other_sites_are_served_throughout(stack: Stack) -> None:
    """It is one long test, because neighbours take half a minute to notice a stopped router."""
    api = stack.api = CheckedApi(stack.start(BACKBONE).api.address)
    vpns = {}
    for (fate, pes), model in itertools.product(FATES.items(), MODELS):
        name = f"{fate}-{model}"
        vpns[name] = api.create(vpn_between(name, pes, 10, model=model, customer="Acme"))
    api.create(vpn_between("alone", "E", 10))
    customer = api.with_token("portal", "operator", customer="Acme")
    operator = api.with_token("noc", "operator")
    lost_probes = []

    def while_probing(check: Callable[[], object]) -> None:
        def probe_and_check() -> object:
            for name in named("healed") + named("edited"):
                for source, target in ("ab", "ba"):
                    if not stack.delivers(vpns[name], source, target):
                        lost_probes.append((name, source, target))
            return check()

        eventually(probe_and_check, 90)
        assert lost_probes == []

    def cut_off(name: str) -> list[str]:
        return [each["site"] for each in api.vpn(name).get("cut_off", [])]

    def are_all(state: str, names: list[str]) -> bool:
        assert {name: api.vpn(name)["state"] for name in names} == dict.fromkeys(names, state)
        return True

    for router in "DE":
        stack.lab.expect(200, "POST", f"/routers/{router}/stop")
    while_probing(lambda: all(cut_off(name) in (["d"], ["e"]) for name in vpns))
    while_probing(lambda: are_all("degraded", list(vpns)))
    assert [agent["unreached_pes"] for agent in api.agents().values()] == [["D", "E"]]
    assert "D, E" in api.command("agents")
    shown = customer.vpn("healed-pipe")
    assert shown["reason"] == "the network cannot serve this site for now"
    assert "pending_pes" not in shown

    for name in named("edited"):
        api.command("vpn", "resize", name, "a", "--send", 20)
        edited = api.expect(200, "DELETE", f"/vpns/{name}/sites/d?wait=true")
        assert (edited["state"], edited["pending_pes"]) == ("active", ["D"])
    assert "yet to confirm: D" in api.command("vpn", "show", "edited-pipe")

    doomed = named("forced") + named("written-off")
    for name in doomed + ["alone"]:
        api.expect(202, "DELETE", f"/vpns/{name}")

    def have_released_the_living_links() -> bool:
        """Only what the silent PEs send to A and B may still be booked."""
        for link in BACKBONE["links"]:
            for vpn in api.get(f"/links/{link['name']}/vpns")["items"]:
                arcs = {row["from"] + row["to"] for row in vpn["reservations"]}
                assert vpn["name"] not in doomed or arcs <= {"DC", "EC", "CA", "CB"}, vpn
        return all(api.vpn(name).get("unconfirmed_since") for name in doomed)

    while_probing(have_released_the_living_links)
    assert are_all("deleting", doomed + ["alone"])

    api.expect(200, "PUT", "/topology", WITHOUT_E)
    while_probing(lambda: not any(vpn["name"] in named("written-off") + ["alone"]
                                  for vpn in api.vpns()))

    for client in (operator, customer):
        client.expect(403, "DELETE", "/vpns/forced-pipe?force=true")
    for name in named("forced"):
        assert api.command("vpn", "delete", name, "--force") == (
            f"{name} is gone; `hydrant orphan list` shows what routers may still hold\n")
    forced_ids = sorted(vpns[name]["signalled_as"]["vpn_id"] for name in named("forced"))
    assert [orphan["vpn_id"] for orphan in api.orphans()] == forced_ids
    for vpn_id in forced_ids:
        assert operator.expect(202, "DELETE", f"/orphans/{vpn_id}")["removing"]

    stack.lab.expect(200, "PUT", "/topology", WITHOUT_E)
    stack.lab.expect(200, "POST", "/routers/D/restart")
    while_probing(lambda: api.states() == {"active": 8} and api.orphans() == [])
    while_probing(lambda: not any("pending_pes" in vpn for vpn in api.vpns()))
    stack.settle()
    for name in named("healed"):
        assert stack.delivers(vpns[name], "a", "d") and stack.delivers(vpns[name], "d", "b")
    stack.clear()
