import pytest

from sites.airports.criteria import read_protected_hz
from sites.airports.services import create_airport
from sites.errors import FieldErrors, InputError
from sites.models import Airport, Event
from sites.people.access import access_of
from tests.helpers import api_for, client_for
from tests.inventory.build import form_of, inventory_version, last_event, save, submit, text_of

CRITERIA = "/airports/EX1/criteria/"
EMERGENCY_HZ = [121_500_000, 123_100_000, 243_000_000]


@pytest.mark.parametrize("code", ["KORD", "ord", " Ord "])
def test_an_airport_is_filled_in_from_its_code_and_whoever_adds_it_coordinates_it(coordinator, code):
    airport = create_airport(code, coordinator)
    assert (airport.code, airport.city, round(airport.latitude), round(airport.longitude)) == (
        "KORD",
        "Chicago",
        42,
        -88,
    )
    assert access_of(coordinator).coordinates(airport.pk)
    with pytest.raises(FieldErrors, match="on file already"):
        create_airport("ORD", coordinator)


def test_an_unlisted_airport_is_added_by_hand_and_the_form_keeps_what_was_typed(coordinator):
    client = client_for(coordinator)
    assert "No airport is listed under ZZ99" in text_of(submit(client, "/airports/new/", code="zz99"))
    refused = submit(client, "/airports/new/", code="zz99", name="Strip", latitude="95", longitude="100°W")
    assert form_of(refused)["longitude"] == "100°W"
    assert list(refused.context["form"].errors) == ["latitude"]
    client.post("/airports/new/", form_of(refused) | {"latitude": "40°30'N"})
    assert Airport.objects.get(code="ZZ99").origin == (40.5, -100)


@pytest.mark.parametrize(
    "typed",
    ["121.5, 123.1, 243", "243 121.500;123.1", "121,5 123,1 243,0", "121.5,123.1,243",
     "121.5 MHz, 123.1 MHz and 243 MHz",
     "121.5\n123.1\n243.000\n121.5", "121,5, 123,1, 243", "243,121.5,123.1", [121.5, "123.1", 243]],
)  # fmt: skip
def test_protected_frequencies_are_read_as_people_type_them(typed):
    assert read_protected_hz(typed) == EMERGENCY_HZ


@pytest.mark.parametrize("typed", ["121.5, guard", "121.503", "12.15", "118-137", [None], [float("nan")], {"a": 1}])
def test_a_protected_frequency_that_cannot_be_read_is_refused(typed):
    with pytest.raises(InputError):
        read_protected_hz(typed)


def test_changed_criteria_make_studies_stale_and_go_on_the_record(ex1, coordinator):
    client, version = client_for(coordinator), inventory_version(ex1)
    submit(client, CRITERIA, margin_db="10 dB", duty_cycle="8%", protected_mhz="121.5, 118.010", reason="Stricter")
    ex1.refresh_from_db()
    assert (ex1.margin_db, ex1.duty_cycle, ex1.protected_hz) == (10, 0.08, [118_008_333, 121_500_000])
    assert ex1.inventory_version == version + 1
    history = text_of(client.get(CRITERIA))
    assert all(words in history for words in ("Why: Stricter", "margin: from 6 dB to 10 dB", "to 118.010, 121.500 MHz"))
    submit(client, CRITERIA, margin_db="10.0", protected_mhz=form_of(client.get(CRITERIA))["protected_mhz"] + ",")
    assert (inventory_version(ex1), Event.objects.filter(action="criteria.changed").count()) == (version + 1, 1)


def test_two_coordinators_who_edit_at_once_lose_neither_change(ex1, coordinator, administrator):
    client = client_for(coordinator)
    opened = form_of(client.get(CRITERIA))
    submit(client_for(administrator), CRITERIA, allowance_db="4.3")
    refused = client.post(CRITERIA, opened | {"margin_db": "9", "reason": "Mine"})
    assert "The latest change, by administrator: Isolation allowance: from 0 dB to 4.3 dB" in text_of(refused)
    assert Airport.objects.get(pk=ex1.pk).margin_db == 6
    assert client.post(CRITERIA, form_of(refused)).status_code == 302
    ex1.refresh_from_db()
    assert (ex1.margin_db, ex1.allowance_db, last_event("criteria.changed").reason) == (9, 4.3, "Mine")


def test_criteria_are_read_by_overseers_and_changed_by_coordinators_only(reader, airline, outsider):
    assert "Safety margin: 6 dB" in text_of(client_for(reader).get(CRITERIA))
    for user, refusal in ((reader, 403), (airline, 403), (outsider, 404)):
        assert client_for(user).post(CRITERIA, {"margin_db": 0}).status_code == refusal
        assert api_for(user).patch(f"/api/v1{CRITERIA}", {"margin_db": 0}).status_code == refusal


def test_only_a_moved_reference_point_makes_studies_stale_and_it_cannot_strand_an_antenna(ex1, coordinator):
    save(ex1, {"name": "G", "frequency_mhz": 131, "power_w": 5, "height_ft": 9, "latitude": 41.98, "longitude": -87.9})
    api, version = api_for(coordinator), inventory_version(ex1)
    assert api.patch("/api/v1/airports/ex1/", {"name": "Renamed"}).json()["name"] == "Renamed"
    assert inventory_version(ex1) == version
    assert "leave the station G" in api.patch("/api/v1/airports/EX1/", {"latitude": 43}).json()["error"]["message"]
    assert api.patch("/api/v1/airports/EX1/", {"latitude": 41.979}).status_code == 200
    assert inventory_version(ex1) == version + 1


def test_the_api_adds_an_airport_and_finds_it_by_any_code(coordinator, airline):
    assert api_for(airline).post("/api/v1/airports/", {"code": "ORD"}).status_code == 403
    api = api_for(coordinator)
    assert "actor" in api.post("/api/v1/airports/", {"code": "ORD", "actor": 1}).json()["error"]["fields"]
    made = api.post("/api/v1/airports/", {"code": "ORD"})
    assert (made.status_code, made["Location"]) == (201, "http://testserver/api/v1/airports/KORD/")
    assert api.get("/api/v1/airports/ord/").json()["code"] == "KORD"
    assert [one["code"] for one in api.get("/api/v1/airports/?q=chicago").json()["results"]] == ["KORD"]


def test_a_typed_code_cannot_be_one_that_names_another_airport(coordinator):
    create_airport("KORD", coordinator)
    with pytest.raises(FieldErrors, match="a code of KORD"):
        create_airport("ORD", coordinator, name="Strip", latitude=40, longitude=-100)
    assert "faa" in api_for(coordinator).patch("/api/v1/airports/EX1/", {"faa": "ord"}).json()["error"]["fields"]
