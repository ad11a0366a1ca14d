"""The API's schema loses nothing that the release's had, and asks no more of a request."""

import copy

import pytest

from tests.release.comparing import schema_breaks
from tests.release.describing import openapi_schema
from tests.release.pins import pinned

RELEASED = pinned("interface")["openapi"]
TOKENS = "/api/v1/tokens/"


def test_nothing_is_removed_or_narrowed(db):
    assert list(schema_breaks(RELEASED, openapi_schema())) == []


class Draft:
    """A copy of the released schema of two paths, with handles on their parts."""

    def __init__(self):
        paths = {path: RELEASED["paths"][path] for path in (TOKENS, "/api/v1/imports/")}
        self.schema = copy.deepcopy({"paths": paths, "components": RELEASED["components"]})
        self.path = self.schema["paths"][TOKENS]
        self.request = self.component(self.path["post"]["requestBody"])
        self.response = self.component(self.path["post"]["responses"]["201"])
        upload = self.component(self.schema["paths"]["/api/v1/imports/"]["post"]["requestBody"])
        self.choices = upload["properties"]["decimal"]["enum"]

    def component(self, body):
        name = body["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
        return self.schema["components"]["schemas"][name]


def breaks_after(change):
    draft = Draft()
    change(draft)
    return "\n".join(schema_breaks(Draft().schema, draft.schema))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda d: d.schema["paths"].pop(TOKENS), f"GET {TOKENS} is gone"),
        (lambda d: d.path.pop("post"), f"POST {TOKENS} is gone"),
        (lambda d: d.path["get"].update(operationId="other"), "operationId was"),
        (lambda d: d.path["get"].update(parameters=[]), "query:limit is gone"),
        (lambda d: d.path["get"]["parameters"][0].update(required=True), "has become required"),
        (lambda d: d.path["post"]["responses"].pop("201"), "response 201 is gone"),
        (lambda d: d.request["properties"].pop("read_only"), "request.read_only is gone"),
        (lambda d: d.request["required"].append("read_only"), "request.read_only has become required"),
        (lambda d: d.request["properties"]["name"].update(maxLength=3), "tighter maxLength"),
        (lambda d: d.request["properties"]["name"].update(minLength=3), "tighter minLength"),
        (lambda d: d.request["properties"]["name"].update(type="integer"), "was string, and is integer"),
        (lambda d: d.request["properties"]["expires_at"].pop("nullable"), "refuses null"),
        (lambda d: d.choices.remove("comma"), "decimal takes fewer values"),
        (lambda d: d.response["properties"].pop("id"), "201.id is gone"),
        (lambda d: d.response["properties"]["id"].update(type="number"), "was integer, and is number"),
        (lambda d: d.response["properties"]["id"].update(nullable=True), "201.id may be null"),
        (lambda d: d.response["properties"].update(id={"anyOf": [{"type": "integer", "nullable": True}]}), "be null"),
        (lambda d: d.response["required"].remove("id"), "201.id has become optional"),
        (lambda d: d.response["properties"].update(id={"anyOf": [{"type": "integer"}, {"type": "string"}]}), "string"),
    ],
)
def test_a_planted_break_is_found(change, said):
    assert said in breaks_after(change)


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d.request["properties"].update(colour={"type": "string"}),
        lambda d: d.request["properties"]["name"].update(maxLength=10_000, nullable=True),
        lambda d: d.request["properties"].update(read_only={"anyOf": [{"type": "boolean"}, {"type": "string"}]}),
        lambda d: d.request["required"].clear(),
        lambda d: d.choices.append("space"),
        lambda d: d.response["properties"].update(colour={"type": "string"}) or d.response["required"].append("colour"),
        lambda d: d.response["properties"]["name"].update(enum=["new"]),
    ],
)
def test_an_addition_is_no_break(change):
    assert breaks_after(change) == ""
