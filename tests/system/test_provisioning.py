"""The main job, over real processes: an operator posts VPNs, and routers hold them."""
import json
import random
import shutil
import subprocess
import sys

import pytest
from harness import ROOT, shared
from stack import network, vpn_between

BACKBONE = ROOT / "examples" / "backbone.json"
MODELS = ["vpn-specific", "hose-specific", "sink-tree", "pipe"]


def random_vpns(topology, count):
    choose = random.Random(2)
    pes = [node["name"] for node in topology["nodes"] if node.get("role") != "p"]
    return [{"name": f"vpn-{number:02}", "model": MODELS[number % len(MODELS)], "sites": [
        {"name": f"site-{index}", "pe": pe, "send_mbps": choose.randint(1, 90_000) / 1000,
         "receive_mbps": choose.randint(1, 90),
         "role": "spoke" if index and choose.random() < 0.3 else "hub"}
        for index, pe in enumerate(choose.choices(pes, k=choose.randint(3, 8)))]}
        for number in range(count)]


def test_twenty_vpns_are_held_survive_a_crash_and_leave_nothing(private_stack):
    stack = private_stack.start(BACKBONE)
    for vpn in random_vpns(stack.api.get("/topology"), 20):
        stack.api.create(vpn)
    stack.settle()
    before, held = stack.api.vpns(), stack.lab.reserved()
    assert len(before) == 20 and held

    stack.controller.kill()
    assert stack.lab.reserved() == held
    stack.start_controller()
    stack.await_confirmation()
    assert stack.api.vpns() == before
    stack.settle()
    stack.clear()


def test_an_independent_checker_finds_no_fault_in_what_is_booked(stack, tmp_path):
    checker = shared("tools/check_plan.py")
    stack.start(BACKBONE)
    topology = stack.api.get("/topology")
    requests = random_vpns(topology, 20)
    plans = [stack.api.expect(201, "POST", "/vpns?wait=true&routes=true", vpn)["plan"]
             for vpn in requests]
    stack.settle()

    files = {"booked-on.json": topology, "vpns.json": requests, "plans.json": plans}
    for name, content in files.items():
        (tmp_path / name).write_text(json.dumps(content))
    verdict = subprocess.run([sys.executable, checker, *files], cwd=tmp_path, capture_output=True)
    assert verdict.returncode == 0, verdict.stdout


@pytest.mark.skipif(not shutil.which("tshark"), reason="needs tshark")
def test_tshark_reads_the_capture_with_every_checksum_right(stack, tmp_path):
    capture = tmp_path / "lab.pcap"
    stack.use(BACKBONE).start_lab("--capture", capture).start_controller().start_agent()
    for vpn in random_vpns(stack.api.get("/topology"), 4):
        stack.api.create(vpn)
    stack.clear()
    assert stack.routers.stop() == 0

    text = subprocess.run(["tshark", "-n", "-V", "-o", "ip.check_checksum:TRUE", "-r", capture],
                          capture_output=True, text=True, check=True).stdout
    checksums = [line for line in text.splitlines() if "Message Checksum" in line]
    unverified = [line for line in checksums if "[correct]" not in line]
    # tshark checks each message inside a Bundle, and not the Bundle's own header.
    assert len(checksums) - 100 > len(unverified) == text.count("RSVP Header. BUNDLE")
    assert "Malformed" not in text and "incorrect" not in text
    for kind in ("PATH Message", "RESV Message", "PATH TEAR Message"):
        assert kind in text


@pytest.mark.parametrize("mbps", [0.001, 35_000, 400_000, 35_000.001])
def test_a_link_fills_to_the_brim_with_exact_rates(stack, mbps):
    stack.start(network(("A", "B", mbps)))
    stack.api.create(vpn_between("brim", "AB", mbps))
    assert stack.api.reserved() == stack.lab.reserved() == {("A-B", "A"): mbps, ("A-B", "B"): mbps}
    stack.api.expect(409, "POST", "/vpns", vpn_between("drop", "AB", 0.001))


def test_sites_on_one_pe_need_no_link(stack):
    stack.start(network(("A", "B", 10)))
    sites = [{"name": name, "pe": "A", "send_mbps": 500, "receive_mbps": 500} for name in "xy"]
    stack.api.create({"name": "local", "sites": sites})
    resized = stack.api.expect(200, "PATCH", "/vpns/local/sites/x?wait=true", {"send_mbps": 900})
    assert (resized["state"], resized["realized_generation"]) == ("active", 2)
    assert stack.api.reserved() == stack.lab.reserved() == {}
    stack.clear()


def test_each_sharing_group_fits_on_one_component(stack):
    parts = {"components": [{"id": n, "capacity_mbps": 100} for n in (1, 2)]}
    stack.start(network(("A", "B", 200, parts)))
    statuses = [stack.api.call("POST", "/vpns?wait=true", vpn_between(f"v{i}", "AB", mbps)).status
                for i, mbps in enumerate([150, 70, 70, 50, 30])]
    assert statuses == [409, 201, 201, 409, 201]
    stack.settle()

    def by_component(client):
        return {(row["from"], part["id"]): part["reserved_mbps"]
                for row in client.get("/links")["items"] for part in row["components"]}
    assert by_component(stack.api) == by_component(stack.lab)
    assert sorted(by_component(stack.api).values()) == [70, 70, 100, 100]
