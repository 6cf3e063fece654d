"""Links and routers fail, and operators plan for it."""
import json

import pytest
from harness import ROOT, hydrant
from stack import network, vpn_between
from waiting import eventually

TRIANGLE = network(("A", "B", 1000, {"srlgs": ["duct"]}), ("A", "C", 1000), ("C", "B", 1000),
                   ("B", "D", 1000, {"srlgs": ["duct"]}))


def links_in_use(stack):
    return {link for link, _ in stack.lab.reserved()}


def link_states(stack):
    return {row["link"]: row["state"] for row in stack.api.get("/links")["items"]}


def switch(stack, link, state):
    assert stack.lab.call("POST", f"/links/{link}/{state}").status < 300
    eventually(lambda: link_states(stack)[link] == state)


def test_those_that_fit_move_and_the_rest_return_with_the_link(stack):
    stack.start(network(("A", "B", 300), ("A", "C", 100, {"cost": 50}), ("C", "B", 100),
                        ("A", "D", 100, {"cost": 50}), ("D", "B", 100)))
    away = {"exclude_nodes": ["C", "D"]}
    for number in range(30):
        stack.api.create(vpn_between(f"v{number}", "AB", 10, constraints=away))
        stack.api.expect(200, "PUT", f"/vpns/v{number}", vpn_between(f"v{number}", "AB", 10))
    stack.settle()
    assert links_in_use(stack) == {"A-B"}
    foreseen = stack.api.expect(200, "POST", "/what-if", {"links": ["A-B"]})
    assert (len(foreseen["rerouted"]), len(foreseen["stranded"])) == (20, 10)

    switch(stack, "A-B", "down")
    eventually(lambda: stack.api.states() == {"active": 20, "degraded": 10})
    stack.settle()
    degraded = [vpn for vpn in stack.api.vpns() if vpn["state"] == "degraded"]
    assert all(vpn["cut_off"][0]["reason"] for vpn in degraded)

    switch(stack, "A-B", "up")
    eventually(lambda: stack.api.states() == {"active": 30})
    stack.settle()
    stack.clear()


@pytest.mark.parametrize("model", ["vpn-specific", "hose-specific", "sink-tree", "pipe"])
def test_the_rest_keep_talking_when_a_site_is_cut_off(stack, model):
    stack.start(TRIANGLE)
    stack.api.create(vpn_between("acme", "ABD", 100, model=model))
    switch(stack, "B-D", "down")
    eventually(lambda: stack.api.vpn("acme")["state"] == "degraded")
    assert [cut["site"] for cut in stack.api.vpn("acme")["cut_off"]] == ["d"]
    stack.api.expect(200, "PATCH", "/vpns/acme/sites/a?wait=true", {"send_mbps": 50})
    stack.settle()
    assert stack.lab.reserved() == {("A-B", "A"): 50, ("A-B", "B"): 100}

    switch(stack, "B-D", "up")
    eventually(lambda: stack.api.vpn("acme")["state"] == "active")
    stack.settle()


def test_only_the_vpns_of_the_parallel_link_that_fails_move(stack):
    stack.start(network(("A", "B", 100, {"name": "one"}), ("A", "B", 100, {"name": "two"}),
                        ("A", "C", 500, {"cost": 9}), ("C", "B", 500, {"cost": 9})))
    for name, other in (("one", "two"), ("two", "one")):
        stack.api.create(vpn_between(name, "AB", 80, constraints={"exclude_links": [other]}))
    stack.settle()
    untouched = stack.api.vpn("two")
    switch(stack, "one", "down")
    eventually(lambda: links_in_use(stack) == {"two", "A-C", "C-B"})
    stack.settle()
    assert stack.api.vpn("two") == untouched


def test_an_idle_link_that_is_down_is_known_and_avoided(stack):
    stack.start(TRIANGLE)
    switch(stack, "A-B", "down")
    stack.controller.kill()
    assert link_states(stack.start_controller())["A-B"] == "down"
    stack.api.create(vpn_between("acme", "AB", 10))
    assert links_in_use(stack) == {"A-C", "C-B"}


