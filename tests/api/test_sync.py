"""Syncing an inventory by external id, `updated_since`, and what a PUT says that it cleared."""

import pytest
from django.db import transaction
from django.utils import timezone

from sites.audit.feed import record_restore
from sites.models import Airport, Antenna, Event, Transmitter
from sites.stations.services.places import rename_in_antennas
from sites.stations.services.stations import change_station
from tests.helpers import STATION_B, add_stations, api_for

SYNC, STATIONS = "/api/v1/stations/sync/", "/api/v1/stations/"
B = STATION_B | {"external_id": "b"}
MAST = {"antenna": "Mast", "east_ft": 900, "north_ft": 0, "height_ft": 40, "power_w": 5, "licensee": "Alpha Air"}
ON_MAST = [MAST | {"name": f"M{n}", "external_id": f"m{n}", "frequency_mhz": f"129.{n}00"} for n in (1, 2)]


@pytest.fixture
def api(coordinator):
    return api_for(coordinator)


def sync(api, *stations, status=200, **options):
    response = api.post(SYNC, {"airport": "EX1", "stations": stations, **options})
    assert response.status_code == status, response.json()
    return response.json() if status == 200 else response.json()["error"]["fields"]


def stored(name):
    return Transmitter.objects.current().get(name=name)


def rules():
    from sites.airports.workflow import declared_rules

    return [rule.id for rule in declared_rules()][:2]


def test_a_sync_adds_adopts_renames_and_lists_what_the_source_lacks(api, ex1):
    first = sync(api, B, {"external_id": 17, "name": "a"}, {"external_id": "c", "name": "C"})
    assert [one["result"] for one in first["stations"]] == ["created", "changed", "changed"]
    assert ([one["name"] for one in first["without_id"]], first["missing"]) == (["D"], [])
    second = sync(api, B, {"external_id": "17", "name": "Alpha 1", "power_w": "9 W"})
    assert second["counts"] == {"created": 0, "changed": 1, "unchanged": 1, "left_decommissioned": 0}
    assert {"field": "name", "before": "a", "after": "Alpha 1"} in second["stations"][1]["changes"]
    assert stored("Alpha 1").pk == first["stations"][1]["id"]
    assert [(one["name"], one["external_id"]) for one in second["missing"]] == [("C", "c")]
    assert stored("C").state == "active"


def test_what_was_read_can_be_sent_back_and_changes_nothing(api, ex1):
    sync(api, B, *ON_MAST)
    read = [one for one in api.get(STATIONS).json()["results"] if one["external_id"]]
    before = Event.objects.count(), Airport.objects.get().inventory_version
    again = sync(api, *read)
    assert [(one["result"], one["notices"]) for one in again["stations"]] == [("unchanged", [])] * 3
    assert (Event.objects.count(), Airport.objects.get().inventory_version) == before


def test_what_the_source_does_not_know_is_kept_unless_blanks_are_to_clear(api):
    one, other = rules()
    sync(api, B | {"call_sign": "WXY1", "notes": "Ladder.", "declarations": {one: "yes"}, "extra": {"Rack": "4"}})
    sparse = {"external_id": "b", "call_sign": None, "declarations": {other: "no"}, "extra": {"Row": "2"}}
    (answer,) = sync(api, sparse)["stations"]
    station = stored("B")
    assert (station.call_sign, station.notes, station.power_w) == ("WXY1", "Ladder.", 7)
    assert (station.declarations, station.extra) == ({one: "yes", other: "no"}, {"Rack": "4", "Row": "2"})
    assert [notice["field"] for notice in answer["notices"]] == ["call_sign"]
    sync(api, sparse | {"declarations": {one: ""}}, clear_blanks=True)
    station = stored("B")
    assert (station.call_sign, station.notes, station.declarations) == ("", "Ladder.", {other: "no"})


def test_a_dry_run_answers_as_the_real_one_and_saves_nothing(api):
    rows, events = (B, {"external_id": "a", "name": "A", "height_ft": 450}), Event.objects.count()
    dry = sync(api, *rows, dry_run=True)
    assert (Transmitter.objects.count(), stored("A").external_id, Event.objects.count()) == (3, "", events)
    real = sync(api, *rows)
    assert "height_ft=450" in real["stations"][1]["notices"][-1]["message"]
    real["stations"][0]["id"] = None
    assert dry == real | {"dry_run": True}


