"""A VPN's state and reason are true in every view, also when they cannot be stored."""
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from openapi import CheckedApi
from postgres import Postgres, url_of
from stack import Stack, network, vpn_between
from waiting import eventually

NewServer = Callable[..., Postgres]

TRIANGLE = network(("A", "B", 1000), ("B", "C", 1000), ("C", "A", 1000))
LINE = network(*[(a, b, 1000) for a, b in zip("ABCD", "BCDE")])


def start_with_a_vpn(stack: Stack, server: Postgres) -> CheckedApi:
    """Returns the client of the VPN's customer."""
    stack.storage += ["--database", url_of("postgres", server)]
    stack.api = CheckedApi(stack.start(TRIANGLE).api.address)
    stack.api.create(vpn_between("acme", "AB", 10, customer="Acme"))
    return stack.api.with_token("portal", "viewer", customer="Acme")


def fail_its_link_and_see_it_everywhere(stack: Stack, customer: CheckedApi) -> None:
    api = stack.api
    stack.lab.expect(200, "POST", "/links/A-B/down")
    eventually(lambda: {row["state"] for row in api.get("/links")["items"]
                        if row["link"] == "A-B"} == {"down"})
    assert api.metric('link_up{from="A",link="A-B",to="B"}') == 0
    eventually(lambda: api.states() == {"degraded": 1})
    assert "link A-B" in api.vpn("acme")["reason"]
    assert customer.vpn("acme")["reason"] == "the network cannot serve every site for now"
    assert api.get("/summary")["states"]["degraded"] == api.metric('vpns{state="degraded"}') == 1
    assert api.get("/vpns?state=active")["items"] == []
    for path in ("/summary/vpns?state=degraded", "/links/A-B/vpns"):
        assert [vpn["state"] for vpn in api.get(path)["items"]] == ["degraded"]
    assert b'"degraded"' in api.get("/export/vpns.csv")


def expect_it_to_move(stack: Stack) -> None:
    eventually(lambda: stack.api.vpn("acme")["state"] == "active")
    stack.settle()
    assert {link for link, _ in stack.lab.reserved()} == {"B-C", "C-A"}


def test_a_failure_shows_while_a_commit_hangs(
        private_stack: Stack, own_postgres: NewServer) -> None:
    server = own_postgres()
    customer = start_with_a_vpn(private_stack, server)
    server.sql("ALTER SYSTEM SET synchronous_standby_names = 'away'; SELECT pg_reload_conf()")
    eventually(lambda: server.sql("SHOW synchronous_standby_names") == "away")

    with ThreadPoolExecutor() as background:
        background.submit(private_stack.api.call, "POST", "/tokens",
                          {"name": "hung", "role": "viewer"})
        try:
            eventually(lambda: server.sql(
                "SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'"))
            fail_its_link_and_see_it_everywhere(private_stack, customer)
        finally:
            server.sql("ALTER SYSTEM RESET synchronous_standby_names; SELECT pg_reload_conf()")
    expect_it_to_move(private_stack)


def test_a_failure_shows_while_the_database_is_away(
        private_stack: Stack, own_postgres: NewServer) -> None:
    server = own_postgres()
    customer = start_with_a_vpn(private_stack, server)
    server.crash()
    eventually(lambda: "unconfirmed_since" in private_stack.api.vpn("acme"))
    fail_its_link_and_see_it_everywhere(private_stack, customer)
    server.start()
    expect_it_to_move(private_stack)


def test_an_island_is_shown_with_what_it_holds(stack: Stack) -> None:
    api = CheckedApi(stack.start(LINE).api.address)
    api.create(vpn_between("acme", "ABCDE", 10, customer="Acme"))
    stack.lab.expect(200, "POST", "/links/C-D/down")
    eventually(lambda: api.vpn("acme")["state"] == "degraded")
    stack.settle()

    vpn = api.vpn("acme")
    (island,) = vpn["islands"]
    assert island["sites"] == [each["site"] for each in vpn["cut_off"]] == ["d", "e"]
    assert {row["link"] for row in island["plan"]["reservations"]} == {"D-E"}
    assert {row["link"] for row in vpn["plan"]["reservations"]} == {"A-B", "B-C"}
    assert [each["name"] for each in api.get("/links/D-E/vpns")["items"]] == ["acme"]
    explained = api.get("/vpns/acme/links/D-E")["items"]
    assert sorted(row["groups"][0]["senders"][0]["site"] for row in explained) == ["d", "e"]
    assert api.get("/summary/vpns")["items"][0]["reserved_mbps"] == 60

    customer = api.with_token("portal", "viewer", customer="Acme")
    assert customer.vpn("acme")["islands"] == [{"sites": ["d", "e"]}]
    assert "island of d, e" in api.command("vpn", "show", "acme")
    trace = api.command("vpn", "trace", "acme", "d", "e", "--lab", stack.lab.address)
    assert "delivered along the plan" in trace


def test_a_drain_that_a_vpn_cannot_leave_is_named_only_to_the_operator(stack: Stack) -> None:
    api = CheckedApi(stack.start(LINE).api.address)
    api.create(vpn_between("acme", "AB", 10, customer="Acme"))
    api.expect(200, "PUT", "/links/A-B/drain")
    assert "cannot leave link A-B" in api.vpn("acme")["reason"]
    assert "reason" not in api.with_token("portal", "viewer", customer="Acme").vpn("acme")
    assert "acme is active" in api.command("vpn", "resize", "acme", "a", "--send", 5)


def test_a_deleting_vpn_that_has_lost_its_last_site_is_shown_in_every_view(stack: Stack) -> None:
    api = CheckedApi(stack.start(LINE).api.address)
    api.create(vpn_between("acme", "DE", 10))
    stack.agent.kill()
    api.expect(202, "DELETE", "/vpns/acme")
    smaller = network(("A", "B", 1000), ("B", "C", 1000))
    api.expect(200, "PUT", "/topology", smaller)
    eventually(lambda: api.vpn("acme")["sites"] == [])

    assert api.get("/vpns?routes=true")["items"][0]["plan"]["routes"] == []
    assert api.get("/summary")["states"]["deleting"] == 1
    assert api.get("/summary/vpns")["items"][0]["sites"] == 0
    assert api.get("/vpns/acme/links/A-B")["items"] == []
    assert api.get("/export/vpns.csv").count(b"\n") == 1
    assert b"acme" in api.get("/vpns/acme/l3sm?format=xml")
    assert api.expect(200, "POST", "/what-if", {"links": ["A-B"]})["stranded"] == []
    for command in (("list",), ("show", "acme", "--routes")):
        assert "deleting" in api.command("vpn", *command)
