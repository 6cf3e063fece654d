"""The OpenAPI document is sound, whole and true, and a client can be made from it."""
import json
import re
import shutil
import subprocess

import pytest

from harness import ROOT
from openapi import DOCUMENT, OPERATIONS, TRIANGLE, CheckedApi, resolve, validate
from stack import TOKEN, Client, vpn_between
from waiting import eventually

CLIENT = ROOT / "tests/client"
ALLOWED = {"any": {"viewer", "operator", "admin", "agent"},
           "viewer": {"viewer", "operator", "admin"},
           "operator": {"operator", "admin"},
           "admin": {"admin"}}


def run(*command, cwd=CLIENT):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def packages():
    installed = CLIENT / "node_modules/.package-lock.json"
    wanted = CLIENT / "package-lock.json"
    if not installed.exists() or installed.stat().st_mtime < wanted.stat().st_mtime:
        run("npm", "ci", "--prefer-offline", "--no-audit")
    return installed.parent


def example_body(operation):
    if "requestBody" not in operation.spec:
        return None
    media = resolve(operation.spec["requestBody"])["content"]["application/json"]
    body = media.get("example") or resolve(*media["examples"].values())["value"]
    validate(body, media["schema"])
    return body


def example_path(operation, **names):
    examples = {each["name"]: each["example"]
                for each in operation.parameters if each["in"] == "path"}
    return operation.path.format(**{**examples, **names})


def make_orphan(stack):
    """Returns the ID of a VPN that was deleted by force while no agent could tear it down."""
    vpn = stack.api.create(vpn_between("lost", ("Paris", "London"), 1))
    stack.agent.stop()
    eventually(lambda: not stack.api.agents())
    stack.api.expect(204, "DELETE", "/vpns/lost?force=true")
    stack.start_agent()
    vpn_id = vpn["signalled_as"]["vpn_id"]
    eventually(lambda: vpn_id in [orphan["vpn_id"] for orphan in stack.api.orphans()])
    return vpn_id


def set_the_scene(stack, operation):
    """Recreates what the examples refer to, except what this one creates. Returns its path."""
    api = stack.api
    for part in ("links/par-lon", "nodes/Paris"):
        api.call("DELETE", f"/{part}/drain")
    api.expect(200, "PUT", "/topology?wait=true", TRIANGLE)
    api.call("DELETE", "/tokens/acme-portal")
    if operation.spec["operationId"] != "createToken":
        api.expect(201, "POST", "/tokens", {"name": "acme-portal", "role": "viewer"})
    api.call("DELETE", "/vpns/acme?wait=true")
    if operation.spec["operationId"] != "createVpn":
        acme = DOCUMENT["components"]["examples"]["acme"]["value"]
        sites = [{**site, "dynamic": {"max_send_mbps": 500}} for site in acme["sites"]]
        api.create({**acme, "customer": "Acme", "sites": sites})
    if operation.spec["operationId"] == "deleteOrphan":
        return example_path(operation, vpn_id=make_orphan(stack))
    return example_path(operation)


def test_every_route_with_every_role_and_with_none(stack):
    api = stack.start(TRIANGLE).api
    holders = [(role, {}) for role in ALLOWED["any"]]
    holders += [(role, {"customer": "Acme"}) for role in ("viewer", "operator")]
    tokens = [api.expect(201, "POST", "/tokens", {"name": f"t{i}", "role": role, **more})
              for i, (role, more) in enumerate(holders)]

    for operation in OPERATIONS:
        def status_with(token):
            client = CheckedApi(api.address, token, prefix="")
            return client.call(operation.method, path, body).status

        body, spec = example_body(operation), operation.spec
        path = set_the_scene(stack, operation)
        is_open = spec.get("security") == []
        assert [status_with(None), status_with("wrong")] == [200 if is_open else 401] * 2
        for token in [] if is_open else tokens:
            may = token["role"] in ALLOWED[spec["x-role"]] and (
                "customer" not in token or spec.get("x-customers"))
            status = status_with(token["token"])
            assert status in (range(200, 300) if may else [403]), (spec["operationId"], token)
            if may and operation.method != "GET":
                path = set_the_scene(stack, operation)


def test_it_lists_every_route_and_only_parameters_that_are_taken(stack):
    sources = "".join(file.read_text() for file in (ROOT / "northbound").glob("*_routes.cpp"))
    declared = re.findall(r'\{"(GET|POST|PUT|PATCH|DELETE)",\s+"(/[^"]*)"', sources)
    assert {(method, "/api/v1" + path) for method, path in declared} == {
        (each.method, each.path) for each in OPERATIONS if each.path.startswith("/api/")}

    client = Client(stack.use(TRIANGLE).start_controller().api.address)
    for operation in OPERATIONS:
        for name in [each["name"] for each in operation.parameters if each["in"] == "query"]:
            # The query is checked in the order of its names, and before anything is done.
            reply = client.call(operation.method, f"{example_path(operation)}?{name}=1&zz=1")
            assert reply.status == 422
            assert f"unknown parameter '{name}'" not in reply.json["detail"], operation.path


def test_it_is_served_with_a_page_that_loads_nothing_from_elsewhere(stack):
    client = Client(stack.use(TRIANGLE).start_controller().api.address, token=None)
    assert client.get("/openapi.json") == DOCUMENT
    page = client.call("GET", "/docs")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    for path in re.findall(r'(?:src|href)="(?!data:)([^"]*)"', page.json.decode()):
        assert client.get(path)


def test_it_passes_the_linter(packages):
    run("node", "lint.js", ROOT / "schema/openapi.yaml")


def test_a_generated_client_takes_a_vpn_through_its_life(packages, stack, tmp_path):
    api = stack.start(TRIANGLE).api
    (tmp_path / "openapi.json").write_text(json.dumps(Client(api.address).get("/openapi.json")))
    (tmp_path / "node_modules").symlink_to(packages)
    for name in ("package.json", "life.ts"):
        shutil.copy(CLIENT / name, tmp_path)
    run(packages / ".bin/oazapfts", "openapi.json", "generated.ts", cwd=tmp_path)
    run(packages / ".bin/tsc", "--strict", "--skipLibCheck", "--module", "nodenext", "life.ts",
        cwd=tmp_path)
    run("node", "--input-type=module", "--eval",
        f"await (await import('./life.js')).live('http://{api.address}', '{TOKEN}')", cwd=tmp_path)
    assert api.events()[-1]["kind"] == "vpn.deleted"
    stack.clear()
