"""Figures that are allowed and yet more likely a slip, in a table by itself."""

from pathlib import Path

import pytest

from analysis.rf.serial import snapshot_from_json, snapshot_to_json
from analysis.rf.study import run_study
from analysis.studies.from_file import snapshot_of_table
from sites.equipment.catalogue import bundled_catalogue
from sites.stations.validation import StationContext, clean_station
from sites.stations.validation.plausibility import values_to_confirm
from sites.tables.single import read_airport_table

MISREADS = Path(__file__).parents[1] / "samples" / "misreads"
HEADER = "name,airport,frequency_mhz,power_w,east_ft,north_ft,height_ft,ground_elevation_ft,confirmed_values\n"
# Orlando lies at 96 ft, so a height above the sea is not absurd by itself. Denver's 5,400 ft are 1,646 m.
LOW_AIRPORT = HEADER + "Wren,KMCO,130.4,20,0,0,30,,\nFinch,KMCO,131.0,20,6,0,126,,{}\n"
IN_METRES = HEADER + "Wren,KDEN,130.4,20,0,0,30,5400,\nFinch,KDEN,131.0,20,6,0,30,1646,{}\n"


def study(data):
    table = read_airport_table(data)
    return table, run_study(snapshot_from_json(snapshot_to_json(snapshot_of_table(table))))


@pytest.mark.parametrize(
    ("data", "field", "hint"),
    [
        ((MISREADS / "amsl-mixed.csv").read_bytes(), "height_ft", "it would then be 30 ft"),
        ((MISREADS / "ground-outlier.csv").read_bytes(), "ground_elevation_ft", "Leave it empty"),
        (LOW_AIRPORT.format(""), "height_ft", "it would then be 30 ft"),
        (IN_METRES.format(""), "ground_elevation_ft", "in metres"),
    ],
    ids=["amsl-mixed", "ground-outlier", "low airport", "metres"],
)
def test_a_slip_that_parts_two_antennas_names_its_row_and_is_never_clear(data, field, hint):
    table, result = study(data)
    assert result.verdict != "clear"
    assert [(one.station[:5], one.field) for one in result.to_confirm] == [("Finch", field)]
    assert any(notice.startswith("Row 3") and hint in notice for notice in table.notices)


def test_a_confirmation_holds_only_for_the_value_that_it_names():
    assert study(IN_METRES.format("ground_elevation_ft=1646.0"))[1].verdict == "clear"
    table, result = study(IN_METRES.format("ground_elevation_ft=1600"))
    assert (result.verdict, table.records[1].confirmed_values) == ("warnings", ())


def doubts(*odd, elevation_ft=680):
    usual = [{"east_ft": 300 * n, "height_ft": 25 + 10 * n, "ground_elevation_ft": 660} for n in range(4)]
    base = {"frequency_mhz": "130.4", "power_w": 10, "east_ft": 150, "north_ft": 0, "height_ft": 40}
    context = StationContext(bundled_catalogue())
    rows = [base | {"name": f"S{n}"} | row for n, row in enumerate([*usual, *odd])]
    found = values_to_confirm([clean_station(row, context).station for row in rows], None, elevation_ft)
    return [(one.station, one.key) for one in found]


@pytest.mark.parametrize("elevation_ft", [680, None])
@pytest.mark.parametrize(
    ("key", "row"),
    [
        ("power_w", {"power_w": 2000}),
        ("power_w", {"power_w": 0.025}),
        ("gain_dbi", {"gain_dbi": 21.5}),
        ("cable_length_ft", {"cable": "RG-58", "cable_length_ft": 1500}),
        ("im_attenuation_db", {"im_attenuation_db": 140}),
        ("duty_cycle", {"duty_cycle": "0.05%"}),
        ("height_ft", {"height_ft": 0}),
        ("height_ft", {"height_ft": 260}),
        ("height_ft", {"height_ft": 890, "service": "atc"}),
        ("ground_elevation_ft", {"ground_elevation_ft": 201}),
        ("ground_elevation_ft", {"ground_elevation_ft": 606}),
        ("position", {"north_ft": 16_000}),
    ],
)
def test_a_slip_is_laid_to_its_own_station_alone(key, row, elevation_ft):
    assert doubts(row, elevation_ft=elevation_ft) == [("S4", key)]


@pytest.mark.parametrize(
    "rows",
    [
        [{"service": "atc", "height_ft": 398, "power_w": 50, "cable": "LDF5-50A", "cable_length_ft": 450}],
        [{"service": "atc", "height_ft": 260}, {"height_ft": 240, "east_ft": 170}],
        [{"service": "atc", "north_ft": 16_000}],
        [{"frequency_mhz": "98.7", "power_w": 1e5, "height_ft": 1500, "ground_elevation_ft": 2400, "east_ft": 3e4}],
        [{"service": "uhf", "frequency_mhz": "461", "power_w": 300, "height_ft": 400, "east_ft": 2e4, "licence": "1"}],
        [{"height_ft": 140, "power_w": 55, "gain_dbi": 8}],
        [{"north_ft": 9000, "ground_elevation_ft": 600}],
    ],
    ids=["tower", "tenant on a tower", "remote site", "broadcaster", "land mobile", "hangar", "far apron"],
)
def test_what_real_airports_have_is_not_asked_about(rows):
    assert doubts(*rows) == []


def test_one_radios_confirmation_serves_for_its_antenna_but_not_for_anothers_power():
    shared = {"antenna": "Mast", "height_ft": 290, "power_w": 200}
    assert doubts(shared | {"confirmed_values": "height_ft=290; power_w=200"}, shared) == [("S5", "power_w")]
