"""No change undoes another, or takes away what it did not mention."""
import hashlib
import hmac
import json
from pathlib import Path
from typing import Any

import pytest
from harness import hydrant
from openapi import CheckedApi
from postgres import Postgres
from stack import ANY_PORT, TOKEN, Api, Stack, network, vpn_between
from waiting import eventually

Json = dict[str, Any]

PAIR = network(("A", "B", 1000))
SITE_A = "/vpns/acme/sites/a"


def dynamic_acme(mbps: float, **more: Any) -> Json:
    vpn = vpn_between("acme", "AB", mbps, **more)
    for site in vpn["sites"]:
        site["dynamic"] = {"max_send_mbps": 900, "max_receive_mbps": 900}
    return vpn


def etag(api: Api, path: str = "/vpns/acme") -> str:
    return api.call("GET", path).headers["ETag"]


def report(api: Api, mbps: float, **more: str) -> float:
    """Returns the send hose that the sample leaves."""
    sample = {"send_mbps": mbps, "receive_mbps": 0, **more}
    return api.expect(200, "POST", f"{SITE_A}/usage?wait=true", sample)["send_mbps"]


def key_of(api: Api, site: str = "a") -> str:
    return api.get(f"/vpns/acme/sites/{site}/key")["key"]


def write_key(api: Api, path: Path) -> Path:
    path.write_text(json.dumps(api.get(f"{SITE_A}/key")))
    return path


def restart(stack: Stack, *options: object) -> Api:
    stack.controller.kill()
    return stack.start_controller(*options).api


@pytest.fixture
def overbooked(stack: Stack) -> Stack:
    """The routers have 500 Mbit/s where the controller believes in 1000."""
    stack.use(network(("A", "B", 500))).start_lab()
    stack.use(PAIR).start_controller().start_agent().api.create(dynamic_acme(100))
    return stack


def test_the_etag_of_a_change_that_was_rolled_back_is_not_given_out_again(
        overbooked: Stack) -> None:
    api = overbooked.api
    stale = api.call("PUT", "/vpns/acme", dynamic_acme(800)).headers["ETag"]
    eventually(lambda: api.vpn("acme")["state"] == "active")
    assert api.vpn("acme")["sites"][0]["send_mbps"] == 100

    api = restart(overbooked)
    api.expect(200, "PATCH", f"{SITE_A}?wait=true", {"send_mbps": 200})
    api.expect(412, "PUT", "/vpns/acme", dynamic_acme(300), {"If-Match": stale})
    assert api.vpn("acme")["sites"][0]["send_mbps"] == 200


def test_an_etag_is_not_given_out_again_after_a_restore(stack: Stack, tmp_path: Path) -> None:
    stack.use(PAIR).start_controller().api.expect(201, "POST", "/vpns", dynamic_acme(100))
    assert hydrant("backup", tmp_path / "old", *stack.storage).returncode == 0
    stale = stack.api.call("PATCH", SITE_A, {"send_mbps": 200}).headers["ETag"]
    stack.controller.stop()
    assert hydrant("restore", tmp_path / "old", "--force", *stack.storage).returncode == 0

    api = stack.start_controller().api
    api.expect(200, "PATCH", SITE_A, {"send_mbps": 300})
    api.expect(412, "PATCH", SITE_A, {"send_mbps": 400}, {"If-Match": stale})


def test_the_reason_of_a_failed_change_lasts_until_the_next_order(overbooked: Stack) -> None:
    api = overbooked.api
    reason = api.expect(200, "PUT", "/vpns/acme?wait=true", dynamic_acme(800))["reason"]
    assert report(api, 200) > 200
    assert api.vpn("acme")["reason"] == reason
    assert "reason" not in api.expect(200, "PATCH", f"{SITE_A}?wait=true", {"send_mbps": 150})


@pytest.mark.parametrize("export", [
    "/vpns/acme/l3sm?format=json", "/vpns/acme/l3sm?format=xml", "/export/vpns.csv"])
def test_an_export_that_is_sent_back_changes_nothing(stack: Stack, export: str) -> None:
    stack.use(network(("A", "-B", 1000))).start_controller()
    api = CheckedApi(stack.api.address)
    names = ["+47 shop", "'+47 shop", "a;=1", " padded ", "'t Hoekje"]
    sites = [{"name": name, "pe": "-B", "send_mbps": 1.234, "receive_mbps": 5, "role": "spoke"}
             for name in names]
    vpn = dynamic_acme(10, model="pipe", customer="@Acme ", constraints={"max_delay_ms": 30})
    vpn["sites"][1:] = sites
    created = api.expect(201, "POST", "/vpns", vpn)
    before = etag(api)

    replaced = api.expect(200, "PUT", "/vpns/acme", api.get(export), {"If-Match": before})
    assert "kept the constraints" in replaced.pop("notes")
    assert replaced == created
    assert etag(api) == etag(api, "/vpns/acme/l3sm") == before


