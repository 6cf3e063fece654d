"""Packets through the real stack: hydrant vpn trace and play, and the lab's routes for them."""
import json
import os

import pytest
from harness import ROOT, hydrant
from stack import TOKEN, network, vpn_between

MODELS = ["vpn-specific", "hose-specific", "sink-tree", "pipe"]
BUNDLE = {"components": [{"id": 7, "capacity_mbps": 1000}]}
TRIANGLE = network(("A", "B", 1000), ("B", "C", 1000, BUNDLE), ("C", "A", 1000, {"cost": 5}))


def vpn(stack, *arguments, **options):
    return hydrant("vpn", *arguments, "--server", stack.api.address, "--lab", stack.lab.address,
                   env={**os.environ, "HYDRANT_TOKEN": TOKEN}, **options)


def test_a_trace_follows_the_plan_before_and_after_a_drain(stack):
    stack.start(TRIANGLE)
    for model in MODELS:
        stack.api.create(vpn_between(model, "AC", 10, model=model))

    def links_of(model):
        done = vpn(stack, "trace", model, "a", "c", "--json")
        trace = json.loads(done.stdout)
        assert done.returncode == 0 and trace["delivered"] and trace["as_planned"], done
        assert all(hop["label"] >= 16 for hop in trace["hops"])
        return [(hop["link"], hop.get("component"), hop["ttl"]) for hop in trace["hops"]]

    assert all(links_of(model) == [("A-B", None, 254), ("B-C", 7, 253)] for model in MODELS)
    lines = vpn(stack, "trace", "pipe", "a", "c").stdout.splitlines()
    assert lines[2].split()[-2:] == ["B-C/7", "B-C/7"] and lines[-1] == "delivered along the plan"
    stack.api.expect(200, "PUT", "/links/A-B/drain?wait=true")
    stack.settle()
    assert all(links_of(model) == [("C-A", None, 254)] for model in MODELS)


def test_a_trace_shows_where_the_routers_differ_from_the_plan(stack):
    stack.start(TRIANGLE)
    stack.api.create(vpn_between("acme", "AC", 10))
    stack.agent.kill()
    stack.lab.expect(200, "POST", "/links/B-C/down")
    done = vpn(stack, "trace", "acme", "a", "c")
    assert done.returncode == 1 and "dropped at " in done.stdout and "B-C/7" in done.stdout

    done = vpn(stack, "trace", "acme", "a", "cc")
    assert done.returncode == 2 and "did you mean 'c'" in done.stderr


def test_the_example_matrix_is_policed_only_where_it_is_over_a_hose(stack):
    stack.start(ROOT / "examples/backbone.json")
    stack.api.create(json.loads((ROOT / "examples/vpn.json").read_text()))
    done = vpn(stack, "play", "acme", ROOT / "examples/matrix.csv", "--seconds", 10, "--json")
    played = json.loads(done.stdout)
    assert done.returncode == 1 and played["lost_mbps"] == 0
    assert {(row["from"], row["to"]): round(row["delivered_mbps"]) for row in played["flows"]} == {
        ("hq", "data-centre"): 600, ("hq", "warsaw"): 200, ("data-centre", "hq"): 700,
        ("vienna", "hq"): 100}
    assert [(row["router"], row["cause"]) for row in played["drops"]] == [("Vienna", "send_hose")]
    assert {row["site"]: row["sent_mbps"] for row in played["sites"]}["vienna"] == 150

    done = vpn(stack, "play", "acme", "-", "--json", input="Source;Target;Gbit/s\nHQ;warsaw;0,2\n")
    last = [row for row in json.loads(done.stdout)["links"] if row["to"] == "Warsaw"]
    assert done.returncode == 0
    assert [(row["peak_mbps"], row["planned_mbps"]) for row in last] == [(200, 200)]

    for text, cause in (("from,to,mbps\nhq,milan,1\nhq,milan,2\n", "line 3: that pair already"),
                        ("from,to,mbps\nhq,milano,1\n", "did you mean 'milan'"),
                        ("from,to,mbps\nhq,milan,-1\n", "line 2"),
                        ("from,to,mbps\n", "no traffic")):
        done = vpn(stack, "play", "acme", "-", input=text)
        assert done.returncode == 2 and cause in done.stderr, done.stderr


FLOW = {"vpn_id": 1, "from": 1, "to": 2, "mbps": 1}


@pytest.mark.parametrize("path, cases", {
    "/probes": [("{", 400, "JSON"), ([], 422, "vpn_id"), (FLOW, 422, "mbps"),
                ({"vpn_id": 1, "from": 65536, "to": 2}, 422, "'from'"),
                ({"vpn_id": 1, "from": 1, "to": 2}, 404, "hose 1 of VPN 1")],
    "/traffic": [({}, 422, "'flows'"), ({"flows": [FLOW]}, 404, "hose 1 of VPN 1"),
                 ({"flows": [FLOW, {**FLOW, "mbps": -1}]}, 422, "flows[1]: 'mbps'"),
                 ({"flows": [], "seconds": 1e300}, 422, "'seconds'"),
                 ({"flows": [FLOW] * 400, "seconds": 60}, 413, "20000"),
                 ("[" * 100_000, 400, "JSON")]}.items())
def test_the_lab_says_what_is_wrong_with_a_request(private_stack, path, cases):
    lab = private_stack.use(TRIANGLE).start_lab().lab
    for body, status, words in cases:
        assert words in lab.expect(status, "POST", path, body)["detail"]
