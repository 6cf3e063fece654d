"""What integrators rely on: versions, retries, filters, other formats, events and totals."""
import csv
import io
import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client.parser import text_string_to_metric_families

from event_stream import EventStream
from harness import ROOT
from openapi import CheckedApi
from stack import Client, as_stored, network, vpn_between
from waiting import eventually

LINE = network(("A", "B", 1000), ("B", "C", 1000), ("C", "D", 1000))
BACKBONE = ROOT / "examples/backbone.json"


def start(stack, topology, *more):
    return CheckedApi(stack.use(topology).start_controller(*more).api.address)


@pytest.fixture
def api(stack):
    return start(stack, LINE)


def create(api, *vpns):
    return api.expect(201, "POST", "/vpns", list(vpns))["items"]


def names(page):
    return [item["name"] for item in page["items"]]


def rows_of(api, path):
    body = api.get(path)
    assert body.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(body.decode("utf-8-sig"))))


def test_of_those_who_read_one_version_only_one_changes_it(api):
    tag = api.call("POST", "/vpns", vpn_between("acme", "AB", 1)).headers["ETag"]

    def resize(mbps):
        hose = {"send_mbps": mbps}
        return api.call("PATCH", "/vpns/acme/sites/a", hose, {"If-Match": tag}).status

    with ThreadPoolExecutor(8) as pool:
        assert Counter(pool.map(resize, range(2, 10))) == {200: 1, 412: 7}
    api.expect(412, "DELETE", "/vpns/acme", headers={"If-Match": tag})
    read = api.call("GET", "/vpns/acme")
    for tags in (f"{tag}, W/{read.headers['ETag']}", "*"):
        assert api.expect(200, "PUT", "/vpns/acme", read.json, {"If-Match": tags}) == read.json


def test_a_retried_create_books_once_even_across_a_restart(api, stack):
    key, vpn = {"Idempotency-Key": "order-1"}, vpn_between("acme", "AB", 600)
    api.expect(409, "POST", "/vpns", vpn_between("acme", "AB", 2000), key)
    with ThreadPoolExecutor(8) as pool:
        first, *others = pool.map(lambda _: api.expect(201, "POST", "/vpns", vpn, key), range(8))
    assert others == [first] * 7

    stack.controller.kill()
    api = start(stack, LINE)
    assert as_stored(api.expect(201, "POST", "/vpns", vpn, key)) == as_stored(first)
    assert set(api.reserved().values()) == {600}
    api.expect(422, "POST", "/vpns", vpn_between("other", "AB", 1), key)
    api.with_token("colleague", "operator").expect(409, "POST", "/vpns", vpn, key)


def test_filters_combine_and_page(api):
    create(api, vpn_between("a", "AB", 1, customer="Ärzte"), vpn_between("b", "AC", 2),
           vpn_between("c", "BD", 3, customer="Ärzte"), vpn_between("d", "CD", 4))
    api.expect(202, "DELETE", "/vpns/d")
    for query, wanted in [("state=deleting", "d"), ("pe=B", "ac"), ("link=B-C", "bc"),
                          ("customer=%C3%84rzte", "ac"), ("search=%C3%A4RZ", "ac"),
                          ("link=C-D&state=signalling", "c"), ("customer=nobody", "")]:
        assert names(api.get(f"/vpns?{query}")) == list(wanted), query
        assert names(api.get(f"/summary/vpns?{query}")) == list(wanted), query

    page = api.get("/summary/vpns?pe=B&limit=1")
    assert (names(page), page["next"], page["total"]) == (["a"], "a", 2)
    assert api.get("/summary/vpns?pe=B&limit=1&after=a")["next"] is None
    for query in ("state=up", "pe=Z", "link=B-Z", "pe=A&pe=B"):
        api.expect(422, "GET", f"/vpns?{query}")

    on_link = api.get("/links/B-C/vpns")["items"]
    assert [(vpn["name"], [row["mbps"] for row in vpn["reservations"]]) for vpn in on_link] == [
        ("b", [2, 2]), ("c", [3, 3])]
    api.expect(404, "GET", "/links/B-Z/vpns")


