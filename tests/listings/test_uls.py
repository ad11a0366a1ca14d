import io
import json
import zipfile
from datetime import date

import pytest

from afc.cli import main
from analysis.rf.study import run_study
from analysis.studies.services import airport_snapshot
from sites.base.geometry import to_local_ft
from sites.errors import InputError
from sites.models import Licensee
from sites.stations.services.stations import change_station, decommission_station
from sites.tables import limits
from sites.tables.formats.uls_records import read_records
from tests.helpers import add_stations, client_for
from tests.importing.driving import stations
from tests.listings.made_up import MILE, import_list, licence, said, tasks, uls_zip
from tests.needs import public_file

SURVEYED = {"frequency_mhz": "131.0", "power_w": 7, "east_ft": 2000, "north_ft": 100, "height_ft": 55}


def test_the_real_microwave_file_is_joined_record_by_record():
    with public_file("fcc-uls-microwave-2015.zip").open("rb") as file:
        licences = read_records(file, lambda location: True).licences
    one = licences["971258"]
    assert (one.call_sign, one.status, one.service, one.expires) == ("WBM552", "A", "MW", "2020-08-30")
    assert (one.holder, one.last_action) == ("HAMILTON, COUNTY OF", "20150820")
    assert one.locations["1"].position == pytest.approx((39 + 10 / 60 + 55 / 3600, -(84 + 20 / 60 + 48 / 3600)))
    assert (one.locations["1"].ground_m, one.antennas["1", "1"], one.antennas["4", "2"]) == (
        257.9,
        (50, 38.8),
        (53.3, 38.2),
    )
    assert 6815 in [frequency.mhz for frequency in one.frequencies]
    assert sum(len(each.frequencies) for each in licences.values()) == 2919
    assert [sum(each.status == status for each in licences.values()) for status in "AC"] == [255, 22]


def test_the_real_microwave_file_adds_no_station(administrator):
    job = import_list(administrator, public_file("fcc-uls-microwave-2015.zip").read_bytes(), "KLUK", apply=False)
    assert job.counts["created"] == 0
    assert job.counts["set_aside"] + job.counts["other_airports"] == 2919


def test_active_fixed_licences_near_the_airport_come_in(ex1, coordinator):
    job = import_list(
        coordinator,
        uls_zip(
            licence(ex1, 1, "131.00000000 131.00833", lo={12: "Gate 4|Pier B\r\nRoof", 19: 200}),
            licence(ex1, 2, "460.65", service="IG", fr={9: "FB2", 16: 25, 17: 100}, en={8: "CAFÉ | BAR"}),
            licence(ex1, 3, "131.1", status="C"),
            licence(ex1, 4, "131.2", (6 * MILE, 0)),
            licence(ex1, 5, "460.7", (4 * MILE, 0), service="IG"),
            licence(ex1, 6, "465.65", service="IG", fr={9: "MO"}),
            licence(ex1, 7, "156.8", service="MC"),
            licence(ex1, 8, "8.933"),
        ),
    )
    found = stations(ex1)
    assert found.keys() - {"A", "C", "D"} == {"WQ1 131.000", "WQ1 131.010", "WQ2 460.650"}
    one, mobile = found["WQ1 131.000"], found["WQ2 460.650"]
    assert (one.licensee, one.service, one.coverage, one.power_w) == ("ZEPHYR AIR INC", "enroute", "low", 20)
    assert (one.height_ft, one.ground_elevation_ft, one.licence_expires) == (40, 656.2, date(2031, 6, 30))
    assert to_local_ft(ex1.origin, (one.latitude, one.longitude)) == pytest.approx((2000, 0), abs=2)
    assert (mobile.service, mobile.power_w, mobile.gain_dbi, mobile.licensee) == ("uhf", 25, 8.17, "")
    assert "CAFÉ BAR" in mobile.notes
    assert (job.counts["set_aside"], job.counts["other_airports"]) == (4, 2)
    assert set(tasks(ex1).values()) == {"added"}


def test_blanks_are_assumed_in_the_open_or_left_unlocated(ex1, coordinator):
    job = import_list(
        coordinator,
        uls_zip(
            licence(ex1, 1, "131.0", fr={16: ""}, an={11: ""}, en={8: "ALPHA AIR, INC."}),
            licence(ex1, 2, "131.1", None, lo={42: "EX1"}, en={8: "Aviation Spectrum Resources Inc"}),
            licence(ex1, 3, "131.2", None),
            licence(ex1, 4, "131.3", an={13: "Acme", 14: "X|B", 17: 25, 18: 3}),
        ),
    )
    found = stations(ex1)
    assert "Assumed on import: height, power." in found["WQ1 131.000"].notes
    assert "55 W is assumed" in said(job, "notices")
    assert found["WQ1 131.000"].licensee == "Alpha Air"
    assert (found["WQ2 131.100"].located, found["WQ2 131.100"].licensee) == (False, "")
    assert "neither coordinates nor an airport, left out: 1." in said(job, "notices")
    assert found["WQ4 131.300"].gain_dbi == 5.15
    assert not Licensee.objects.filter(name__in=["ALPHA AIR, INC.", "LAW"]).exists()


