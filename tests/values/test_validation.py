import json
from dataclasses import replace

import pytest
from hypothesis import given, settings

from sites.base.geometry import Position
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import FieldErrors
from sites.stations.rows import from_row, to_cells, to_row
from sites.stations.validation import StationContext, antenna_sites, clean_station, clean_stations
from tests.values.stations import station_rows

OHARE = StationContext(bundled_catalogue(), Position(41.9769, -87.9081), "KORD", ("ORD",))
A = {"name": "A", "frequency_mhz": "130.4", "power_w": 20, "east_ft": 0, "north_ft": 0, "height_ft": 30}
IN_DEGREES = {"east_ft": None, "north_ft": None, "latitude": 41.98, "longitude": -87.9}
RIDER = {"name": "B", "frequency_mhz": "131", "power_w": 5, "antenna": "a"}


def errors_of(raw, context=OHARE):
    with pytest.raises(FieldErrors) as refused:
        clean_station(raw, context)
    return refused.value.errors


@pytest.mark.parametrize(
    ("change", "column", "cause"),
    [
        ({"name": " "}, "name", "is needed"),
        ({"name": "x" * 101}, "name", "limit is 100"),
        ({"licensee": "a\0b"}, "licensee", "control character"),
        ({"powr_w": 5}, "powr_w", "Did you mean power_w"),
        ({"power_w": None}, "power_w", "power is needed"),
        ({"power_w": float("nan")}, "power_w", "not a number"),
        ({"airport": "KJFK"}, "airport", "another airport"),
        ({"role": "repeater"}, "role", "transceiver, transmitter, receiver"),
        ({"offset_khz": 9}, "offset_khz", "from -8 to 8 kHz"),
        ({"north_ft": None}, "north_ft", "half a position"),
        ({"height_ft": ""}, "height_ft", "height above ground is needed"),
        ({"east_ft": 1_100_000}, "east_ft", "far from the airport"),
        (IN_DEGREES | {"latitude": -87.9, "longitude": 41.98}, "latitude", "swapped"),
        ({"latitude": 41.98, "longitude": -87.9}, "east_ft", "one position or the other"),
        ({"radio": "Modren VHF"}, "radio", "The nearest: “Modern VHF”"),
        ({"filters": "Isolater"}, "filters", "The nearest: “Isolator”"),
        ({"filters": "Notch cavity"}, "filters", "needs the frequency"),
        ({"filters": "Notch cavity @ 130.5"}, "filters", "at least 200 kHz"),
        ({"filters": "Isolator @ 131"}, "filters", "no notch"),
        ({"cable": "LMR-400"}, "cable_length_ft", "needs its length"),
        ({"cable": "LMR-400", "cable_length_ft": 50, "outdoor_cable_ft": 60}, "outdoor_cable_ft", "whole cable"),
        ({"declarations": "mount"}, "declarations", "no answer"),
    ],
)
def test_a_fault_is_reported_on_its_own_field(change, column, cause):
    errors = errors_of(A | change)
    assert list(errors) == [column]
    assert cause in errors[column][0]


def test_every_fault_is_reported_at_once():
    errors = errors_of({"frequency_mhz": "124.174", "latitude": 41.98, "cable": "string"})
    assert set(errors) == {"name", "frequency_mhz", "longitude", "height_ft", "cable", "cable_length_ft", "power_w"}


def test_equipment_is_found_however_it_is_spelled():
    typed = {"radio": "older vhf", "cable": "ldf4", "cable_length_ft": 9, "filters": "2 x c2037 3.2dB\nISOLATOR"}
    record, notices = clean_station(A | typed | {"airport": "ord"}, OHARE)
    assert (record.radio, record.cable, record.airport) == ("Older VHF", "LDF4-50A", "KORD")
    assert to_row(record)["filters"] == "C2037 3.2 dB; C2037 3.2 dB; Isolator"
    assert [notice.field for notice in notices] == ["cable"]


def test_a_placeholder_makes_no_shared_network_or_antenna():
    record = clean_station(A | {"network": "n/a", "antenna": "-", "licensee": "Unknown"}, OHARE).station
    assert (record.network, record.antenna, record.licensee) == ("", "A", "")


def test_only_an_unlocated_station_on_file_may_lack_its_power():
    listed = {"name": "TWR", "frequency_mhz": "120.75"}
    assert clean_station(listed, OHARE).station.power_w is None
    assert set(errors_of(listed | {"status": "proposed"})) == {"power_w"}
    assert set(errors_of(listed, replace(OHARE, require_position=True))) == {"power_w", "latitude", "height_ft"}


def test_a_row_takes_its_antennas_place_from_a_later_row():
    rider, _ = clean_stations([RIDER, A | {"gain_dbi": 5}], replace(OHARE, require_position=True))
    assert (rider.station.east_ft, rider.station.height_ft, rider.station.gain_dbi) == (0, 30, 5)


def test_rows_that_disagree_about_a_name_or_an_antenna_name_each_other():
    rows = [A, A | {"name": "a", "antenna": "other"}, RIDER | {"east_ft": 9, "north_ft": 0, "height_ft": 31}]
    _, twin, rider = clean_stations(rows, OHARE, ["row 2", "row 3", "row 4"])
    assert "also the name of row 2" in twin.errors["name"][0]
    assert "row 2 puts it elsewhere" in rider.errors["east_ft"][0]
    assert "row 2 gives 30 ft" in rider.errors["height_ft"][0]


def test_a_standing_antenna_lends_its_place_and_moves_only_with_all_its_stations():
    context = replace(OHARE, antennas=antenna_sites([clean_station(A, OHARE).station]))
    assert clean_station(RIDER, context).station.antenna == "A"
    assert clean_station(RIDER, context).station.located
    assert "carries other stations" in errors_of(RIDER | {"east_ft": 50, "north_ft": 0}, context)["east_ft"][0]
    assert clean_station(A | {"east_ft": 50}, context).station.east_ft == 50


@settings(max_examples=60)
@given(station_rows())
def test_a_record_comes_back_from_its_row_and_from_its_text(rows):
    for record, _ in clean_stations(rows, OHARE):
        row = json.loads(json.dumps(to_row(record)))
        assert from_row(row) == record
        assert clean_station(row, OHARE).station == record
        assert clean_station(to_cells(record), OHARE).station == record
