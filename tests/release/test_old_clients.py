"""A client written against the release knows no later field, and must not erase one."""

from tests.helpers import STATION_B, add_stations, api_for

LATER = {"coverage": "ramp", "emission": "voice"}


def later_fields(row):
    return {name: row[name] for name in LATER}


def test_putting_a_whole_station_keeps_later_fields_until_they_are_sent(ex1, coordinator):
    api, path = api_for(coordinator), "/api/v1/airports/EX1/stations/B/"
    row = STATION_B | {"status": "active"}
    assert api.put(path, row | LATER | {"call_sign": "WXY1"}).status_code == 201
    replaced = api.put(path, row | {"call_sign": None, "power_w": 5}).json()
    assert (later_fields(replaced), replaced["power_w"]) == (LATER, 5)
    assert api.put(path, row | {"coverage": None}).json()["coverage"] == ""


def test_a_proposed_change_and_its_revision_keep_later_fields(ex1, airline):
    add_stations(ex1, [STATION_B | LATER | {"licensee": "Bravo Airways"}])
    api = api_for(airline)
    proposal = api.post("/api/v1/proposals/", {"airport": "EX1", "stations": [STATION_B | {"power_w": 5}]}).json()
    assert later_fields(ex1.proposals.get().revision.stations[0]) == LATER
    for row in ({"power_w": 5, "coverage": ""}, {"power_w": 4}):
        assert api.post(proposal["url"] + "revisions/", {"stations": [STATION_B | row]}).status_code == 201
    assert later_fields(ex1.proposals.get().revision.stations[0]) == LATER | {"coverage": ""}


def test_sending_all_of_the_releases_criteria_keeps_the_later_ones(coordinator):
    api, path = api_for(coordinator), "/api/v1/airports/EX1/criteria/"
    later = {"atc_duty_cycle": 0.4, "isolation_model": "cautious"}
    known = {name: value for name, value in api.patch(path, later).json().items() if name not in later}
    assert api.patch(path, known | {"margin_db": 9}).json().items() >= (later | {"margin_db": 9}).items()
