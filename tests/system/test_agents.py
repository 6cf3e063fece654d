"""Agents that are absent, cut off, frozen or doubled change nothing that they should not."""
import itertools
import signal
import socket
import time

from openapi import CheckedApi
from stack import ANY_PORT, Client, Stack, network, vpn_between
from waiting import eventually

RING = network(*[(a, b, 5000) for a, b in zip("ABCD", "BCDA")])
SECOND = ("--address", "192.0.2.77", "--name", "second")


def create_one_between_each_pair(stack: Stack) -> list[dict]:
    return [stack.api.create(vpn_between(a + b, (a, b), 10))
            for a, b in itertools.permutations("ABCD", 2)]


def count_events(stack: Stack, kind: str) -> int:
    return [event["kind"] for event in stack.api.events()].count(kind)


def test_without_an_agent_a_vpn_is_unconfirmed_everywhere(stack: Stack) -> None:
    api = CheckedApi(stack.start(RING).api.address)
    standby = stack.serve(agent_address=ANY_PORT).api
    assert "unconfirmed_since" not in api.create(vpn_between("acme", "AB", 10, customer="Acme"))
    assert api.get("/vpns?unconfirmed=true")["items"] == []
    customer = api.with_token("portal", "viewer", customer="Acme")

    stack.agent.kill()
    since = eventually(lambda: api.vpn("acme").get("unconfirmed_since"))
    eventually(lambda: standby.vpn("acme").get("unconfirmed_since") == since)
    for each in (api, standby):
        assert each.states() == {"active": 1}
        assert each.get("/summary")["unconfirmed"] == each.metric("vpns_unconfirmed") == 1
        for path in ("/vpns?unconfirmed=true", "/summary/vpns", "/links/A-B/vpns"):
            assert [vpn["unconfirmed_since"] for vpn in each.get(path)["items"]] == [since]
    assert api.get("/vpns?unconfirmed=false")["items"] == []
    assert customer.vpn("acme")["unconfirmed_since"] == since
    assert customer.events()[-1]["kind"] == "vpn.unconfirmed"
    for command in (("list", "--unconfirmed"), ("show", "acme")):
        assert f"active, unconfirmed since {since}" in api.command("vpn", *command)

    stack.start_agent()
    for each in (api, standby):
        eventually(lambda: "unconfirmed_since" not in each.vpn("acme"))
    assert count_events(stack, "vpn.confirmed") == 1


def test_an_unconfirmed_vpn_can_be_read_and_sent_back(stack: Stack) -> None:
    stack.start(RING).api.create(vpn_between("acme", "AB", 10))
    stack.agent.kill()
    eventually(lambda: "unconfirmed_since" in stack.api.vpn("acme"))
    stack.api.expect(200, "PUT", "/vpns/acme", stack.api.vpn("acme"))


def test_an_agent_that_reaches_no_router_is_given_no_vpn(stack: Stack) -> None:
    api = stack.start(RING).api
    vpns = create_one_between_each_pair(stack)
    held = stack.lab.reserved()
    with socket.socket(type=socket.SOCK_DGRAM) as nowhere:
        nowhere.bind(("127.0.0.1", 0))
        stack.run("agent", "--controller", stack.agent_address, *SECOND,
                  "--lab", f"127.0.0.1:{nowhere.getsockname()[1]}")
        eventually(lambda: api.agents().get("second", {}).get("unreached_pes") == list("ABCD"))
        assert api.metric('agent_unreached_pes{agent="second"}') == 4
        assert stack.lab.reserved() == held
        api.create(vpn_between("later", "AC", 10))
        assert api.agents()["second"]["vpns"] == 0
    assert api.states() == {"active": len(vpns) + 1}
    assert api.get("/summary")["unconfirmed"] == 0
    stack.clear()


def test_a_second_agent_with_the_same_name_is_refused_until_the_first_goes(stack: Stack) -> None:
    api = stack.start(RING).api
    api.create(vpn_between("acme", "AB", 10))
    first, before = stack.agent, api.agents()
    stack.start_agent()
    eventually(lambda: count_events(stack, "agent.refused") == 1)
    eventually(lambda: "is attached already" in stack.agent.log.read_text())
    api.command("vpn", "resize", "acme", "a", "--send", 5)
    assert api.agents() == before
    assert (count_events(stack, "agent.attached"), count_events(stack, "agent.detached")) == (1, 0)

    first.kill()
    api.command("vpn", "resize", "acme", "a", "--send", 7)
    stack.settle()
    stack.clear()


def test_a_frozen_agent_changes_nothing_after_it_wakes(stack: Stack) -> None:
    api = stack.start(RING).start_agent(*SECOND).api
    frozen = stack.agent
    eventually(lambda: len(api.agents()) == 2)
    vpns = create_one_between_each_pair(stack)
    eventually(lambda: all(agent["vpns"] > 0 for agent in api.agents().values()))

    # These orders are still on their way to the agent when it loses its VPNs.
    frozen.signal(signal.SIGSTOP)
    wakes_at = time.monotonic() + 5
    for vpn in vpns:
        api.expect(200, "PUT", f"/vpns/{vpn['name']}", vpn_between(vpn["name"], vpn["name"], 20))
    eventually(lambda: "second" not in api.agents())
    for vpn in vpns[::2]:
        api.delete(vpn["name"])
    for vpn in vpns[1::2]:
        larger = vpn_between(vpn["name"], vpn["name"], 100)
        api.expect(200, "PUT", f"/vpns/{vpn['name']}?wait=true", larger)
    stack.settle()
    held = stack.lab.reserved()
    eventually(lambda: time.monotonic() >= wakes_at)

    frozen.signal(signal.SIGCONT)
    seen = []

    def is_back_at_work() -> bool:
        seen.append(stack.lab.reserved())
        has_vpns = api.agents().get("second", {}).get("vpns", 0) > 0
        return has_vpns and api.get("/summary")["unconfirmed"] == 0

    eventually(is_back_at_work)
    assert [each for each in [*seen, stack.lab.reserved()] if each != held] == []
    assert api.orphans() == []
    assert b'counter="fenced"' in Client(api.address).get("/metrics")
    stack.clear()


def test_the_standard_profile_shows_each_head_ends_label(stack: Stack) -> None:
    stack.use(RING).start_lab().start_controller().start_agent("--profile", "standard")
    api = CheckedApi(stack.api.address)
    api.create(vpn_between("acme", "AC", 10, model="pipe"))
    labels = eventually(lambda: api.vpn("acme")["signalled_as"].get("labels"))
    assert [(row["from"], row["to"], row["pe"]) for row in labels] == [
        ("a", "c", "A"), ("c", "a", "C")]
    last_row = api.command("vpn", "show", "acme").splitlines()[-1]
    assert last_row.split() == ["c", "a", "C", str(labels[-1]["label"])]