def test_one_fault_saves_nothing_and_all_are_named(api):
    sync(api, {"external_id": "a", "name": "A"}, {"external_id": "c", "name": "C"})
    faults = sync(
        api,
        B,
        B | {"name": "Twin"},
        B | {"name": "No id", "external_id": None},
        B | {"name": "Hot", "external_id": "h", "power_w": -1, "powr": 3},
        B | {"name": "A", "external_id": "x"},
        B | {"name": "Stranger", "external_id": "s", "licensee": "Nobody Air", "status": "proposed"},
        {"external_id": "c", "name": "D"},
        status=400,
    )
    paths = "1].external_id 2].external_id 3].power_w 3].powr 4].name 5].licensee 5].status 6].name"
    assert set(faults) == {f"stations[{path}" for path in paths.split()}
    assert Transmitter.objects.count() == 3


@pytest.mark.parametrize(
    ("bad", "path"),
    [(None, ""), ("B", ""), ([], ""), (B | {"airport": "ZZZ"}, ".airport"), (B | {"airport": "?"}, ".airport")],
)
def test_a_row_that_cannot_be_read_or_placed_hides_no_other_fault(api, bad, path):
    faults = sync(api, bad, B | {"power_w": -1}, bad, status=400)
    assert set(faults) == {f"stations[0]{path}", "stations[1].power_w", f"stations[2]{path}"}
    assert set(sync(api, B, bad, status=400)) == {f"stations[1]{path}"}
    assert Transmitter.objects.count() == 3


def test_a_row_with_no_airport_hides_no_other_fault(api):
    answer = api.post(SYNC, {"stations": [B, None, B | {"airport": "EX1", "power_w": -1}]})
    assert set(answer.json()["error"]["fields"]) == {"airport", "stations[1]", "stations[2].power_w"}


def test_two_stations_cannot_swap_names_but_a_new_one_can_take_a_freed_name(api):
    sync(api, {"external_id": "a", "name": "A"}, {"external_id": "c", "name": "C"})
    assert len(sync(api, {"external_id": "a", "name": "C"}, {"external_id": "c", "name": "A"}, status=400)) == 2
    east_ft = stored("A").antenna.east_ft
    sync(api, B | {"name": "A"}, {"external_id": "a", "name": "Old A"})
    assert (stored("A").antenna.east_ft, stored("Old A").antenna.east_ft) == (60, east_ft)


def test_a_shared_antenna_moves_only_if_the_source_holds_all_its_radios(api):
    sync(api, *ON_MAST)
    moved = {"external_id": "m1", "east_ft": 950}
    assert list(sync(api, moved, status=400)) == ["stations[0].east_ft"]
    assert "stations[1].east_ft" in sync(api, moved, {"external_id": "m2", "east_ft": 900}, status=400)
    assert sync(api, moved, {"external_id": "m2"})["counts"]["changed"] == 2
    assert (stored("M2").antenna.east_ft, stored("M2").antenna.height_ft) == (950, 40)


def test_a_decommissioned_station_is_not_revived(api):
    pk = sync(api, B)["stations"][0]["id"]
    api.post(f"{STATIONS}{pk}/decommission/", {"reason": "Gone."})
    (answer,) = sync(api, B)["stations"]
    assert (answer["result"], answer["id"]) == ("left_decommissioned", pk)
    assert "no study counts it" in answer["notices"][0]["message"]
    assert Transmitter.objects.current().count() == 3


def test_a_licensees_source_touches_and_lists_only_its_own(api):
    sync(api, {"external_id": "1", "name": "C"}, *ON_MAST)
    answer = sync(api, B | {"external_id": "1"}, ON_MAST[0], licensee="Alpha Air")
    assert (stored("B").licensee.name, stored("C").external_id) == ("Alpha Air", "1")
    assert [[one["name"] for one in answer[key]] for key in ("missing", "without_id")] == [["M2"], ["A"]]
    other = {"external_id": "1", "licensee": "Charlie Cargo"}
    assert list(sync(api, other, licensee="Alpha Air", status=400)) == ["stations[0].licensee"]