@pytest.mark.parametrize(
    ("on_file", "added", "task", "expires"),
    [
        ({}, 0, None, True),
        ({"call_sign": "WQ1", "east_ft": 9000}, 0, "elsewhere", True),
        ({"east_ft": 9000}, 0, "elsewhere", False),
        ({"east_ft": None, "north_ft": None}, 0, "elsewhere", False),
        ({"call_sign": "KOLD"}, 0, "elsewhere", False),
        ({"call_sign": "KOTH", "east_ft": 9000}, 1, "added", False),
        ({"frequency_mhz": "129.0", "other_frequencies_mhz": "131.0"}, 0, None, True),
    ],
)
def test_a_radio_on_file_is_neither_doubled_nor_overwritten(ex1, coordinator, on_file, added, task, expires):
    add_stations(ex1, [SURVEYED | {"name": "Ops"} | on_file])
    before, data = stations(ex1)["Ops"], uls_zip(licence(ex1, 1, "131.0"))
    job = import_list(coordinator, data)
    after = stations(ex1)["Ops"]
    assert (job.counts["created"], tasks(ex1).get("WQ1 131.000"), bool(after.licence_expires)) == (added, task, expires)
    for name in ("channel", "power_w", "east_ft", "latitude", "height_ft", "notes"):
        assert getattr(after, name) == getattr(before, name)
    assert "listings" not in import_list(coordinator, data, apply=False).counts


def test_a_daily_file_speaks_only_of_its_own_licences(ex1, coordinator):
    import_list(coordinator, uls_zip(*(licence(ex1, n, f"131.{n} 129.{n}") for n in range(1, 6))))
    ex1.listings.update(task="")
    change_station(ex1.transmitters.get(name="WQ3 131.300"), {"east_ft": 2100, "north_ft": 0}, actor=coordinator)
    decommission_station(ex1.transmitters.get(name="WQ3 129.300"), actor=coordinator, reason="Never built.")
    count = len(stations(ex1))
    daily = uls_zip(
        licence(ex1, 1, "131.1 129.1", status="T"),
        licence(ex1, 2, "131.2", hd={9: "06/30/2041"}),
        licence(ex1, 3, "131.3 129.3", (5000, 0)),
        licence(ex1, 4, "131.4 129.4", lo={9: 3}, an={8: 3}, fr={7: 3}),
    )
    job = import_list(coordinator, daily)
    gone = dict.fromkeys(["WQ1 131.100", "WQ1 129.100", "WQ2 129.200"], "gone")
    assert tasks(ex1) == gone | {"WQ3 131.300": "elsewhere"}
    found = stations(ex1)
    assert (len(found), found["WQ3 131.300"].east_ft, found["WQ2 131.200"].licence_expires.year) == (count, 2100, 2041)
    assert "says nothing of WQ5 131.500, WQ5 129.500." in said(job, "notices")
    assert "listings" not in import_list(coordinator, daily, apply=False).counts


def test_an_airport_that_has_no_room_gets_none_and_is_told(ex1, coordinator, monkeypatch):
    monkeypatch.setattr("sites.importing.listings.comparison.MAX_STATIONS", 4)
    import_list(coordinator, uls_zip(licence(ex1, 1, "131.0 131.1")))
    assert (len(stations(ex1)), set(tasks(ex1).values())) == (3, {"not_added"})


def test_a_zip_that_cannot_be_used_says_why(ex1):
    whole, partial = uls_zip(licence(ex1, 1, "131.0")), io.BytesIO()
    with zipfile.ZipFile(partial, "w") as archive:
        archive.writestr("HD.dat", "")
    for data, most_bytes, why in (
        (partial.getvalue(), None, "no LO.dat or FR.dat"),
        (whole.replace(b"131.0", b"131.1"), None, "damaged"),
        (whole, 100, "afc command"),
    ):
        with pytest.raises(InputError, match=why):
            read_records(io.BytesIO(data), lambda location: True, most_bytes=most_bytes)


def test_the_command_streams_a_file_past_the_limit_for_all_airports(ex1, outsider, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(limits, "MAX_BYTES", 100)
    monkeypatch.setattr("afc.commands.inventory.open_database", lambda: None)
    ex2 = outsider.roles.get().airport
    (path := tmp_path / "l_coast.zip").write_bytes(uls_zip(licence(ex1, 1, "131.0"), licence(ex2, 2, "131.0")))
    assert main(["import", str(path), "--apply", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["kind"] == "uls"
    assert ("WQ1 131.000" in stations(ex1), list(stations(ex2))) == (True, ["WQ2 131.000"])


def test_a_listed_position_is_rough_until_it_is_corrected(ex1, coordinator):
    import_list(coordinator, uls_zip(licence(ex1, 1, "129.0 131.9", (9000, 0))))
    result = run_study(airport_snapshot(ex1))
    # On one spot they would block each other. Neither that nor the opposite is known.
    assert not [one for one in result.findings if one.victim.startswith("WQ1") and one.severity == "conflict"]
    assert {"WQ1 129.000", "WQ1 131.900"} <= set(result.to_locate)
    assert "WQ1 129.000" in client_for(coordinator).get("/airports/EX1/placing/").text
    change_station(ex1.transmitters.get(name="WQ1 129.000"), {"east_ft": 9500, "north_ft": 0}, actor=coordinator)
    assert [one.name for one in airport_snapshot(ex1).stations if one.antenna.rough] == ["WQ1 131.900"]


def test_a_table_that_comes_after_the_list_is_warned_and_then_followed(ex1, coordinator):
    data = uls_zip(licence(ex1, 1, "131.0"))
    import_list(coordinator, data)
    job = import_list(coordinator, f"name,{','.join(SURVEYED)}\nOps,{','.join(map(str, SURVEYED.values()))}\n")
    assert "WQ1 131.000, from FCC ULS licences, is on this channel." in said(job, "notices")
    decommission_station(ex1.transmitters.get(name="WQ1 131.000"), actor=coordinator, reason="It is Ops.")
    import_list(coordinator, data)
    ops = stations(ex1)["Ops"]
    assert (ex1.listings.get().station.name, ops.call_sign, ops.power_w, len(stations(ex1))) == ("Ops", "WQ1", 7, 4)
