import json
from dataclasses import fields, replace
from datetime import date

import pytest

from analysis.rf.equipment import Cable, Filter, Radio
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Installation, RetiredAntenna
from analysis.rf.serial import finding_from_json, finding_to_json, snapshot_from_json, snapshot_to_json
from analysis.rf.study import run_study
from sites.equipment.catalogue import bundled_catalogue
from tests.rf.build import example_1, parts, radio, snapshot, station
from tests.rf.random_airports import random_airport


def through_text(data):
    return json.loads(json.dumps(data, allow_nan=False))


@pytest.mark.parametrize("seed", range(3))
def test_a_snapshot_comes_back_exactly(seed):
    airport = random_airport(seed)
    installation = Installation(licence="X1", licence_expires=date(2030, 1, 2), declarations=(("labels", "yes"),))
    dated = replace(airport.stations[0], installed_on=date(2001, 2, 3), installation=installation)
    airport = replace(airport, airport="EX1", replaced=(dated,), retired_antennas=(RetiredAntenna(name="Old"),))
    assert snapshot_from_json(through_text(snapshot_to_json(airport))) == airport


def test_equipment_is_stored_once_and_referred_to_by_name():
    data = snapshot_to_json(example_1())
    assert (data["format"], list(data["radios"])) == (1, ["Default VHF"])
    assert {entry["radio"] for entry in data["stations"]} == {"Default VHF"}


def test_two_types_of_one_name_keep_their_own_figures():
    airport = snapshot(station("A", 130), station("B", 131, radio=replace(radio(), iip3_dbm=3)))
    assert snapshot_from_json(snapshot_to_json(airport)) == airport


def test_a_snapshot_of_a_later_format_is_refused():
    with pytest.raises(StudyError, match="format 2"):
        snapshot_from_json(snapshot_to_json(example_1()) | {"format": 2})


def test_a_finding_has_its_public_shape():
    data = next(finding_to_json(finding) for finding in run_study(example_1()).findings if finding.victim == "C")
    public = {
        "mechanism": "transmitter_im",
        "severity": "conflict",
        "victim": "C",
        "sources": [{"station": "A", "coefficient": 2}, {"station": "B", "coefficient": -1}],
        "order": 3,
        "frequency_hz": 129_800_000,
        "level_dbm": -91.42,
        "limit_dbm": -101.0,
        "shortfall_db": 9.58,
        "probability": 0.0025,
        "responsible": ["Bravo Airways"],
    }
    assert {name: data[name] for name in public} == public


def test_findings_come_back_to_two_decimals():
    for finding in run_study(random_airport(1), keep=2).findings:
        data = through_text(finding_to_json(finding))
        assert set(data) == {field.name for field in fields(finding)}
        assert finding_from_json(data).key == finding.key
        assert finding_to_json(finding_from_json(data)) == data


def test_catalogue_entries_have_exactly_the_engines_fields():
    catalogue = bundled_catalogue()
    for entries, kind, extra in (
        (catalogue.radios, Radio, {"source", "is_default", "price", "currency"}),
        (catalogue.filters, Filter, {"source", "price", "currency"}),
        (catalogue.cables, Cable, {"source"}),
    ):
        for name, entry in entries.items():
            assert set(entry) == {field.name for field in fields(kind)} | extra
            assert set(entry["assumed"]) <= {*entry, "curve_ends"}
            assert not set(name) & set(";@,")


def test_every_radio_of_the_catalogue_can_be_studied():
    stations = (station(one.name, one.band_low_hz / 1e6, 9000 * n, radio=one) for n, one in enumerate(parts().radios))
    assert run_study(snapshot(*stations)).complete
