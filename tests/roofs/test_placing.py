"""The placing page, as a coordinator uses it."""

import pytest
from playwright.sync_api import expect

from analysis.studies.services import airport_snapshot, study_airport
from sites.models import Transmitter
from sites.roofs.services import add_gate, add_roof
from sites.stations.services.stations import change_station
from tests.browser import become, follow, look_over, press
from tests.helpers import add_stations, client_for, run_jobs
from tests.roofs import made_up

PAGE = "/airports/EX1/placing/"


@pytest.fixture
def airport(ex1):
    add_roof(
        ex1, {"name": "Terminal 1", "outline": made_up.box(ex1, -400, -150, 400, 150), "height_ft": 30}, actor=None
    )
    add_gate(ex1, {"name": "B12", **made_up.position(ex1, 100, -200)}, actor=None)
    rows = [{"name": "Ramp", "gate": "B12", "power_w": 10}, {"name": "Listed", "frequency_mhz": "121.900"}]
    add_stations(ex1, [{"frequency_mhz": "129.500"} | row for row in rows])
    return ex1


def antenna_of(airport, name):
    return next(one.antenna for one in airport_snapshot(airport).stations if one.name == name)


def test_nothing_assumed_is_saved_and_undo_spares_a_later_change(airport, coordinator):
    client, station = client_for(coordinator), Transmitter.objects.get(name="Listed")
    url, typed = f"{PAGE}?station={station.pk}", {"counted_from": "height_ft"}
    refused = client.post(url, typed).context["form"]
    assert set(refused.errors) == {"latitude", "height", f"power_{station.pk}"}
    typed |= made_up.position(airport, 900, 0) | {"height": "20", f"power_{station.pk}": "5"}
    assert "Someone else changed" in client.post(url, typed | {"version": 99}).text
    client.post(url, typed)
    change_station(station, {"power_w": 7}, actor=coordinator)
    assert "has changed since it was placed" in client.post(PAGE, {"undo": "1"}, follow=True).text
    assert antenna_of(airport, "Listed").height_ft == 20


def test_one_that_stays_rough_for_its_roofs_height_says_so(airport, coordinator):
    airport.roofs.update(height_is_estimate=True)
    client, url = client_for(coordinator), f"{PAGE}?station={Transmitter.objects.get(name='Ramp').pk}"
    client.post(url, made_up.position(airport, 100, 0) | {"height": "10", "counted_from": "above_roof_ft"})
    page = client.get(url).text
    assert "give the true height of Terminal 1" in page and "Drag its name" not in page


def test_a_coordinator_places_one_after_another(page, airport, coordinator):
    study_airport(airport, actor=coordinator)
    run_jobs()
    become(page, coordinator)
    page.goto("/airports/EX1/unlocated/")
    follow(page.get_by_role("link", name="Put them on the map"))
    expect(page.locator(".queue li")).to_contain_text(["May hide a conflict", "Listed"])
    expect(page.get_by_label("Antenna height")).to_have_value("")
    expect(page.locator(".site-map .roof")).to_have_count(1)
    look_over(page)

    page.locator("#handle").drag_to(page.locator(".site-map"))  # to its middle, which is the rough position
    page.keyboard.type("8")
    press(page, "Save and next")
    ramp = antenna_of(airport, "Ramp")
    assert (ramp.east_ft, ramp.north_ft, ramp.height_ft, ramp.rough) == pytest.approx((100, -150, 38, False), abs=5)

    press(page, "Undo: Ramp")
    assert antenna_of(airport, "Ramp").rough
    follow(page.get_by_role("link", name="Skip", exact=True))
    page.set_viewport_size({"width": 390, "height": 800})
    page.locator(".site-map").press("Enter")
    page.get_by_label("Antenna height").fill("45")
    page.get_by_label("The ground").check()
    page.get_by_label("Power of Listed").fill("10")
    press(page, "Save and next")
    assert antenna_of(airport, "Listed").height_ft == 45
    expect(page.locator("#handle")).to_have_text("Ramp")
