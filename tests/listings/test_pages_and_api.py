import pytest
from playwright.sync_api import expect

from sites.stations.services.stations import change_station
from tests.browser import become, follow, look_over, press
from tests.helpers import add_stations, api_for, client_for
from tests.importing.driving import stations
from tests.listings.made_up import fm_row, import_list, licence, tasks, uls_zip

OPS = {"name": "Ops", "frequency_mhz": "131.0", "power_w": 7, "east_ft": 9000, "north_ft": 0, "height_ft": 55}


@pytest.mark.parametrize(("action", "count", "east_ft"), [("add", 5, 9000), ("move", 4, None), ("dismiss", 4, 9000)])
def test_a_licence_at_another_spot_is_settled_once_and_for_all(ex1, coordinator, reader, action, count, east_ft):
    add_stations(ex1, [OPS])
    data, api = uls_zip(licence(ex1, 1, "131.0")), api_for(coordinator)
    import_list(coordinator, data)
    (listing,) = api.get("/api/v1/listings/?airport=EX1&to_check=true").json()["results"]
    assert "Ops is on this channel, 1.3 miles from the listed spot." in listing["detail"]
    assert listing["actions"] == ["add", "move", "dismiss"]
    url = f"/api/v1/listings/{listing['id']}/settle/"
    assert api_for(reader).post(url, {"action": action}).status_code == 403
    assert api.post(url, {"action": "decommission"}).status_code == 409
    assert api.post(url, {"action": action}).json()["task"] == ""
    assert "listings" not in import_list(coordinator, data, apply=False).counts
    ops = stations(ex1)["Ops"]
    assert (len(stations(ex1)), ops.east_ft, ops.height_ft, ops.power_w, tasks(ex1)) == (count, east_ft, 55, 7, {})
    assert ex1.events.filter(action="listing.settled").count() == 1


def test_the_api_imports_a_list_and_a_reader_sees_it_without_buttons(ex1, coordinator, reader, airline):
    api = api_for(coordinator)
    made = api.post("/api/v1/imports/", {"text": fm_row(ex1, "WAAA", 99.1, 2)}).json()
    assert (made["report"]["kind"], made["report"]["follow_ups"][0]["task"]) == ("fm_query", "added")
    assert api.post(f"{made['url']}apply/").json()["stage"] == "applied"
    text = client_for(reader).get("/airports/EX1/listings/").text
    assert ("WAAA" in text, "Decommission" in text) == (True, False)
    assert client_for(reader).post("/airports/EX1/listings/").status_code == 403
    assert api_for(airline).get("/api/v1/listings/").json()["results"] == []


def test_a_value_is_shown_as_assumed_until_it_is_corrected(ex1, coordinator):
    import_list(coordinator, uls_zip(licence(ex1, 1, "131.0", fr={16: ""}, an={11: ""})))
    station, client = ex1.transmitters.get(call_sign="WQ1"), client_for(coordinator)
    assert client.get(f"/stations/{station.pk}/").text.count(">Assumed</span>") == 2
    change_station(station, {"power_w": 10}, actor=coordinator)
    assert client.get(f"/stations/{station.pk}/").text.count(">Assumed</span>") == 1
    assert set(api_for(coordinator).get("/api/v1/listings/").json()["results"][0]["assumed"]) == {
        "height_ft",
        "latitude",
    }


def test_from_a_zip_to_the_to_do_list_and_off_it(ex1, coordinator, page):
    become(page, coordinator)
    page.goto("/imports/new/?airport=EX1")
    expect(page.locator("#public-lists")).to_contain_text("This query is ready for EX1")
    data = uls_zip(licence(ex1, 1, "131.0 131.5 136.8", (9000, 0)))
    page.set_input_files("[name=file]", {"name": "l_coast.zip", "mimeType": "application/zip", "buffer": data})
    press(page, "Preview")
    press(page, "Import")
    page.goto("/airports/EX1/")
    page.goto(page.locator("a", has_text="Check 3 transmitters from the public lists").get_attribute("href"))
    look_over(page)
    follow(page.locator(".listings li", has_text="131.500").get_by_role("button", name="Decommission"))
    press(page, "The 2 added on this page are right")
    expect(page.locator("main")).to_contain_text("Nothing is left to check.")
    assert stations(ex1).keys() == {"A", "C", "D", "WQ1 131.000", "WQ1 136.800"}
