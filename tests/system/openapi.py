"""The OpenAPI document, and a client that holds every reply to it."""
import re
from collections import namedtuple

import jsonschema
import yaml

from harness import ROOT
from stack import TOKEN, Api, network

DOCUMENT = yaml.load((ROOT / "schema/openapi.yaml").read_text(), yaml.CSafeLoader)
METHODS = ("get", "post", "put", "patch", "delete")

# The backbone that the document's examples speak of.
TRIANGLE = network(("Paris", "London", 1000, {"name": "par-lon"}), ("Paris", "Madrid", 1000),
                   ("London", "Madrid", 1000))

Operation = namedtuple("Operation", "method path parameters spec")


def resolve(node):
    if "$ref" not in node:
        return node
    target = DOCUMENT
    for key in node["$ref"].split("/")[1:]:
        target = target[key]
    return target


OPERATIONS = [
    Operation(method.upper(), path,
              [resolve(p) for p in item.get("parameters", []) + item[method].get("parameters", [])],
              item[method])
    for path, item in DOCUMENT["paths"].items() for method in METHODS if method in item]


def closed(node):
    """Returns the same schemas, changed to reject any field that they do not name."""
    if isinstance(node, list):
        return [closed(each) for each in node]
    if not isinstance(node, dict):
        return node
    rest = {"additionalProperties": False} if "properties" in node else {}
    return {**rest, **{key: closed(value) for key, value in node.items()}}


COMPONENTS = closed(DOCUMENT["components"])


def validate(value, schema):
    jsonschema.Draft202012Validator({**closed(schema), "components": COMPONENTS}).validate(value)


def check(operation, reply):
    answer = operation.spec["responses"].get(str(reply.status))
    assert answer, f"{operation.method} {operation.path} does not list {reply.status}: {reply.json}"
    content = resolve(answer).get("content")
    if not content:
        assert not reply.json
        return
    media_type = reply.headers.get_content_type()
    validate(reply.json if "json" in media_type else reply.json.decode(),
             content[media_type]["schema"])


class CheckedApi(Api):
    def __init__(self, address, token=TOKEN, prefix="/api/v1"):
        super().__init__(address, token)
        self.prefix = prefix

    def call(self, method, path, body=None, headers=None):
        reply = super().call(method, path, body, headers)
        target = self.prefix + path.partition("?")[0]
        (operation,) = [each for each in OPERATIONS if each.method == method and re.fullmatch(
            re.sub(r"\{\w+\}", "[^/]+", each.path), target)]
        check(operation, reply)
        return reply

    def with_token(self, name, role, **more):
        made = self.expect(201, "POST", "/tokens", {"name": name, "role": role, **more})
        return CheckedApi(self.address, made["token"])
