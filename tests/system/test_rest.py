"""The REST API's answers to good and bad requests. No agent runs: VPNs are booked, and wait."""
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from stack import Api, Client, escape, network, vpn_between

LINE = network(("A", "B", 1000), ("B", "C", 1000), ("X", "Y", 1000))


@pytest.fixture
def api(stack):
    return stack.use(LINE).start_controller().api


def with_site(**fields):
    vpn = vpn_between("acme", "AC", 10)
    vpn["sites"][1].update(fields)
    return json.dumps(vpn)


def test_a_vpn_is_answered_with_its_request_its_state_and_its_plan(api, stack, postgres):
    reply = api.call("POST", "/vpns", vpn_between("acme", "AC", 300))
    assert reply.status == 201 and reply.headers["Location"] == "/api/v1/vpns/acme"
    vpn = reply.json
    assert (vpn["state"], vpn["generation"], vpn["realized_generation"]) == ("signalling", 1, 0)
    assert vpn["plan"]["cost"] == 1200 and "routes" not in vpn["plan"]
    assert api.vpn("acme") == vpn
    assert {"from": "a", "to": "c", "links": ["A-B", "B-C"]} in api.get(
        "/vpns/acme?routes=true")["plan"]["routes"]
    assert len(api.get("/vpns/acme?routes=true&from=c")["plan"]["routes"]) == 1
    assert postgres.sql("SELECT count(*), sum(kbps) FROM bookings", stack.database) == "4|1200000"


def test_a_stranger_learns_nothing_of_the_routes(api):
    assert Client(api.address, token=None).call("GET", "/healthz").status == 200
    for token in (None, "wrong"):
        for path in ("/vpns", "/links", "/topology", "/no-such-route"):
            reply = Api(api.address, token).call("GET", path)
            assert reply.status == 401 and reply.headers["WWW-Authenticate"] == "Bearer"
    assert Client(api.address, token=None).call("GET", "/%61pi/v1/vpns").status == 401


def test_a_bad_request_names_the_place_and_changes_nothing(api):
    cases = [
        (400, '{"name": ', "line 1"),
        (400, with_site(send_mbps=float("nan")), "send_mbps"),
        (422, with_site(pe="Cc"), "did you mean 'C'"),
        (422, with_site(name="a"), "'a'"),
        (422, with_site(name="nul\0byte"), "name"),
        (422, with_site(send_mbps=-1), "send_mbps"),
        (422, with_site(sendmbps=1), "did you mean 'send_mbps'"),
        (422, json.dumps(vpn_between("", "AC", 1)), "name"),
        (413, with_site(send_mbps=2 ** 63), "send_mbps"),
        (413, " " * (33 << 20), "32 MiB"),
    ]
    for status, body, words in cases:
        reply = api.call("POST", "/vpns", body)
        assert reply.status == reply.json["status"] == status, reply.json
        assert reply.headers["Content-Type"] == "application/problem+json"
        assert words in reply.json["detail"]
    assert api.vpns() == [] and api.reserved() == {}


def test_a_bad_path_or_query_is_refused(api):
    assert "nobody" in api.expect(404, "GET", "/vpns/nobody")["detail"]
    assert "did you mean 'limit'" in api.expect(422, "GET", "/vpns?limt=3")["detail"]
    api.expect(422, "GET", "/vpns?limit=1001")
    api.expect(400, "GET", "/vpns?limit=many")
    api.expect(400, "POST", "/vpns?wait=perhaps", vpn_between("acme", "AC", 1))
    api.expect(405, "PATCH", "/vpns", {})
    api.expect(404, "GET", "/vpns/%ff%00")
    assert api.vpns() == []


def test_a_vpn_that_does_not_fit_gets_its_bottlenecks(api):
    api.expect(201, "POST", "/vpns", vpn_between("first", "BC", 880))
    booked = api.reserved()
    refusal = api.expect(409, "POST", "/vpns", vpn_between("acme", "AC", 300))
    assert refusal["admitted"] is False
    assert {"link": "B-C", "from": "B", "to": "C", "needed_mbps": 300,
            "free_mbps": 120} in refusal["bottlenecks"]
    assert "site x" in api.expect(409, "POST", "/vpns", vpn_between("far", "ABX", 1))["reason"]
    assert "taken" in api.expect(409, "POST", "/vpns", vpn_between("first", "AB", 1))["detail"]
    assert api.reserved() == booked


def test_a_plan_sees_the_bookings_and_adds_none(api):
    api.expect(201, "POST", "/vpns", vpn_between("first", "AB", 600))
    booked = api.reserved()
    plans = api.expect(200, "POST", "/plans?compare=true",
                       [vpn_between(name, "AC", 300) for name in "xy"])
    assert [plan["admitted"] for plan in plans] == [True, False]
    assert plans[0]["compare"]["pipe"] == 1200
    assert api.reserved() == booked


def test_names_are_text_in_paths_pages_and_the_database(api, stack):
    names = sorted(["a/b?c#d", "50% \\ \"off\"", "'); DROP TABLE vpns; --", "{NULL,}", "東京 +"],
                   key=str.encode)
    for name in names:
        api.expect(201, "POST", "/vpns", vpn_between(name, "AB", 1))
    stack.controller.kill()
    api = stack.start_controller().api

    seen, after = [], ""
    while after is not None:
        page = api.get(f"/vpns?limit=2&after={escape(after)}")
        seen += [vpn["name"] for vpn in page["items"]]
        after = page["next"]
    assert seen == names
    assert [api.vpn(name)["name"] for name in names] == names


@pytest.mark.parametrize("clients, mbps, places", [(50, 100, 10), (64, 111, 9)])
def test_racing_requests_get_exactly_the_places_that_there_are(api, clients, mbps, places):
    def create(number):
        return api.call("POST", "/vpns", vpn_between(f"v{number}", "AC", mbps)).status

    with ThreadPoolExecutor(clients) as pool:
        statuses = list(pool.map(create, range(clients)))
    assert sorted(statuses) == [201] * places + [409] * (clients - places)
    assert set(api.reserved().values()) == {places * mbps}


def test_a_list_is_created_whole_or_not_at_all(api):
    api.expect(409, "POST", "/vpns", [vpn_between(name, "AB", 400) for name in "xyz"])
    assert api.vpns() == [] and api.reserved() == {}
    created = api.expect(201, "POST", "/vpns", [vpn_between(name, "AB", 400) for name in "yx"])
    assert [vpn["name"] for vpn in created["items"]] == ["y", "x"]


def test_a_deleted_vpn_stays_booked_until_routers_confirm(api):
    api.expect(201, "POST", "/vpns", vpn_between("acme", "AB", 5))
    for _ in range(2):
        assert api.expect(202, "DELETE", "/vpns/acme")["state"] == "deleting"
    assert set(api.reserved().values()) == {5}
    api.expect(409, "PATCH", "/vpns/acme/sites/a", {"send_mbps": 1})
