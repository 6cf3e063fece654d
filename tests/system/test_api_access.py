"""Tokens, what a customer's token is kept from, and TLS."""
import http.client
import json
import socket
import ssl
import subprocess

import pytest

from event_stream import EventStream
from harness import hydrant
from namespaces import Namespace
from openapi import CheckedApi
from stack import ANY_PORT, TOKEN, network, vpn_between
from waiting import eventually

# Whatever a customer is not to learn has "hidden" in its name, or these digits.
SECRETS = ("hidden", "377.125", "622.875")
HIDDEN_LINE = network(("A", "hidden-core", 1000), ("hidden-core", "B", 1000))


def test_a_token_outlasts_a_restart_and_is_kept_nowhere_in_the_clear(stack, postgres):
    api = CheckedApi(stack.use(HIDDEN_LINE).start_controller().api.address)
    secret = api.with_token("oss", "operator").token
    stack.controller.kill()
    api = CheckedApi(stack.start_controller().api.address)
    assert CheckedApi(api.address, secret).get("/whoami") == {"name": "oss", "role": "operator"}

    stored = postgres.sql("SELECT * FROM tokens; SELECT * FROM events", stack.database)
    logs = [process.log.read_text() for process in stack.processes]
    assert "oss" in stored and "oss" in logs[0]
    assert secret not in str([stored, logs, api.get("/tokens"), api.events()])

    for status, token in [(409, {"name": "oss"}), (409, {"name": "network"}), (422, {"name": ""}),
                          (422, {"role": "root"}), (422, {"customer": ""}),
                          (422, {"role": "admin", "customer": "Acme"})]:
        api.expect(status, "POST", "/tokens", {"name": "new", "role": "viewer", **token})
    api.expect(404, "DELETE", "/tokens/new")


def test_revoking_ends_calls_streams_and_agents(stack):
    api = CheckedApi(stack.use(HIDDEN_LINE).start_lab().start_controller().api.address)
    viewer, agent = api.with_token("wall", "viewer"), api.with_token("south", "agent")
    stream = EventStream(viewer)
    api.expect(204, "DELETE", "/tokens/wall")
    viewer.expect(401, "GET", "/vpns")
    assert stream.next() is None

    def start_agent(token):
        return stack.run("agent", "--controller", stack.agent_address, "--lab", stack.lab.address,
                         token=token).process

    assert start_agent(api.with_token("oss", "operator").token).wait(60) == 1
    running = start_agent(agent.token)
    api.create(vpn_between("acme", "AB", 1))
    api.expect(204, "DELETE", "/tokens/south")
    assert running.wait(60) == 1


def test_a_customer_reaches_only_its_own_vpns(stack):
    api = CheckedApi(stack.start(HIDDEN_LINE).api.address)
    api.create(vpn_between("theirs", "AB", 1, customer="Rival"))
    api.create(vpn_between("nobodys", "AB", 1))
    acme = api.with_token("portal", "operator", customer="Acme")
    assert acme.create(vpn_between("ours", "AB", 1))["customer"] == "Acme"
    acme.expect(403, "POST", "/vpns", vpn_between("gift", "AB", 1, customer="Rival"))
    acme.expect(403, "PUT", "/vpns/ours", vpn_between("ours", "AB", 1, customer="Rival"))
    acme.expect(403, "GET", "/vpns?link=A-hidden-core")

    for method, path in [("GET", ""), ("GET", "/l3sm"), ("DELETE", ""), ("DELETE", "/sites/a")]:
        absent = acme.expect(404, method, f"/vpns/absent{path}")["detail"]
        for name in ("theirs", "nobodys"):
            reply = acme.expect(404, method, f"/vpns/{name}{path}", headers={"If-Match": '"1"'})
            assert reply["detail"] == absent.replace("absent", name)
    assert [vpn["name"] for vpn in acme.vpns()] == ["ours"]
    assert acme.get("/summary/vpns")["total"] == 1
    assert acme.get("/vpns?customer=Rival")["items"] == []
    assert acme.get("/events?vpn=theirs")["items"] == []