def test_several_airports_are_one_transaction_and_each_needs_its_coordinator(api, administrator, outsider):
    there, everywhere = B | {"airport": "EX2"}, api_for(administrator)
    assert list(sync(api, B, there, status=400)) == ["stations[1].airport"]
    assert list(sync(everywhere, B, there | {"power_w": "much"}, status=400)) == ["stations[1].power_w"]
    assert Transmitter.objects.count() == 3
    assert [one["airport"] for one in sync(everywhere, there, B)["stations"]] == ["EX2", "EX1"]


@pytest.mark.parametrize("count", [2001, 10_001])
def test_limits_come_before_any_row_is_validated(api, count):
    assert list(sync(api, *[{}] * count, status=400)) == ["stations"]


def test_a_put_names_what_it_cleared_and_still_works(api):
    one, other = rules()
    answers, url = {one: "yes", other: "no"}, "/api/v1/airports/EX1/stations/B/"
    api.put(url, B | {"call_sign": "WXY1", "gain_dbi": 5, "declarations": answers})
    notices = {notice["field"]: notice["message"] for notice in api.put(url, STATION_B).json()["notices"]}
    assert notices.keys() == {"call_sign", "gain_dbi", "declarations"}
    assert f"{one}=yes" in notices["declarations"]
    assert (stored("B").declarations, stored("B").external_id) == ({}, "b")
    assert api.put(url, STATION_B | {"declarations": answers}).json()["notices"] == []
    (notice,) = api.put(url, STATION_B | {"declarations": {one: "no"}}).json()["notices"]
    assert notice["message"].endswith(f"cleared: {other}=no.")
    assert api.put(url, STATION_B | {"declarations": None}).json()["notices"] == []


def updated(api, since):
    return sorted(one["name"] for one in api.get(STATIONS, {"updated_since": since.isoformat()}).json()["results"])


def test_updated_since_finds_every_way_in_which_a_row_changes(transactional_db, api, ex1, coordinator, neighbour):
    add_stations(ex1, [one | {"cable": "LMR-400", "cable_length_ft": 9} for one in ON_MAST])
    m1, mast = stored("M1"), ["M1", "M2"]
    antenna, alpha = f"/api/v1/antennas/{m1.antenna_id}/", f"/api/v1/licensees/{m1.licensee_id}/"
    merger = {"into": "Charlie Cargo", "reason": "Bought."}
    changes = [
        (lambda: sync(api, ON_MAST[0]), []),
        (lambda: sync(api, B, ON_MAST[0] | {"power_w": 6}), ["B", "M1"]),
        (lambda: api.patch(antenna, {"height_ft": 50}), mast),
        (lambda: api.patch(antenna, {"name": "Pole"}), mast),
        (
            lambda: (
                Antenna.objects.filter(name="Pole").update(gate="B1")
                and rename_in_antennas(ex1, "gate", {"B1": ""}, None)
            ),
            mast,
        ),
        (lambda: api.patch(f"/api/v1/cable-types/{m1.cable_id}/", {"name": "Thick"}), mast),
        (lambda: api.patch(alpha, {"name": "Alpha Two"}), ["A", *mast]),
        (lambda: api.post(f"{STATIONS}{m1.pk}/decommission/", {"reason": "Gone."}), ["M1"]),
        (lambda: api.patch(antenna, {"height_ft": 60}), mast),
        (lambda: api.post(f"/api/v1/licensees/{stored('D').licensee_id}/merge/", merger), ["D"]),
    ]
    start = timezone.now()
    for number, (change, names) in enumerate(changes):
        since = timezone.now()
        with transaction.atomic():
            change()
        assert updated(api, since) == names, number
    assert updated(api_for(neighbour), start) == ["D"]  # of a rival it learns nothing
    assert api.get(STATIONS, {"updated_since": "yesterday"}).status_code == 400
    assert api.get(STATIONS, {"frequency_mhz": "50%"}).status_code == 400
    since = timezone.now()
    record_restore(start, {})
    assert len(updated(api, since)) == Transmitter.objects.count()


def test_a_change_that_commits_after_a_reader_has_passed_its_time_is_found(transactional_db, api, coordinator):
    with transaction.atomic():
        change_station(stored("A"), {"power_w": 3}, actor=coordinator)
        read_at = timezone.now()
    assert updated(api, read_at) == ["A"]
    assert updated(api, timezone.now()) == []
