"""The release's command lines, output, routes and settings."""

import json
import os
import subprocess
import sys

import pytest

from tests.release.comparing import argument_breaks, shape_breaks
from tests.release.describing import CSV_COMMANDS, JSON_COMMANDS, arguments_of, csv_columns, printed_by, routes
from tests.release.pins import FOLDER, pinned

RELEASED = pinned("interface")


@pytest.mark.parametrize("subcommand", RELEASED["arguments"])
def test_a_subcommand_takes_what_it_took(subcommand):
    assert list(argument_breaks(RELEASED["arguments"][subcommand], arguments_of(subcommand))) == []


@pytest.mark.parametrize("name", JSON_COMMANDS)
def test_json_keeps_its_keys_and_types(name, ex1):
    breaks = shape_breaks(RELEASED["json"][name], json.loads(printed_by(JSON_COMMANDS[name])))
    # A plan lists only the columns that it changes, and the release's plans moved B sideways.
    unmoved = {f".plans[].changes.B.{column} is gone" for column in ("east_ft", "north_ft")}
    assert set(breaks) - unmoved == set()


@pytest.mark.parametrize("name", CSV_COMMANDS)
def test_a_table_keeps_its_columns_in_their_order(name, ex1):
    released = RELEASED["csv"][name]
    assert [column for column in csv_columns(CSV_COMMANDS[name]) if column in released] == released


def test_the_worked_example_keeps_its_levels_and_every_rule_its_id():
    study = json.loads(printed_by(JSON_COMMANDS["study"]))
    products = [one for one in study["findings"] if (one["mechanism"], one["order"]) == ("transmitter_im", 3)]
    assert {one["victim"]: round(one["level_dbm"], 1) for one in products} == {"C": -91.4, "D": -82.1}  # §2.3.1
    assert study["verdict"] == "conflicts"
    assert {check["rule"] for check in RELEASED["json"]["study"]["checks"]} <= {one["rule"] for one in study["checks"]}


def test_every_route_is_still_there():
    assert set(RELEASED["routes"]) - set(routes()) == set()


def test_every_setting_is_still_read(tmp_path):
    watching = """
import os
read, get = set(), type(os.environ).__getitem__
type(os.environ).__getitem__ = lambda environ, name: read.add(name) or get(environ, name)
import afc.wsgi
print(*read)
"""
    environment = os.environ | {"AFC_DATA_DIR": str(tmp_path), "AFC_BASE_URL": "https://afc.example.com"}
    environment["DJANGO_SETTINGS_MODULE"] = "afc.settings"
    read = subprocess.check_output([sys.executable, "-c", watching], env=environment, cwd=FOLDER.parents[2], text=True)
    assert set(RELEASED["settings"]) - set(read.split()) == set()


def test_planted_breaks_in_flags_and_json_are_found():
    old = RELEASED["arguments"]["study"]
    new = old | {"--format": old["--format"] | {"choices": ["text"]}, "--new": old["--pdf"] | {"required": True}}
    del new["--keep"]
    assert sorted(argument_breaks(old, new)) == [
        "--format takes fewer choices",
        "--keep is gone",
        "--new has become required",
    ]
    old, new = {"rows": [{"a": 1, "b": "", "c": 1.5}]}, {"rows": [{"a": "1", "c": 2, "d": 0}]}
    assert list(shape_breaks(old, new)) == [".rows[].a was ['int'], and is ['str']", ".rows[].b is gone"]
