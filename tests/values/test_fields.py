"""What a declared station field needs beside its declaration."""

import dataclasses
import re
from collections import defaultdict
from pathlib import Path

import pytest

from analysis.proposals.contents.differences import MANAGED_COLUMNS, changed_columns, rebased
from analysis.proposals.forms import STEPS
from analysis.rf.inputs import Antenna as EngineAntenna
from analysis.rf.inputs import Installation, Station
from sites.models import Antenna, Transmitter
from sites.stations.fields import ANTENNA_COLUMNS, COLUMNS, FIELDS, TAG_COLUMNS
from sites.stations.models import TRANSMITTER_FIELDS
from sites.stations.rows import complete_row, from_row, to_row
from sites.tables.headers import header_names

ROOT = Path(__file__).parents[2]
STORED = [field for field in FIELDS.values() if field.attribute in (*TRANSMITTER_FIELDS, *ANTENNA_COLUMNS)]


@pytest.mark.parametrize("field", STORED, ids=lambda field: field.name)
def test_a_field_has_a_model_column_that_agrees_with_it(field):
    column = (Antenna if field.name in ANTENNA_COLUMNS else Transmitter)._meta.get_field(field.attribute)
    if field.kind == "text":
        assert column.max_length == field.max_length > 0
    if field.kind == "choice":
        assert column.max_length >= max(map(len, field.choices))
    if not field.required:
        assert column.get_default() == field.default  # which the stations on file get from the migration


def test_the_manual_has_a_row_for_each_field_and_no_other():
    table = (ROOT / "docs/file-formats.md").read_text().partition("| Column | Holds |")[2].partition("\n\n")[0]
    first_cells = " ".join(line.split("|")[1] for line in table.strip().splitlines())
    assert sorted(re.findall(r"`(\w+)`", first_cells)) == sorted(COLUMNS)


def test_no_header_names_two_fields():
    fields = defaultdict(set)
    for field in FIELDS.values():
        for name in header_names(field):
            fields[name.rstrip("?")].add(field.name)
    assert {header: names for header, names in fields.items() if len(names) > 1} == {}


def test_a_field_that_is_not_paperwork_reaches_the_engine():
    known = {field.name for kind in (Station, Installation, EngineAntenna) for field in dataclasses.fields(kind)}
    known |= {"gate", "roof", "above_roof_ft"}  # as a position, its doubts and a mast
    assert [field.name for field in STORED if not field.paperwork and field.attribute not in known] == []


def test_a_field_has_a_box_in_the_form_and_a_place_on_the_page():
    no_box = ["airport", "status", "declarations", "confirmed_values", "partial_dates", "extra"]
    assert [name for name, field in FIELDS.items() if not field.group] == no_box
    page = "".join(
        (ROOT / f"templates/sites/stations/{name}.html").read_text() for name in ("station", "placement", "position")
    )
    worded = set(re.findall(r"(?:station|antenna)\.(\w+)", page)) | {"service", "licence_expires", "installed_on"}
    assert [field.name for field in STORED if not field.card and field.attribute not in worded] == []


def test_a_neighbour_sees_only_the_tag():
    assert TAG_COLUMNS == ("name", "airport", "licensee", "call_sign", "frequency_mhz", "other_frequencies_mhz")


def test_a_column_that_a_stored_row_lacks_reads_as_not_stated():
    stored = {"name": "A", "antenna": "A", "frequency_mhz": "130.400"}
    row = complete_row(stored)
    assert row == to_row(from_row(stored))
    assert (row["network"], row["power_w"], row["role"], row["gain_dbi"]) == ("", None, "transceiver", 2.15)


def test_a_proposal_stored_before_a_field_existed_does_not_change_it():
    today = complete_row({"name": "A", "antenna": "A", "frequency_mhz": "130.400", "power_w": 10})
    stored = {column: value for column, value in today.items() if column not in ("network", "role")}
    assert changed_columns(stored, today) == []
    assert rebased(stored, today | {"power_w": 5}, today | {"network": "N"}) == today | {"power_w": 5, "network": "N"}


def test_a_proposals_editor_asks_for_every_field_that_the_workflow_does_not_set():
    assert {*(column for step in STEPS for column in step.all_columns), *MANAGED_COLUMNS} == set(FIELDS) - {
        "confirmed_values"
    }