def test_a_restarted_router_gets_its_state_back(stack):
    stack.start(TRIANGLE)
    stack.api.create(vpn_between("acme", "ACD", 100))
    held = stack.lab.reserved()
    for router in "BA":
        assert stack.lab.call("POST", f"/routers/{router}/restart").status < 300
        eventually(lambda: stack.lab.reserved() == held)
    stack.settle()
    stack.clear()


def test_a_router_that_refuses_is_planned_around_and_reported(stack):
    stack.use(network(("A", "B", 50), ("A", "C", 1000), ("C", "B", 1000), ("B", "D", 50)))
    stack.start_lab().use(TRIANGLE).start_controller().start_agent()
    stack.api.create(vpn_between("around", "AB", 100))
    stack.settle()
    assert links_in_use(stack) == {"A-C", "C-B"}
    assert "vpn.fault" in {event["kind"] for event in stack.api.events()}

    failed = stack.api.create(vpn_between("hopeless", "BD", 100), state="failed")
    assert "router" in failed["reason"] and failed["plan"]["reservations"] == []
    stack.settle()
    stack.clear()


def test_a_drain_moves_who_can_leave_and_names_who_cannot(stack):
    stack.start(TRIANGLE)
    stack.api.create(vpn_between("free", "AB", 100))
    stack.api.create(vpn_between("tied", "AB", 100, constraints={"exclude_nodes": ["C"]}))
    drained = stack.api.expect(200, "PUT", "/links/A-B/drain?wait=true")
    assert drained["moved"] == ["free"] and [row["vpn"] for row in drained["stuck"]] == ["tied"]
    stack.settle()
    assert link_states(stack)["A-B"] == "drained" and stack.lab.reserved()["A-B", "A"] == 100

    stack.api.expect(200, "DELETE", "/links/A-B/drain")
    assert stack.api.expect(200, "PUT", "/nodes/C/drain?wait=true")["moved"] == ["free"]
    stack.settle()
    assert links_in_use(stack) == {"A-B"}
    stack.api.expect(404, "PUT", "/links/nowhere/drain")


def test_a_new_topology_moves_vpns_or_is_refused_whole(stack):
    stack.start(TRIANGLE)
    stack.api.create(vpn_between("acme", "AB", 100))
    stack.api.create(vpn_between("spur", "BD", 100))
    before = stack.api.get("/topology")
    detour = [("C", "B", 1000), ("A", "C", 1000)]
    for links in ([*detour, ("B", "D", 99)], detour):
        assert stack.api.expect(409, "PUT", "/topology", network(*links))["vpns"] == ["spur"]
        assert stack.api.get("/topology") == before

    reply = stack.api.expect(200, "PUT", "/topology?wait=true", network(("B", "D", 100), *detour))
    assert reply["moved"] == ["acme"]
    stack.settle()
    assert set(link_states(stack)) == links_in_use(stack) == {"A-C", "C-B", "B-D"}
    stack.clear()


def test_what_if_books_nothing_and_ranks_every_single_failure(stack):
    api = stack.use(TRIANGLE).start_controller().api
    api.expect(201, "POST", "/vpns", [vpn_between("near", "AB", 10), vpn_between("far", "AD", 10)])
    before = api.vpns(), api.get("/links")
    duct = api.expect(200, "POST", "/what-if", {"srlgs": ["duct"]})
    assert (duct["rerouted"], duct["stranded"]) == (["near"], ["far"])
    assert {row["link"] for row in duct["fullest"]} == {"A-C", "C-B"}

    failures = api.expect(200, "POST", "/what-if", {})["failures"]
    assert len(failures) == 4 + 4 + 1
    assert [len(each["stranded"]) for each in failures] == [2, 2, 1, 1, 1, 0, 0, 0, 0]
    api.expect(422, "POST", "/what-if", {"links": ["nowhere"]})
    assert (api.vpns(), api.get("/links")) == before


def test_what_if_works_on_files():
    files = ROOT / "examples" / "backbone.json", ROOT / "examples" / "vpn.json"
    vpn = json.loads(files[1].read_text())
    result = hydrant("what-if", *files, "--node", vpn["sites"][0]["pe"], "--json")
    assert json.loads(result.stdout)["stranded"] == [vpn["name"]]
    assert "single failures touch no VPN" in hydrant("what-if", *files).stdout
    assert hydrant("what-if", *files, "--link", "nowhere").returncode == 2
