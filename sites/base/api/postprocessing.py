"""Finishes the OpenAPI schema, so that validators accept it and generated clients work."""

from typing import Any

from sites.base.api.serializers import TEXT, Schema

_BINARY = TEXT | {"format": "binary"}
_NULL = {"type": "object", "nullable": True, "enum": [None]}  # OpenAPI 3.0 has no type for it
HEADERS = {
    "X-Request-ID": "Names this request in the server's log.",
    "ETag": "The `version` in quotes, for If-Match. Absent where that is null.",
    "Location": "The address of what was made.",
    "Idempotent-Replayed": "`true` if this is the stored answer to an earlier request with the same key.",
    "Content-Disposition": "The file's name.",
    "Retry-After": "With 429: the seconds to wait.",
}


def finish_schema(result: Schema, **_: Any) -> Schema:
    """drf-spectacular's postprocessing hook."""
    components = result["components"]["schemas"]
    for path in result["paths"].values():
        for operation in path.values():
            operation.setdefault("summary", operation["operationId"].replace("_", " ").capitalize())
            _separate_form(operation.get("requestBody", {}).get("content", {}), components)
            for status, response in operation["responses"].items():
                _offer_bytes(response)
                names = _headers_of(operation, status, response, components)
                response["headers"] = {name: {"description": HEADERS[name], "schema": TEXT} for name in names}
    finished: Schema = _with_typed_nulls(result)
    return finished


def _component(content: Schema) -> str:
    return str(content.get("schema", {}).get("$ref", "")).rpartition("/")[2]


def _separate_form(content: Schema, components: Schema) -> None:
    """A client picks the encoding by the body's class, so JSON and a form cannot share one."""
    form = content.get("multipart/form-data", {})
    if (name := _component(form)) and name == _component(content.get("application/json", {})):
        components[f"{name}Form"] = components[name]
        content["multipart/form-data"] = form | {"schema": {"$ref": f"#/components/schemas/{name}Form"}}


def _offer_bytes(response: Schema) -> None:
    """A client reads a download by the first type that it knows, and would take a workbook for text or drop a PDF."""
    if any(content.get("schema") == _BINARY for content in response.get("content", {}).values()):
        response["content"] = {"application/octet-stream": {"schema": _BINARY}} | response["content"]


def _headers_of(operation: Schema, status: str, response: Schema, components: Schema) -> list[str]:
    if not status.startswith("2"):
        return ["X-Request-ID", "Retry-After"]
    content = response.get("content", {})
    fields = components.get(_component(content.get("application/json", {})), {}).get("properties", {})
    sent = {
        "X-Request-ID": True,
        "ETag": "version" in fields,
        "Location": status == "201" and "url" in fields,
        "Idempotent-Replayed": any(one["name"] == "Idempotency-Key" for one in operation.get("parameters", ())),
        "Content-Disposition": bool(content) and "application/json" not in content,
    }
    return [name for name in sent if sent[name]]


def _with_typed_nulls(node: Any) -> Any:
    """A copy in which `nullable` stands only beside a `type`, where alone it has a meaning."""
    if isinstance(node, list):
        return [_with_typed_nulls(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: _with_typed_nulls(value) for key, value in node.items()}
    if node.get("nullable") is not True:
        return node
    if len(node.get("allOf", ())) == 1 and "$ref" not in node["allOf"][0]:
        node = node.pop("allOf")[0] | node
    if "type" in node:
        return node | ({"enum": [*node["enum"], None]} if None not in node.get("enum", [None]) else {})
    del node["nullable"]
    if "allOf" in node:
        node["anyOf"] = [*node.pop("allOf"), _NULL]
    elif "anyOf" in node:
        *others, last = node["anyOf"]
        node["anyOf"] = [*others, _with_typed_nulls(last | {"nullable": True})]
    return node