@pytest.mark.parametrize("model", ["vpn-specific", "hose-specific", "sink-tree", "pipe"])
def test_the_hoses_on_a_link_add_up_to_its_reservation(stack, model):
    api = start(stack, BACKBONE)
    vpn = json.loads((ROOT / "examples/vpn.json").read_text())
    for site in vpn["sites"][3:]:
        site["role"] = "spoke"
    reservations = create(api, {**vpn, "model": model})[0]["plan"]["reservations"]
    explained = [row for link in {row["link"] for row in reservations}
                 for row in api.get(f"/vpns/acme/links/{link}")["items"]]
    assert len(explained) == len(reservations)
    for row in explained:
        held = sum(min(sum(hose["mbps"] for hose in group[side])
                       for side in ("senders", "receivers")) for group in row["groups"])
        assert held == row["mbps"] == sum(group["mbps"] for group in row["groups"])


def test_the_summary_sets_what_is_held_against_pipes_and_follows_a_change(api):
    create(api, vpn_between("acme", "ABC", 100))
    summary = api.get("/summary")
    assert (summary["vpns"], summary["states"]["signalling"], summary["agents"]) == (1, 1, 0)
    assert summary["saving"] == {"held_mbps": 400, "pipe_mbps": 800, "held_cost": 400,
                                 "pipe_cost": 800, "pending": 0}
    api.expect(200, "DELETE", "/vpns/acme/sites/c")
    assert api.get("/summary")["saving"]["pipe_mbps"] == 200


def test_exports_add_up_and_hold_no_formula(api):
    texts = ['=HYPERLINK("x")', "+1", "-1", "@a", "a;=1", 'plain, "quoted" Zürich']
    create(api, *[vpn_between(text, "AC", 0.5, customer=text) for text in texts])
    sites = rows_of(api, "/export/vpns.csv")
    assert {row["vpn"] for row in sites} == {row["customer"] for row in sites} == {
        *["'" + text for text in texts[:4]], "a;'=1", texts[5]}
    assert len(sites) == 12 and len(rows_of(api, "/export/vpns.csv?search=plain")) == 2

    booked = Counter()
    for row in rows_of(api, "/export/reservations.csv"):
        booked[row["link"], row["from"]] += float(row["mbps"])
    assert booked == api.reserved()


def test_a_csv_is_taken_and_an_export_reads_back(api):
    sites = "site;PE;send_mbps;receive_mbps\r\nhq;A;1,5;2\r\nshop;B;3;4\r\n".encode("utf-16")
    api.expect(422, "POST", "/vpns", sites)
    vpn = api.expect(201, "POST", "/vpns?name=acme", sites)
    assert [site["send_mbps"] for site in vpn["sites"]] == [1.5, 3]
    plan = api.expect(200, "POST", "/plans?request=true", api.get("/export/vpns.csv"))
    assert plan["request"]["sites"] == vpn["sites"]


def test_l3sm_goes_in_and_comes_back_in_both_encodings(stack):
    api = start(stack, BACKBONE)
    vpn = api.expect(201, "POST", "/vpns?site_pe=records=Oslo",
                     (ROOT / "examples/l3sm.json").read_bytes())
    assert (vpn["name"], vpn["sites"][0]["pe"]) == ("clinics", "Oslo")
    for encoding in ("json", "xml"):
        media_type = f"application/yang-data+{encoding}"
        reply = api.call("GET", "/vpns/clinics/l3sm", headers={"Accept": media_type})
        assert reply.headers["Content-Type"] == media_type
        assert api.get(f"/vpns/clinics/l3sm?format={encoding}") == reply.json
        assert api.expect(200, "PUT", "/vpns/clinics", reply.json)["generation"] == 1

    order = api.get("/vpns/clinics/l3sm")
    order["ietf-l3vpn-svc:l3vpn-svc"]["sites"]["site"][0]["maximum-routes"] = {"address-family": 1}
    assert "maximum-routes" in str(api.expect(200, "PUT", "/vpns/clinics", order)["notes"])


