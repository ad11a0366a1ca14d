import re

import pytest

from analysis.rf.rules import DECLARED_RULES
from sites.models import Event
from sites.stations.services.inventory import set_state
from tests.chance import without_chance
from tests.helpers import api_for, client_for
from tests.inventory.build import form_of, inventory_version, last_event, propose, row, save, station, submit, text_of

NEW = "/airports/EX1/stations/new/"
NAMED = "/api/v1/airports/EX1/stations/{}/"


def names(api, query):
    return [one["name"] for one in api.get(f"/api/v1/stations/?{query}").json()["results"]]


def test_the_form_adds_a_station_from_values_as_people_type_them(ex1, coordinator):
    client, answer = client_for(coordinator), f"declares:{DECLARED_RULES[0].id}"
    typed = row("Ramp", "129.17", power_w="40 dBm", height_ft="10 m", licensee="Alpha Air") | {answer: "yes"}
    typed |= {"filters_0": "Notch cavity", "filters_0_notch": "130.4", "filters_1": "Isolator"}
    refused = submit(client, NEW, **typed | {"name": "a", "power_w": "lots"})
    assert set(refused.context["form"].errors) == {"name", "power_w"}
    added = client.post(NEW, form_of(refused) | {"name": "Ramp", "power_w": "40 dBm"}, follow=True)
    assert "was read as short for 129.175" in text_of(added)
    record = station(ex1, "Ramp").as_data()
    assert (record.power_w, round(record.height_ft, 1)) == (10, 32.8)
    assert record.filters == (("Notch cavity", 130_400_000), ("Isolator", None))
    assert record.declarations == ((DECLARED_RULES[0].id, "yes"),)


def test_an_untouched_form_changes_nothing_and_a_filter_can_be_taken_off(ex1, coordinator):
    made = save(ex1, row("F", filters="Isolator; Notch cavity @ 130.4", declarations={"gone": "no"})).created[0]
    client, version = client_for(coordinator), inventory_version(ex1)
    assert submit(client, f"/stations/{made.pk}/edit/").status_code == 302
    assert inventory_version(ex1) == version
    submit(client, f"/stations/{made.pk}/edit/", filters_0="")
    record = station(ex1, "F").as_data()
    assert (record.filters, record.declarations) == ((("Notch cavity", 130_400_000),), (("gone", "no"),))


def test_a_renamed_station_keeps_its_history_and_its_own_antenna_follows(ex1, coordinator):
    a, client = station(ex1, "A"), client_for(coordinator)
    submit(client, f"/stations/{a.pk}/edit/", name="Alpha ops", reason="Their own name for it")
    renamed = station(ex1, "Alpha ops")
    assert (renamed.pk, renamed.antenna_id, renamed.antenna.name) == (a.pk, a.antenna_id, "Alpha ops")
    assert "Name: from A to Alpha ops" in text_of(client.get(f"/stations/{a.pk}/"))
    assert "has a station named C already" in text_of(submit(client, f"/stations/{a.pk}/edit/", name="c"))


def test_a_rename_to_another_antennas_name_does_not_put_the_station_on_it(ex1, coordinator):
    save(ex1, row("One", antenna="Mast"))
    answer = api_for(coordinator).patch(NAMED.format("A"), {"name": "Mast"}).json()
    assert (answer["name"], answer["antenna"], answer["east_ft"]) == ("Mast", "A", 0)


def test_a_station_that_a_proposal_names_is_not_renamed_under_it(ex1, coordinator, neighbour):
    propose(ex1, neighbour, removals=["C"])
    assert (
        "names C" in api_for(coordinator).patch(NAMED.format("C"), {"name": "E"}).json()["error"]["fields"]["name"][0]
    )


def test_a_patch_can_join_an_antenna_leave_it_and_change_the_form_of_a_position(ex1, coordinator):
    api, path = api_for(coordinator), NAMED.format("a")
    assert api.patch(path, {"antenna": "c"}).json()["north_ft"] == 1000
    assert "is shared" in api.patch(path, {"height_ft": 50}).json()["error"]["fields"]["height_ft"][0]
    moved = api.patch(path, {"antenna": None, "latitude": 41.98, "longitude": -87.9}).json()
    assert (moved["antenna"], moved["latitude"], moved["east_ft"]) == ("A", 41.98, None)
    assert station(ex1, "C").antenna.north_ft == 1000
    assert api.patch(path, {"latitude": None, "longitude": None}).json()["latitude"] is None


