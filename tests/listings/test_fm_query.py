import csv
import io

import pytest
from geographiclib.geodesic import Geodesic

from analysis.rf.study import run_study
from analysis.studies.services import airport_snapshot
from sites.airports.services import create_airport
from sites.base.geometry import Position
from sites.importing.listings.services import settle
from sites.models import Airport, Licensee
from sites.stations.services.stations import change_station
from sites.tables.formats.fm_query import read_fm_query
from sites.tables.formats.list_entries import ListedAirport
from tests.helpers import add_stations
from tests.importing.driving import counts, stations
from tests.listings.made_up import MILE, fm_row, import_list, said, tasks
from tests.needs import public_file


def broadcasters(airport):
    return {name: one for name, one in stations(airport).items() if one.service == "broadcast"}


def test_only_the_latest_licence_of_each_station_within_40_miles_comes_in(ex1, coordinator):
    licensees = Licensee.objects.count()
    job = import_list(
        coordinator,
        fm_row(ex1, "WAAA", 99.1, 20, kw=("-", "0.91"), filed="20150101")
        + fm_row(ex1, "WAAA", 99.1, 21, filed="20090101")
        + fm_row(ex1, "WAAA", 99.1, 20, service="FS")
        + fm_row(ex1, "WBBB", 101.1, 20, status="CP")
        + fm_row(ex1, "WCCC", 102.1, 41)
        + fm_row(ex1, "WDDD", 103.1, 20, sea_m="500.", ground_m="250.")
        + fm_row(ex1, "WEEE", 104.1, 20)[:90],
    )
    found = broadcasters(ex1)
    assert found.keys() == {"WAAA", "WDDD"}
    one = found["WAAA"]
    assert (one.power_w, one.gain_dbi, one.cable, one.role) == (910, 2.15, "", "transmitter")
    assert (one.height_ft, one.ground_elevation_ft) == pytest.approx((492.1, 820.2), abs=0.1)
    assert found["WDDD"].height_ft == pytest.approx(820.2)  # the same tower, and an antenna of its own
    assert [remark["row"] for remark in job.entries["set_aside"]] == [2, 3, 4, 7]
    assert job.counts["other_airports"] == 1
    assert "MADE-UP RADIO" in one.notes
    assert (Licensee.objects.count(), tasks(ex1)) == (licensees, {"WEEE": "not_added"})


@pytest.mark.parametrize("mended", [False, True])
def test_a_row_that_cannot_be_read_keeps_studies_incomplete_until_it_is_settled(ex1, coordinator, mended):
    good, other = fm_row(ex1, "WAAA", 99.1, 20), fm_row(ex1, "WEEE", 104.1, 60)
    import_list(coordinator, good + other[:90])
    assert [row.channels[0][0] for row in airport_snapshot(ex1).left_out] == [104_100_000]
    assert not run_study(airport_snapshot(ex1)).complete
    version = Airport.objects.get(pk=ex1.pk).inventory_version
    if mended:
        import_list(coordinator, good + other)
    else:
        settle(ex1.listings.to_check().get(), "dismiss", actor=coordinator)
    assert run_study(airport_snapshot(ex1)).complete
    assert Airport.objects.get(pk=ex1.pk).inventory_version > version


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_page_saved_by_a_browser_reads_the_same(ex1, coordinator, encoding):
    text = f"<html><pre>\r\n{fm_row(ex1, 'WAAA', 99.1, 20).replace('MADE', 'MÁDE')}</pre>"
    import_list(coordinator, text.encode(encoding))
    assert "MÁDE-UP" in broadcasters(ex1)["WAAA"].notes