def test_a_customer_learns_nothing_from_refusals_reasons_or_events(stack):
    api = CheckedApi(stack.start(HIDDEN_LINE).api.address)
    acme = api.with_token("portal", "operator", customer="Acme")
    stream = EventStream(acme)
    api.create(vpn_between("hidden-vpn", "AB", 377.125, customer="hidden-rival"))

    too_large = vpn_between("ours", "AB", 700)
    assert "622.875" in str(api.expect(409, "POST", "/vpns", too_large))
    refusal = acme.expect(409, "POST", "/vpns", too_large)
    assert refusal["obstacle"] == "capacity" and "fitting_share" not in refusal
    told = [refusal, acme.create(vpn_between("ours", "AB", 10)),
            acme.expect(409, "PUT", "/vpns/ours", too_large)]
    api.with_token("hidden-staff", "operator").expect(
        200, "PATCH", "/vpns/ours/sites/a?wait=true", {"send_mbps": 5})
    stack.lab.call("POST", "/links/A-hidden-core/down")
    eventually(lambda: acme.vpn("ours")["state"] == "degraded")

    events = acme.events()
    assert [stream.next() for _ in events] == events and events[-1]["kind"] == "vpn.degraded"
    told += [events, acme.get("/vpns?routes=true"), acme.get("/summary/vpns"),
             acme.get("/export/vpns.csv"), acme.expect(409, "POST", "/vpns",
                                                       vpn_between("far", "AB", 1))]
    for word in (*SECRETS, "cost", "reserv"):
        assert word not in str(told)


def certificate_in(folder, name):
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", "-nodes", "-subj", f"/CN={name}",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key,
                    "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"],
                   check=True, capture_output=True)
    return certificate, key


def test_rest_and_agents_work_over_tls_and_only_with_a_trusted_server(stack, tmp_path):
    certificate, key = certificate_in(tmp_path, "controller")
    stack.use(HIDDEN_LINE).start_lab()
    api = stack.start_controller("--tls-certificate", certificate, "--tls-key", key).api
    stack.start_agent("--trust", certificate)
    host, port = api.address.split(":")
    stalled = socket.create_connection((host, int(port)))
    stalled.sendall(b"\x16\x03\x01")  # half the start of a handshake

    def client(*arguments, trust=certificate, server=api.address, **options):
        return hydrant(*arguments, "--server", f"https://{server}", "--trust", trust,
                       env={"HYDRANT_TOKEN": TOKEN}, **options)

    vpn = vpn_between("acme", "AB", 1)
    vpn["sites"] += [{**vpn["sites"][0], "name": f"site {i}"} for i in range(1000)]
    assert client("vpn", "create", "-", input=json.dumps(vpn)).stdout == "acme is active\n"
    assert "not trusted" in client("links", trust=certificate_in(tmp_path, "other")[0]).stderr
    assert "another name" in client("links", server=f"localhost:{port}").stderr

    connection = http.client.HTTPSConnection(
        api.address, context=ssl.create_default_context(cafile=certificate))
    for _ in range(2):
        connection.request("GET", "/api/v1/vpns/acme", headers={"Authorization": f"Bearer {TOKEN}"})
        assert len(json.load(connection.getresponse())["sites"]) == 1002
    with pytest.raises((OSError, http.client.HTTPException)):
        api.get("/vpns")
    assert stack.controller.stop() == 0
    stalled.close()


def test_a_certificate_that_cannot_serve_is_refused_at_the_start(stack, tmp_path):
    certificate, key = certificate_in(tmp_path, "one")
    other_key = certificate_in(tmp_path, "other")[1]
    for files, words in [((certificate, other_key), "not that of"), ((key, key), "not in PEM")]:
        done = hydrant("serve", *stack.storage, "--listen", ANY_PORT, "--agent-listen", ANY_PORT,
                       "--tls-certificate", files[0], "--tls-key", files[1])
        assert done.returncode == 2 and words in done.stderr


def test_listening_beyond_loopback_takes_tls_or_a_flag(stack):
    namespace = Namespace()
    with namespace.entered():
        for option in ("--listen", "--agent-listen"):
            done = hydrant("serve", *stack.storage, option, "0.0.0.0:0")
            assert done.returncode == 2 and "--insecure" in done.stderr
        assert stack.serve("--insecure", agent_address="0.0.0.0:0").api.vpns() == []
    namespace.close()