def test_a_put_without_a_customer_leaves_the_vpn_with_its_customer(stack: Stack) -> None:
    admin = CheckedApi(stack.use(PAIR).start_controller().api.address)
    portal = admin.with_token("portal", "operator", customer="Acme")
    portal.expect(201, "POST", "/vpns", vpn_between("acme", "AB", 10))
    changed = admin.expect(200, "PUT", "/vpns/acme", vpn_between("acme", "AB", 20))
    assert changed["notes"] == ["kept the customer 'Acme'"]
    assert portal.vpn("acme")["sites"][0]["send_mbps"] == 20

    admin.expect(200, "PUT", "/vpns/acme", vpn_between("acme", "AB", 20, customer=""))
    portal.expect(404, "GET", "/vpns/acme")


def test_an_old_sample_is_ignored_after_a_restart(stack: Stack) -> None:
    stack.start(PAIR).api.create(dynamic_acme(10))
    report(stack.api, 5, time="2020-01-01T00:00:00Z")
    raised = report(stack.api, 600, time="2020-01-01T00:05:00Z")
    assert raised > 600

    api = restart(stack)
    for time in ("2020-01-01T00:00:00Z", "2020-01-01T00:05:00Z"):
        assert report(api, 5, time=time) == raised
    assert api.get(f"{SITE_A}/usage")["items"] == []
    assert 100 < report(api, 100, time="2020-01-01T00:10:00Z") < 130


def test_the_hose_of_a_ce_that_dies_returns_to_its_contract(stack: Stack, tmp_path: Path) -> None:
    stack.use(PAIR).start_lab("--ce-listen", ANY_PORT)
    pe = stack.routers.next_address()
    api = stack.start_controller().start_agent().api
    api.create(dynamic_acme(10))
    key_file = write_key(api, tmp_path / "a.key")
    assert hydrant("ce", key_file, "--pe", pe, "--interval", 0.1, input="500 0\n").returncode == 0
    assert api.get(f"{SITE_A}/usage")["hose"]["send_mbps"] > 500

    api = restart(stack, "--hose-timeout", 1)
    eventually(lambda: api.get(f"{SITE_A}/usage")["hose"]["send_mbps"] == 10)
    stack.settle()
    (event,) = api.get("/events?kind=vpn.hose_timed_out")["items"]
    assert "site 'a'" in event["message"]


def test_a_site_gets_a_new_key_with_a_new_customer_and_when_it_joins_again(stack: Stack) -> None:
    api = stack.start(PAIR).api
    api.create(dynamic_acme(10, customer="Acme"))
    keys = [key_of(api)]
    api.expect(200, "PATCH", f"{SITE_A}?wait=true", {"send_mbps": 20})
    assert key_of(api) == keys[0]
    for customer in ("Rival", "Acme"):
        api.expect(200, "PUT", "/vpns/acme?wait=true", dynamic_acme(10, customer=customer))
        keys.append(key_of(api))

    of_b = key_of(api, "b")
    api.expect(200, "DELETE", f"{SITE_A}?wait=true")
    again = api.expect(200, "PUT", f"{SITE_A}?wait=true", dynamic_acme(10)["sites"][0])
    assert again["signalled_as"]["hose_ids"]["a"] == 1
    keys.append(key_of(api))
    assert len(set(keys)) == 4

    api = restart(stack)
    assert (key_of(api), key_of(api, "b")) == (keys[-1], of_b)


def test_a_replaced_key_is_refused_and_the_new_one_works(stack: Stack, tmp_path: Path) -> None:
    stack.use(PAIR).start_lab("--ce-listen", ANY_PORT)
    pe = stack.routers.next_address()
    admin = CheckedApi(stack.start_controller().start_agent().api.address)
    portal = admin.with_token("portal", "operator", customer="Acme")
    portal.create(dynamic_acme(10))
    old = write_key(portal, tmp_path / "old.key")
    untouched = admin.vpn("acme"), etag(admin), key_of(admin, "b")

    portal.expect(404, "POST", "/vpns/acme/sites/z/key")
    assert portal.expect(200, "POST", f"{SITE_A}/key") == portal.get(f"{SITE_A}/key")
    assert (admin.vpn("acme"), etag(admin), key_of(admin, "b")) == untouched
    assert portal.events()[-1]["kind"] == "vpn.key_replaced"
    new = write_key(portal, tmp_path / "new.key")
    assert "is not the key" in hydrant("ce", old, "--pe", pe, input="50 0\n").stderr
    assert hydrant("ce", new, "--pe", pe, "--interval", 0.1, input="50 0\n").returncode == 0


def test_a_key_of_the_first_release_stays_valid(stack: Stack, postgres: Postgres) -> None:
    postgres.sql((Path(__file__).parent / "dumps/0.1.0.sql").read_text(), stack.database)
    api = stack.start_controller().api
    api.expect(200, "PATCH", "/vpns/dynamic/sites/a", {"send_mbps": 6})
    file = api.get("/vpns/dynamic/sites/a/key")
    label = f"site key {file['vpn_id']} {file['hose_id']} a"
    assert file["key"] == hmac.new(TOKEN.encode(), label.encode(), hashlib.sha256).hexdigest()
    assert api.expect(200, "POST", "/vpns/dynamic/sites/a/key")["key"] != file["key"]
