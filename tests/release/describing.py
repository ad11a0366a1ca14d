"""Describes what the running code promises to its callers, as JSON. The release and today's code both run this."""

import contextlib
import dataclasses
import inspect
import io
import json
import re
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from unittest import mock

EXAMPLE = str(Path(__file__).parents[1] / "samples" / "example-1.csv")

# The table in docs/architecture.md. None stands for all the module's dataclasses and named tuples.
PUBLIC_NAMES = {
    "analysis.rf.inputs": None,
    "analysis.rf.equipment": None,
    "analysis.rf.results": None,
    "analysis.rf.study": ["run_study", "find_conflicts", "ENGINE_VERSION"],
    "analysis.rf.errors": ["StudyError"],
    "analysis.rf.serial": ["snapshot_to_json", "snapshot_from_json", "finding_to_json", "finding_from_json"],
    "analysis.rf.isolation": ["antenna_isolation_db", "free_space_loss_db"],
    # With what find_remedies returns, and below what read_airport_table does: callers read their fields.
    "analysis.rf.remedies": ["find_remedies", "apply_plan", "Limits", "Remedies", "Plan", "Measure", "Spot", "Tally"],
    "analysis.studies.from_file": ["snapshot_of_table"],
    "sites.tables.single": ["read_airport_table", "AirportTable"],
    "sites.errors": ["InputError", "FieldErrors"],
    "afc.wsgi": ["application"],
    "afc.celery": ["app"],
    "afc.cli": ["main"],
}
JSON_COMMANDS = {
    "study": ["study", EXAMPLE, "--format", "json"],
    "remedy": ["remedy", EXAMPLE, "--format", "json"],
    "products": ["products", "130.4", "131.0", "--format", "json"],
    "products --count": ["products", "130.4", "131.0", "--count", "--format", "json"],
    "import": ["import", EXAMPLE, "--airport", "KORD", "--format", "json"],
    "export": ["export", "EX1", "--format", "geojson"],
}
CSV_COMMANDS = {
    "study": ["study", EXAMPLE, "--format", "csv"],
    "products": ["products", "130.4", "131.0", "--format", "csv"],
    "products --count": ["products", "130.4", "131.0", "--count", "--format", "csv"],
    "export": ["export", "EX1"],
    "export --template": ["export", "--template"],
}


def printed_by(words):
    """What `afc WORDS` prints."""
    from afc.cli import main

    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with contextlib.redirect_stdout(output):
        assert main(words) == 0, words
    return output.buffer.getvalue().decode("utf-8-sig")


def csv_columns(words):
    return printed_by(words).splitlines()[0].split(",")


def subcommands(*words):
    """The parser of each subcommand. The command fills in only the one that `words` names."""
    from afc.cli import main

    with mock.patch.object(ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit) as parse_args:  # noqa: SIM117
        with contextlib.suppress(SystemExit):
            main(words)
    return next(action.choices for action in parse_args.call_args.args[0]._actions if action.dest == "command")


def arguments_of(subcommand):
    """Each spelling of each flag, and the positionals by their place."""
    arguments, place = {}, 0
    for action in subcommands(subcommand)[subcommand]._actions:
        place += not action.option_strings
        for name in action.option_strings or [f"positional {place}"]:
            arguments[name] = {
                "values": action.nargs,
                "repeats": "Append" in type(action).__name__,
                "required": action.required,
                "default": repr(action.default),
                "choices": action.choices and list(action.choices),
            }
    return arguments


def public_names(module_name):
    module = import_module(module_name)
    return PUBLIC_NAMES[module_name] or [
        name
        for name, thing in vars(module).items()
        if isinstance(thing, type)
        and thing.__module__ == module_name
        and (dataclasses.is_dataclass(thing) or issubclass(thing, tuple))
    ]


def python_name(module_name, name):
    thing = getattr(import_module(module_name), name)
    if inspect.isroutine(thing):
        return {"parameters": _parameters(thing)}
    if not isinstance(thing, type):
        return {"type": type(thing).__name__}
    if issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__]}
    described = {"parameters": _parameters(thing), "attributes": [one for one in dir(thing) if one[0] != "_"]}
    if issubclass(thing, tuple):
        return described | {"unpacks_to": " ".join(thing._fields)}
    fields = [field.name for field in dataclasses.fields(thing)]
    return described | {"fields": fields, "frozen": thing.__dataclass_params__.frozen}


def _parameters(function):
    return {
        name: {
            "place": None if parameter.kind is parameter.KEYWORD_ONLY else place,
            "by_name": parameter.kind is not parameter.POSITIONAL_ONLY,
            "required": parameter.default is parameter.empty and "VAR" not in parameter.kind.name,
            "default": _default(parameter.default),
        }
        for place, (name, parameter) in enumerate(inspect.signature(function).parameters.items())
    }


def _default(value):
    """A dataclass stands by its name, as it may gain fields."""
    return type(value).__name__ if dataclasses.is_dataclass(value) else repr(value)


def routes():
    """Every address but the Django admin's, without the names of its parts."""
    from django.urls import get_resolver

    def walk(patterns, prefix):
        for pattern in patterns:
            route = prefix + re.sub(r"\(\?P<\w+>", "(", pattern.pattern.regex.pattern).lstrip("^")
            if hasattr(pattern, "url_patterns"):
                yield from walk(pattern.url_patterns, route) if pattern.app_name != "admin" else [route]
            else:
                yield re.sub(r"(\$|\\Z)$", "", route).replace("\\-", "-")

    return sorted(set(walk(get_resolver().url_patterns, "/")))


def documented_settings(checkout):
    section = (Path(checkout) / "docs" / "operations.md").read_text(encoding="utf-8")
    return re.findall(r"^\| `([A-Z_]+)` \|", section, re.MULTILINE)


def openapi_schema():
    from drf_spectacular.generators import SchemaGenerator
    from drf_spectacular.renderers import OpenApiJsonRenderer

    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={}))


def interface(checkout):
    """All of the above. The database must hold the airport EX1."""
    return {
        "arguments": {name: arguments_of(name) for name in subcommands()},
        "json": {name: json.loads(printed_by(words)) for name, words in JSON_COMMANDS.items()},
        "csv": {name: csv_columns(words) for name, words in CSV_COMMANDS.items()},
        "python": {
            module: {name: python_name(module, name) for name in public_names(module)} for module in PUBLIC_NAMES
        },
        "routes": routes(),
        "settings": documented_settings(checkout),
        "openapi": openapi_schema(),
    }
