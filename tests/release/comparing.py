"""What breaks a caller of the release. Each function yields one line for each break, and additions yield none."""

import math

LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def lost_values(old, new, where=""):
    """The values of `old` that `new` lacks or holds otherwise. Objects may gain keys; lists keep their length."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from lost_values(old[key], new[key], f"{where}.{key}") if key in new else [f"{where}.{key} is gone"]
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{where} had {len(old)} items, and has {len(new)}"
        for index, (was, now) in enumerate(zip(old, new, strict=False)):
            yield from lost_values(was, now, f"{where}[{index}]")
    elif old != new and not (type(old) is type(new) is float and math.isclose(old, new, abs_tol=1e-9)):
        yield f"{where} was {old!r:.200}, and is {new!r:.200}"


def shape_breaks(old, new):
    """The keys of `old` that `new` lacks, or fills with another type. A null or an empty list tells no type."""
    was, now = _shape(old), _shape(new)
    for where, types in was.items():
        if where not in now:
            parent = where.removesuffix("[]") if where.endswith("[]") else where.rpartition(".")[0]
            if "dict" in now.get(parent, ()):
                yield f"{where} is gone"
        elif types != {"NoneType"} and not now[where] <= types | ({"int"} if "float" in types else set()):
            yield f"{where} was {sorted(types)}, and is {sorted(now[where])}"


def _shape(value, where="", types=None):
    types = {} if types is None else types
    types.setdefault(where, set()).add(type(value).__name__)
    if isinstance(value, dict):
        for key, item in value.items():
            _shape(item, f"{where}.{key}", types)
    elif isinstance(value, list):
        for item in value:
            _shape(item, f"{where}[]", types)
    return types


def argument_breaks(old, new):
    """For the arguments of a command, or the parameters of a function."""
    for name, now in new.items():
        if now["required"] and not old.get(name, {}).get("required"):
            yield f"{name} has become required"
    for name, was in old.items():
        if (now := new.get(name)) is None:
            yield f"{name} is gone"
            continue
        if now.get("choices") and not (was["choices"] and set(was["choices"]) <= set(now["choices"])):
            yield f"{name} takes fewer choices"
        kept = ["values", "repeats", "by_name"]
        kept += ["place"] * (was.get("place") is not None) + ["default"] * (not was["required"])
        yield from (f"{name}: {key} was {was[key]}, and is {now[key]}" for key in kept if was.get(key) != now.get(key))


def python_breaks(old, new):
    for key, was in old.items():
        if key == "parameters":
            yield from argument_breaks(was, new[key])
        elif isinstance(was, list):
            yield from (f"{name} is gone from its {key}" for name in was if name not in new.get(key, ()))
        else:
            yield from lost_values(was, new.get(key), key)


def schema_breaks(old, new):
    """For two OpenAPI schemas."""
    old, new = _inlined(old["paths"], old), _inlined(new["paths"], new)
    for path, operations in old.items():
        for method, was in operations.items():
            now = new.get(path, {}).get(method)
            breaks = ["is gone"] if now is None else _operation_breaks(was, now)
            yield from (f"{method.upper()} {path} {line}" for line in breaks)


def _inlined(node, schema):
    """With each reference replaced by what it names, so that a component may be renamed."""
    if isinstance(node, list):
        return [_inlined(item, schema) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        return _inlined(schema["components"]["schemas"][node["$ref"].rpartition("/")[2]], schema)
    node = {key: _inlined(value, schema) for key, value in node.items()}
    if any(form.get("nullable") for form in node.get("anyOf", ())):  # the strict way to write "or null"
        forms = [form for form in node.pop("anyOf") if form.get("enum") != [None]]
        node |= {"nullable": True, "anyOf" if len(forms) > 1 else "allOf": forms}
    return node.pop("allOf")[0] | node if len(node.get("allOf", ())) == 1 else node


def _operation_breaks(was, now):
    yield from lost_values(was["operationId"], now.get("operationId"), "operationId")
    yield from (f"refuses the login {way}" for way in was.get("security", ()) if way not in now.get("security", ()))
    yield from _field_breaks(_parameters(was), _parameters(now), "parameters", request=True)
    old_body, new_body = was.get("requestBody", {}), now.get("requestBody", {})
    if new_body.get("required") and not old_body.get("required"):
        yield "request has become required"
    yield from _content_breaks(old_body, new_body, "request", request=True)
    for code, response in was["responses"].items():
        if code in now["responses"]:
            yield from _content_breaks(response, now["responses"][code], f"response {code}", request=False)
        else:
            yield f"response {code} is gone"


def _parameters(operation):
    by_name = {f"{one['in']}:{one['name']}": one for one in operation.get("parameters", ())}
    return {
        "properties": {name: one["schema"] for name, one in by_name.items()},
        "required": [name for name, one in by_name.items() if one.get("required")],
    }


def _content_breaks(was, now, where, *, request):
    for media_type, content in was.get("content", {}).items():
        if media_type in now.get("content", {}):
            yield from _field_breaks(content["schema"], now["content"][media_type]["schema"], where, request=request)
        else:
            yield f"{where} as {media_type} is gone"


def _field_breaks(was, now, where, *, request):
    old_forms, new_forms = (one.get("anyOf") or one.get("oneOf") or [one] for one in (was, now))
    if request and was.get("nullable") and not now.get("nullable"):
        yield f"{where} refuses null"
    if not request and now.get("nullable") and not was.get("nullable"):
        yield f"{where} may be null"
    if old_forms != [was] or new_forms != [now]:
        # Whatever the sender may send, the reader must take in one of its forms.
        for sent in old_forms if request else new_forms:
            pairs = [(sent, form) for form in new_forms] if request else [(form, sent) for form in old_forms]
            plain = [[form | {"nullable": False} for form in pair] for pair in pairs]
            yield from min((list(_field_breaks(*pair, where, request=request)) for pair in plain), key=len)
        return
    sent, read = (was, now) if request else (now, was)
    if read.get("type") not in (None, sent.get("type")) and (sent.get("type"), read["type"]) != ("integer", "number"):
        yield f"{where} was {was.get('type')}, and is {now.get('type')}"
        return
    if read.get("format") not in (None, sent.get("format")):
        yield f"{where} had the format {was.get('format')}, and has {now.get('format')}"
    if request:
        yield from _narrowings(was, now, where)
    for name in read.get("required", ()):
        if name not in sent.get("required", ()) and name in now.get("properties", {}):
            yield f"{where}.{name} has become {'required' if request else 'optional'}"
    for name, field in was.get("properties", {}).items():
        if name in now.get("properties", {}):
            yield from _field_breaks(field, now["properties"][name], f"{where}.{name}", request=request)
        else:
            yield f"{where}.{name} is gone"
    for key in ("items", "additionalProperties"):
        if isinstance(was.get(key), dict):
            yield from _field_breaks(was[key], now.get(key) or {}, f"{where}[]", request=request)


def _narrowings(was, now, where):
    if "enum" in now and not ("enum" in was and all(value in now["enum"] for value in was["enum"])):
        yield f"{where} takes fewer values"
    tighter = [key for key in LOWER_LIMITS if now.get(key, -math.inf) > was.get(key, -math.inf)]
    tighter += [key for key in UPPER_LIMITS if now.get(key, math.inf) < was.get(key, math.inf)]
    tighter += ["pattern"] * (now.get("pattern") not in (None, was.get("pattern")))
    yield from (f"{where} has a tighter {key}" for key in tighter)
    if "default" in was:
        yield from lost_values(was["default"], now.get("default"), f"{where}'s default")
