"""Hoses that follow their traffic: by `hydrant ce`, and by reports of usage."""
import json
import socket
import subprocess
import threading

import pytest

from harness import HYDRANT, hydrant
from stack import ANY_PORT, network, vpn_between
from waiting import eventually

CONTRACTED = {"send_mbps": 100, "receive_mbps": 100}
USAGE = "/vpns/acme/sites/a/usage"


class Ce:
    """A `hydrant ce` that is given its present rates as a sample, fifty times a second."""

    def __init__(self, key_file, pe):
        self.rates = "0 0"
        self.output = key_file.with_suffix(".out")
        self.stopping = threading.Event()
        with open(self.output, "w") as output:
            self.process = subprocess.Popen(
                [HYDRANT, "ce", key_file, "--pe", pe, "--interval", "0.1"],
                stdin=subprocess.PIPE, stdout=output, text=True)
        self.feeder = threading.Thread(target=self.feed)
        self.feeder.start()

    def feed(self):
        while not self.stopping.wait(0.02):
            print(self.rates, file=self.process.stdin, flush=True)

    def hose(self):
        lines = self.output.read_text().splitlines()
        assert lines
        return {key: json.loads(lines[-1])[key] for key in CONTRACTED}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stopping.set()
        self.feeder.join()
        self.process.terminate()
        assert self.process.wait(60) == 0


@pytest.fixture
def acme(stack):
    """The sites a and b are dynamic, and c is not."""
    stack.use(network(("A", "B", 1000), ("B", "C", 1000))).start_lab("--ce-listen", ANY_PORT)
    stack.pe = stack.routers.next_address()
    stack.start_controller().start_agent()
    vpn = vpn_between("acme", "ABC", 100)
    for site in vpn["sites"][:2]:
        site["dynamic"] = {"max_send_mbps": 800, "max_receive_mbps": 800}
    stack.api.create(vpn)
    return stack


def key_file(stack, site, **changes):
    path = stack.folder / f"{site}.key"
    path.write_text(json.dumps({**stack.api.get(f"/vpns/acme/sites/{site}/key"), **changes}))
    return path


def test_two_ces_raise_a_hose_and_give_it_back_across_a_restart(acme):
    with Ce(key_file(acme, "a"), acme.pe) as a, Ce(key_file(acme, "b"), acme.pe) as b:
        eventually(lambda: a.hose() == b.hose() == CONTRACTED)
        a.rates, b.rates = "500 0", "0 500"
        eventually(lambda: a.hose()["send_mbps"] > 500 < b.hose()["receive_mbps"])
        eventually(lambda: acme.lab.reserved()["A-B", "A"] > 500)
        assert "ce:a" in [e["actor"] for e in acme.api.events() if e["kind"] == "vpn.resized"]
        assert acme.api.get(USAGE)["items"][-1]["send_mbps"] == 500

        acme.controller.kill()
        acme.start_controller()
        a.rates = b.rates = "10 10"
        eventually(lambda: a.hose() == b.hose() == CONTRACTED)
        acme.settle()
        assert acme.lab.reserved()["A-B", "A"] == 100


def test_a_ce_skips_bad_lines_and_ends_with_its_input(acme):
    samples = "\ufeffsend,receive\r\n\r\n# quiet\r\n200,5;0\r\n-1 0\r\n0.3G, 1"
    run = hydrant("ce", key_file(acme, "a"), "--pe", acme.pe, "--interval", 0.1, input=samples)
    assert run.returncode == 0, run.stderr
    assert "line 1 is skipped" in run.stderr and "line 5 is skipped" in run.stderr
    assert run.stderr.count("skipped") == 2
    assert json.loads(run.stdout.splitlines()[-1])["send_mbps"] > 300


def test_a_ce_ends_with_its_input_when_a_round_outlasts_the_interval(acme):
    with socket.socket(type=socket.SOCK_DGRAM) as silent_pe:
        silent_pe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{silent_pe.getsockname()[1]}"
        run = hydrant("ce", key_file(acme, "a"), "--pe", address, "--interval", 0.1, input="500 0")
    assert run.returncode == 1
    assert "does not answer" in run.stderr


def test_a_ce_measures_an_interface(acme):
    acme.api.expect(200, "PATCH", "/vpns/acme/sites/a?wait=true", {"send_mbps": 0.001})
    acme.run("ce", key_file(acme, "a"), "--pe", acme.pe, "--interval", 0.1, "--interface", "lo",
             "--threshold", 0.01)
    with socket.socket(type=socket.SOCK_DGRAM) as own:
        own.bind(("127.0.0.1", 0))

        def hose_has_risen():
            own.sendto(bytes(60_000), own.getsockname())
            return acme.api.get(USAGE)["hose"]["send_mbps"] > 1

        eventually(hose_has_risen)


def test_a_ce_says_what_is_wrong_with_its_key_or_options(acme):
    def complaint(status, *options, **changes):
        run = hydrant("ce", key_file(acme, "a", **changes), "--pe", acme.pe, *options,
                      input="500 0\n")
        assert run.returncode == status, run.stderr
        return run.stderr

    assert "is not the key of 'a'" in complaint(1, key="0" * 64)
    assert "64 hexadecimal digits" in complaint(2, key="short")
    assert "no dynamic site 'c'" in complaint(2, "--to", "c")
    assert "has no 'nonesuch0'" in complaint(2, "--interface", "nonesuch0")
    assert acme.api.get(USAGE)["hose"] == CONTRACTED


def test_reported_usage_sizes_a_hose_within_its_range(acme):
    burst = {"send_mbps": 0, "receive_mbps": 5000}
    hose = acme.api.expect(200, "POST", USAGE + "?wait=true", burst)
    assert (hose["send_mbps"], hose["receive_mbps"]) == (100, 800)
    assert acme.lab.reserved()["A-B", "B"] == 200
    assert acme.api.vpn("acme")["sites"][0]["receive_mbps"] == 100

    quiet = [{"site": "a", "send_mbps": 0, "receive_mbps": 0}] * 200
    acme.api.expect(200, "POST", "/vpns/acme/usage", {"items": quiet})
    acme.settle()
    usage = acme.api.get(USAGE)
    assert usage["hose"] == CONTRACTED
    assert [item["hose_receive_mbps"] for item in usage["items"][:2]] == [100, 800]


def test_bad_usage_is_refused_with_its_cause(acme):
    for status, site, changes, cause in [
            (404, "z", {}, "no site 'z'"),
            (422, "c", {}, "'dynamic'"),
            (422, "a", {"send_mbps": -1}, "send_mbps"),
            (422, "a", {"recieve_mbps": 1}, "receive_mbps"),
            (422, "a", {"time": "03/04/2020 10:00"}, "time"),
            (422, "a", {"time": "2199-01-01T00:00:00Z"}, "future")]:
        problem = acme.api.expect(status, "POST", f"/vpns/acme/sites/{site}/usage",
                                  {**CONTRACTED, **changes})
        assert cause in problem["detail"]
    assert acme.api.get(USAGE)["items"] == []
