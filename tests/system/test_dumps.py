"""What each release stored must open, whole, in every later one.

To add this release's dump: python3 tests/system/test_dumps.py tests/system/dumps/VERSION
"""
import json
import re
import sys
import tempfile
from pathlib import Path

import pytest
from postgres import Postgres, run, url_of
from stack import Api, Stack, network, vpn_between
from waiting import eventually

DUMPS = sorted((Path(__file__).parent / "dumps").glob("*.sql"))
PAGES = ["/topology", "/vpns?routes=true", "/links", "/events?limit=1000", "/tokens"]


def holds_all_of(now, then):
    """Later releases may add fields."""
    if isinstance(then, dict):
        return all(key in now and holds_all_of(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds_all_of, now, then))
    return now == then


@pytest.mark.parametrize("dump", DUMPS, ids=lambda path: path.stem)
def test_a_released_database_opens_whole_and_goes_on(stack, postgres, dump):
    postgres.sql(dump.read_text(), stack.database)
    then = json.loads(dump.with_suffix(".json").read_text())
    stack.start_controller()
    for page, answer in then["pages"].items():
        assert holds_all_of(stack.api.get(page), answer), page
    assert len(Api(stack.api.address, then["token"]).vpns()) == 1

    stack.use(then["pages"]["/topology"]).start_lab().start_agent()
    eventually(lambda: stack.api.vpn("degraded")["state"] == "active")
    stack.settle()
    stack.clear()


def fill(stack):
    """Leaves a VPN of each model, and one in each state that a record can rest or wait in."""
    bundle = {"components": [{"id": n, "capacity_mbps": 500} for n in (1, 2)], "srlgs": ["duct"]}
    stack.start(network(("A", "B", 1000, bundle), ("B", "C", 1000), ("C", "A", 1000),
                        ("C", "D", 1000)))
    for model in ("vpn-specific", "hose-specific", "sink-tree", "pipe"):
        stack.api.create(vpn_between(model, "ABC", 10.001, model=model))
    dynamic = vpn_between("dynamic", "AB", 5, customer="acme", constraints={"max_delay_ms": 9})
    dynamic["sites"][0].update(role="spoke", dynamic={"max_send_mbps": 50, "max_receive_mbps": 50})
    stack.api.expect(201, "POST", "/vpns?wait=true", dynamic, {"Idempotency-Key": "once"})
    stack.api.create(vpn_between("degraded", "ABD", 3))
    stack.lab.call("POST", "/links/C-D/down")
    eventually(lambda: stack.api.vpn("degraded")["state"] == "degraded")
    token = stack.api.expect(201, "POST", "/tokens",
                             {"name": "portal", "role": "viewer", "customer": "acme"})["token"]

    stack.agent.stop()
    eventually(lambda: stack.api.events()[-1]["kind"] == "agent.detached")
    stack.api.expect(200, "PUT", "/links/C-A/drain")
    stack.api.expect(202, "DELETE", "/vpns/pipe")
    return {"token": token, "pages": {page: stack.api.get(page) for page in PAGES}}


def write_dump(stem):
    server = Postgres()
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(Path(folder))
        stack.storage += ["--database", url_of("postgres", server)]
        try:
            Path(f"{stem}.json").write_text(json.dumps(fill(stack)) + "\n")
            text = run("pg_dump", "-h", server.folder, "-U", "test", "--no-owner", "postgres")
            bare = re.sub(r"(?m)^(--.*|\\(un)?restrict .*|)\n", "", text + "\n")
            Path(f"{stem}.sql").write_text(bare)
        finally:
            stack.close()
            server.remove()


if __name__ == "__main__":
    write_dump(sys.argv[1])