def test_events_page_in_both_orders_and_say_who_did_it(api):
    create(api.with_token("oss", "operator"), *[vpn_between(name, "AB", 1) for name in "xyz"])
    api.expect(200, "PUT", "/links/C-D/drain")
    every = api.events()
    for order, wanted in (("oldest", every), ("newest", every[::-1])):
        page = api.get(f"/events?order={order}&limit=4")
        rest = api.get(f"/events?order={order}&after={page['next']}")
        assert page["items"] + rest["items"] == wanted and rest["next"] is None
    assert [(e["kind"], e["actor"]) for e in api.get("/events?vpn=y")["items"]] == [
        ("vpn.created", "oss")]
    assert api.get("/events?link=C-D")["items"] == api.get("/events?kind=link.")["items"] == [
        every[-1]]


def test_a_stream_starts_now_and_resumes_after_a_restart(api, stack):
    create(api, vpn_between("before", "AB", 1))
    stream = EventStream(api)
    create(api, vpn_between("seen", "AB", 1))
    seen = stream.next()
    assert seen["vpn"] == "seen"
    assert stack.controller.stop() == 0 and stream.next() is None

    api = start(stack, LINE)
    missed = [f"v{number}" for number in range(600)]
    create(api, *[vpn_between(name, "A", 1) for name in missed])
    stream = EventStream(api, after=seen["id"])
    assert [stream.next()["vpn"] for _ in missed] == missed
    assert EventStream(api, after="soon").response.status == 400


def test_a_stream_says_when_events_are_no_longer_kept(stack):
    api = start(stack, LINE)
    create(api, *[vpn_between(name, "AB", 1) for name in "vwxyz"])
    stack.controller.stop()
    api = start(stack, LINE, "--keep-events", 2)
    eventually(lambda: len(api.events()) == 2)
    stream = EventStream(api, after=1)
    assert [stream.next(), stream.next(), stream.next()] == ["gap", *api.events()]
    assert EventStream(api, after=1000).next() == "gap"


def test_metrics_follow_the_controller(stack):
    odd = 'A "to" \\B'
    api = stack.start(network(("A", "B", 1000, {"name": odd}))).api
    api.create(vpn_between("acme", "AB", 600))
    api.expect(409, "POST", "/vpns", vpn_between("late", "AB", 600))

    def metric(name, **labels):
        text = Client(api.address).get("/metrics").decode()
        return sum(sample.value for family in text_string_to_metric_families(text)
                   for sample in family.samples
                   if sample.name == f"hydrant_{name}" and labels.items() <= sample.labels.items())

    assert metric("vpns", state="active") == metric("vpns") == 1
    assert metric("link_reserved_mbps", link=odd, to="B") == 600
    assert metric("refusals_total", obstacle="capacity") == 1
    assert metric("planning_seconds_count", operation="create") == 2
    assert metric("signalling_seconds_count") == metric("events_total", kind="vpn.active") == 1
    assert metric("http_requests_total", route="/vpns", status="409") == 1
    assert metric("agents") == metric("agent_vpns") == metric("leading") == 1
    eventually(lambda: metric("rsvp_total", counter="messages_sent") > 0)


def test_a_standby_is_alive_but_not_ready(api, stack):
    standby = Client(stack.serve(agent_address="127.0.0.1:0").api.address, token=None)
    assert Client(api.address, token=None).call("GET", "/readyz").status == 200
    assert [standby.call("GET", path).status for path in ("/healthz", "/readyz")] == [200, 503]
    stack.controller.stop()
    eventually(lambda: standby.call("GET", "/readyz").status == 200)