def test_put_by_name_adds_then_changes_nothing_then_replaces(ex1, coordinator):
    api, path = api_for(coordinator), NAMED.format("Gate 1/2")
    body = row("Gate 1/2", call_sign="W1")
    assert api.put(path, body, headers={"If-Match": '"1"'}).status_code == 412
    assert [api.put(path, body).status_code for _ in range(2)] == [201, 200]
    assert api.put(path, api.get(path).json()).json()["version"] == 1
    replaced = api.put(path, {"frequency_mhz": 131.5, "role": "receiver"}).json()
    assert (replaced["name"], replaced["call_sign"], replaced["east_ft"], replaced["version"]) == (
        "Gate 1/2",
        "",
        None,
        2,
    )


@pytest.mark.parametrize(
    ("change", "field"),
    [({"licensee": "Alfa Air"}, "licensee"), ({"status": "proposed"}, "status"), ({"airport": "ZZZ"}, "airport"),
     ({"name": "a"}, "name"), ({"power": 5}, "power"), ({"declarations": {"nothing": "yes"}}, "declarations")],
)  # fmt: skip
def test_the_api_refuses_a_bad_station_by_field(ex1, coordinator, change, field):
    answer = api_for(coordinator).post("/api/v1/stations/", row("N", airport="EX1") | change)
    assert (answer.status_code, list(answer.json()["error"]["fields"])) == (400, [field])
    assert ex1.transmitters.count() == 3


def test_decommissioning_takes_a_reason_and_leaves_the_antenna_standing(ex1, coordinator):
    a, client = station(ex1, "A"), client_for(coordinator)
    assert "Reason: This is needed" in text_of(submit(client, f"/stations/{a.pk}/decommission/"))
    submit(client, f"/stations/{a.pk}/decommission/", reason="Left the airport")
    assert last_event("station.decommissioned").reason == "Left the airport"
    assert "still to be taken down" in text_of(client.get(f"/stations/{a.pk}/"))
    assert "1 disused antenna still stands" in text_of(client.get("/airports/EX1/antennas/"))
    api = api_for(coordinator)
    assert (names(api, ""), names(api, "state=decommissioned")) == (["C", "D"], ["A"])
    assert api.get(f"/api/v1/stations/{a.pk}/").json()["details"]["state"] == "decommissioned"
    assert api.patch(f"/api/v1/stations/{a.pk}/", {"power_w": 1}).status_code == 409
    assert api.post(f"/api/v1/stations/{a.pk}/decommission/", {"reason": "Again"}).status_code == 409


def test_only_its_airports_coordinator_changes_a_station(ex1, neighbour, reader, outsider):
    c, events = station(ex1, "C"), Event.objects.filter(airport=ex1).count()
    for user, refusal in ((neighbour, 403), (reader, 403), (outsider, 404)):
        api, client = api_for(user), client_for(user)
        answers = [
            api.patch(f"/api/v1/stations/{c.pk}/", {"call_sign": "X"}),
            api.put(NAMED.format("New"), row("New")),
            api.post(f"/api/v1/stations/{c.pk}/decommission/", {"reason": "X"}),
            api.patch(f"/api/v1/antennas/{c.antenna_id}/", {"name": "X"}),
            client.post(f"/stations/{c.pk}/edit/", {"call_sign": "X"}),
            client.post(NEW, row("New")),
        ]
        assert {answer.status_code for answer in answers} == {refusal}
    assert Event.objects.filter(airport=ex1).count() == events


@pytest.fixture
def rival(ex1):
    secrets = {
        "power_w": 13.37,
        "radio": "Older VHF",
        "network": "Secret net",
        "antenna": "Secret mast",
        "north_ft": 1077,
    }
    more = {"rx_frequency_mhz": "129.000", "filters": "Isolator", "licence_expires": "2001-01-01", "service": "local"}
    return save(ex1, row("Rival", east=0, licensee="Alpha Air", call_sign="WXY1", **secrets, **more)).created[0]


