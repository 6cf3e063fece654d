"""What routers hold and the controller does not know is listed, and removed only on request."""
from pathlib import Path

from harness import hydrant
from openapi import CheckedApi
from postgres import Postgres, url_of
from stack import ANY_PORT, Stack, network, vpn_between
from waiting import eventually

LINE = network(("A", "B", 1000), ("B", "C", 1000))
MODELS = ["vpn-specific", "hose-specific", "sink-tree", "pipe"]


def test_vpns_made_after_a_backup_are_orphans_once_it_is_restored(
        stack: Stack, postgres: Postgres, tmp_path: Path) -> None:
    stack.start(LINE).api.create(vpn_between("kept", "AB", 7))
    backup = tmp_path / "yesterday.hydrant"
    assert hydrant("backup", backup, *stack.storage).returncode == 0
    later = [stack.api.create(vpn_between(model, "AC", 10, model=model)) for model in MODELS]
    ids = sorted(vpn["signalled_as"]["vpn_id"] for vpn in later)
    held = stack.lab.reserved()

    stack.controller.kill()
    stack.storage = ["--database", url_of(postgres.new_database(), postgres)]
    assert hydrant("restore", backup, *stack.storage).returncode == 0
    api = CheckedApi(stack.start_controller().api.address)
    expected = [{"vpn_id": vpn_id, "pes": ["A", "C"], "removing": False} for vpn_id in ids]
    eventually(lambda: api.orphans() == expected)
    assert api.get("/summary")["orphans"] == api.metric("orphans") == 4
    eventually(lambda: len(api.get("/events?kind=vpn.orphan")["items"]) == 4)
    listed = api.command("orphan", "list").splitlines()
    assert listed[1].split() == [str(ids[0]), "held", "A,", "C"]
    assert stack.lab.reserved() == held

    operator = api.with_token("noc", "operator")
    operator.expect(204, "DELETE", f"/orphans/{ids[0]}?wait=true")
    operator.expect(404, "DELETE", f"/orphans/{ids[0]}")
    (order,) = api.get("/events?kind=vpn.orphan_removing")["items"]
    assert order["actor"] == "noc" and str(ids[0]) in order["message"]
    for vpn_id in ids[1:]:
        assert api.command("orphan", "delete", vpn_id) == f"orphan {vpn_id} is gone\n"
    assert api.orphans() == []
    stack.settle()
    stack.clear()


def test_only_an_orphan_can_be_removed_and_only_at_the_leader(stack: Stack) -> None:
    api = CheckedApi(stack.start(LINE).api.address)
    known = api.create(vpn_between("acme", "AB", 7))["signalled_as"]["vpn_id"]
    api.expect(404, "DELETE", f"/orphans/{known}")
    api.expect(404, "DELETE", f"/orphans/{1 << 40}")
    assert "not 'acme'" in api.expect(400, "DELETE", "/orphans/acme")["detail"]
    assert "whole number" in api.command("orphan", "delete", "acme", status=2)

    standby = CheckedApi(stack.serve(agent_address=ANY_PORT).api.address)
    standby.expect(503, "DELETE", "/orphans/1")
    assert standby.expect(503, "GET", "/orphans")["leader"] == f"http://{api.address}"
    assert "orphans" not in standby.get("/summary")
    stack.settle()