def test_recent_rows_keep_their_height_above_sea_level_and_say_what_is_assumed():
    airports = [
        ListedAirport("KPHX", Position(33.4343, -112.0116), 1135),
        ListedAirport("1B1", Position(42.29, -73.71)),
    ]
    reading = read_fm_query(io.BytesIO(public_file("fcc-fm-recent-rows.txt").read_bytes()), airports)
    (kdkb,), (wlhv,) = reading.entries["KPHX"], reading.entries["1B1"]
    assert (kdkb.values["height_ft"], kdkb.values["ground_elevation_ft"]) == pytest.approx(
        (871 / 0.3048 - 1135, 1135), abs=0.1
    )
    assert wlhv.values["height_ft"] + wlhv.values["ground_elevation_ft"] == pytest.approx(260.7 / 0.3048, abs=0.1)
    assert (kdkb.values["power_w"], wlhv.values["power_w"]) == (100_000, 910)
    assert "height_ft" in kdkb.assumed.keys() & wlhv.assumed.keys()


def test_a_later_file_changes_what_the_list_gave_and_keeps_corrections(ex1, coordinator):
    rows = {call: fm_row(ex1, call, mhz, 20) for call, mhz in (("WAAA", 99.1), ("WBBB", 88.1), ("WCCC", 107.1))}
    first = "".join(rows.values()) + fm_row(ex1, "WGON", 100.1, 15)
    import_list(coordinator, first)
    change_station(ex1.transmitters.get(name="WAAA"), {"height_ft": 444}, actor=coordinator)
    assert counts(import_list(coordinator, first, apply=False)).keys() == {"unchanged", "notices"}

    job = import_list(
        coordinator,
        fm_row(ex1, "WAAA", 99.1, 20, kw=("60.", "60."), ground_m="160.", filed="20200101")
        + fm_row(ex1, "WBBB", 88.1, 20, ground_m="")
        + rows["WCCC"]
        + fm_row(ex1, "WNEW", 95.1, 2, filed="20200101"),
    )
    found = broadcasters(ex1)
    assert (found["WAAA"].power_w, found["WAAA"].height_ft) == (60_000, 444)
    assert "WAAA keeps what is on file, though the list has a new height" in said(job, "notices")
    assert found["WBBB"].height_ft == pytest.approx(492.1)  # a blank is no news
    assert [job.counts[key] for key in ("created", "changed", "unchanged", "gone")] == [1, 1, 2, 1]
    assert "WGON" in found
    assert tasks(ex1) == {"WGON": "gone", "WNEW": "added"}

    job = import_list(coordinator, first)
    assert broadcasters(ex1)["WAAA"].power_w == 60_000
    assert "a later record is on file for WAAA" in said(job, "notices")
    assert tasks(ex1) == {"WNEW": "added"}


@pytest.mark.parametrize("kept", ["WAAA WBBB WTTT WFAR", "WAAA WBBB WWIS WFAR", "WAAA WBBB WTTT WWIS", "WFAR"])
def test_a_query_for_one_state_service_radius_or_call_makes_nothing_gone(ex1, coordinator, kept):
    rows = {
        "WAAA": fm_row(ex1, "WAAA", 88.1, 20),
        "WBBB": fm_row(ex1, "WBBB", 107.1, 21),
        "WTTT": fm_row(ex1, "WTTT", 99.1, 10, service="FX"),
        "WWIS": fm_row(ex1, "WWIS", 100.1, 15, state="WI"),
        "WFAR": fm_row(ex1, "WFAR", 101.1, 39),
    }
    import_list(coordinator, "".join(rows.values()))
    job = import_list(coordinator, "".join(rows[call] for call in kept.split()), apply=False)
    assert not job.entries["follow_ups"]
    assert all(call in said(job, "notices") for call in rows.keys() - kept.split())