def test_a_licensee_sees_only_the_tag_of_a_neighbour(ex1, neighbour, rival):
    ex1.shows_nearby_antennas = False
    ex1.save()
    client, api, c = client_for(neighbour), api_for(neighbour), station(ex1, "C")
    paths = ["/stations/", f"/stations/{rival.pk}/", f"/stations/{c.pk}/"]
    shown = [text_of(client.get(path)) for path in paths]
    shown += [api.get(f"/api/v1{path}").content.decode() for path in (*paths[:2], f"{paths[2]}neighbours/")]
    for text in map(without_chance, shown):
        assert "Rival" in text
        assert not [secret for secret in ("13.37", "Older VHF", "Secret", "77 ft", "77.0", "129.000") if secret in text]
    assert "Rival" not in text_of(client.get("/record/")) + api.get("/api/v1/events/").content.decode()
    assert api.get(f"/api/v1/antennas/{rival.antenna_id}/").status_code == 404
    assert client.get(f"/antennas/{rival.antenna_id}/").status_code == 404
    assert api.get(f"/api/v1/stations/{rival.pk}/neighbours/").status_code == 403
    set_state(rival, "decommissioned", actor=None)
    assert client.get(f"/stations/{rival.pk}/").status_code == 404


def test_no_filter_tells_a_licensee_more_than_the_tag(coordinator, neighbour, rival):
    overseer, member = api_for(coordinator), api_for(neighbour)
    for query in ("q=secret+net", "q=secret+mast", "q=129.0", "radio=Older+VHF", "filter=Isolator", "service=local",
                  "needs=licence", f"antenna_id={rival.antenna_id}", "role=transceiver&name=rival",
                  "state=active&name=rival"):  # fmt: skip
        assert (names(overseer, query), names(member, query)) == (["Rival"], []), query
    for query in ("q=wxy", "q=131", "frequency_mhz=131.0", "licensee=alpha+air&name=RIVAL&airport=ex1"):
        assert names(member, query) == ["Rival"], query


def test_a_stations_page_lists_antenna_mates_then_neighbours_by_distance(ex1, coordinator):
    mate = {"name": "Mate", "frequency_mhz": 131.2, "power_w": 5, "antenna": "A"}
    save(ex1, mate, row("Edge", east=200), row("Near", east=30, height_ft=70), row("Beyond", east=201), row("Far"))
    api_for(coordinator).post(
        "/api/v1/pairs/", {"airport": "EX1", "antenna_a": "Far", "antenna_b": "A", "distance_ft": 120}
    )
    page = client_for(coordinator).get(f"/stations/{station(ex1, 'A').pk}/")
    listed = [(one.station.name, one.distance_ft) for one, _ in page.context["neighbours"]]
    assert listed == [("Mate", None), ("Near", 50), ("Far", 120), ("Edge", 200)]


def test_the_list_pages_through_every_station_once_and_shows_none_for_a_faulty_filter(ex1, coordinator):
    save(ex1, *(row(f"S{n}", east=n) for n in range(60)))
    client = client_for(coordinator)

    def names(query):
        return re.findall(r'<a href="/stations/[0-9]+/">(\w+)</a>', client.get(f"/stations/?{query}").text)

    assert names("airport=ex1&page=1") + names("airport=ex1&page=2") == ["A", "C", "D", *(f"S{n}" for n in range(60))]
    assert names("sort=frequency")[:3] == ["C", "A", "S0"]
    assert names("role=pilot") == []


def test_a_licensee_that_left_a_shared_antenna_is_not_told_where_it_went(ex1, coordinator, neighbour):
    save(ex1, {"name": "Mate", "frequency_mhz": 131.2, "power_w": 5, "antenna": "C", "licensee": "Alpha Air"})
    c = station(ex1, "C")
    set_state(c, "decommissioned", actor=None)
    api_for(coordinator).patch(NAMED.format("Mate"), {"height_ft": 87.5})
    api = api_for(neighbour)
    assert api.get(f"/api/v1/stations/{c.pk}/").json()["height_ft"] is None
    assert api.get(f"/api/v1/antennas/{c.antenna_id}/").status_code == 404
    assert "87.5" not in text_of(client_for(neighbour).get(f"/stations/{c.pk}/"))