def test_a_broadcaster_on_file_is_not_doubled_and_a_strong_standby_is_offered(ex1, coordinator):
    mast = {"service": "broadcast", "role": "transmitter", "power_w": 7000, "north_ft": 0, "height_ft": 300}
    add_stations(
        ex1,
        [
            mast | {"name": "WAAA", "frequency_mhz": "99.1", "east_ft": 20 * MILE},
            mast | {"name": "Rock FM", "frequency_mhz": "101.1", "east_ft": 10 * MILE + 300},
        ],
    )
    import_list(
        coordinator,
        fm_row(ex1, "WAAA-FM", 99.1, 20)
        + fm_row(ex1, "WAAA-FM", 99.1, 2, service="FS")
        + fm_row(ex1, "WBBB", 101.1, 10)
        + fm_row(ex1, "W266AA", 101.1, 35, service="FX"),
    )
    found = broadcasters(ex1)
    assert {name: one.power_w for name, one in found.items()} == {"WAAA": 7000, "Rock FM": 7000, "W266AA": 50_000}
    assert (found["Rock FM"].call_sign, found["Rock FM"].height_ft) == ("WBBB", 300)
    assert tasks(ex1) == {"WAAA-FM standby": "not_added"}


def _licensed_within_40_miles(text, airport):
    """By facility, with a geodesic and no code of the product's."""
    found = set()
    for row in csv.reader(text.splitlines(), delimiter="|"):
        if row and row[9].strip() == "LIC" and row[3].strip() != "FS":
            north, west = (float(row[at]) + float(row[at + 1]) / 60 + float(row[at + 2]) / 3600 for at in (20, 24))
            found.add((row[18], Geodesic.WGS84.Inverse(*airport.origin, north, -west)["s12"] / 1609.344))
    return [{facility for facility, miles in found if miles <= limit} for limit in (39.8, 40.2)]


def test_three_airports_in_florida_get_their_real_broadcasters(administrator):
    airports = [create_airport(code, None) for code in ("KFLL", "KTPA", "KMCO")]
    text = public_file("fcc-fm-florida-2016.txt").read_text("latin-1")
    channels = public_file("ourairports-frequencies.csv").read_text().splitlines(keepends=True)
    import_list(administrator, text, airport="")
    import_list(administrator, "".join([channels[0], *(x for x in channels if any(a.code in x for a in airports))]), "")
    for airport in airports:
        surely, at_most = _licensed_within_40_miles(text, airport)
        assert 40 < len(surely) <= len(broadcasters(airport)) <= len(at_most)
        faa = [one for one in stations(airport).values() if one.service != "broadcast"]
        made_up = {"role": "receiver", "east_ft": 0, "height_ft": 60}
        add_stations(
            airport,
            [
                made_up
                | {"name": one.name, "service": "atc", "north_ft": 360 * place}
                | {"frequency_mhz": one.channel.carrier_hz / 1e6}
                for place, one in enumerate(faa)
            ],
        )
        result = run_study(airport_snapshot(airport))
        assert not result.unlocated
        assert not airport_snapshot(airport).unusual
        concerned = {*(finding.victim for finding in result.findings), *(check.station for check in result.checks)}
        assert concerned.isdisjoint(broadcasters(airport))
    found = broadcasters(airports[0])
    for row in csv.DictReader(public_file("fort-lauderdale.csv").read_text().splitlines()):
        if row["service"] == "broadcast" and row["name"] != "WEDR":  # that table has the earlier of its two licences
            one = found[row["name"]]
            assert (one.power_w, one.height_ft) == pytest.approx(
                (float(row["power_w"]), float(row["height_ft"])), abs=1
            )
            assert (one.latitude, one.longitude) == pytest.approx((float(row["latitude"]), float(row["longitude"])))


@pytest.mark.parametrize(("sea_m", "ground_m"), [("3280.", ""), ("3280.", "25."), ("20.", ""), ("", "")])
def test_a_mast_on_a_mountain_or_in_a_valley_is_no_unusual_figure(ex1, coordinator, sea_m, ground_m):
    Airport.objects.update(elevation_ft=670)
    import_list(coordinator, fm_row(ex1, "WAAA", 99.1, 12, sea_m=sea_m, ground_m=ground_m, kw=("100.", "100.")))
    ex1.refresh_from_db()
    one = broadcasters(ex1)["WAAA"]
    assert not airport_snapshot(ex1).unusual
    if sea_m:
        assert one.height_ft + one.ground_elevation_ft == pytest.approx(float(sea_m) / 0.3048, abs=0.1)
