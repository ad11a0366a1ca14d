"""A coordinator's own list, from the file to the dashboard, and its next edition."""

import os

import pytest
from playwright.sync_api import expect

from sites.airports.services import create_airport
from sites.models import Licensee
from tests.browser import become, follow, look_over, press
from tests.helpers import api_for, make_user
from tests.importing.driving import stations
from tests.needs import SAMPLES, public_file

MASTER_LIST = SAMPLES / "master-list.xlsx"


def shot(page, name):
    if os.environ.get("SHOTS"):
        page.screenshot(path=f"/tmp/pv-{name}.png", full_page=True)
        page.set_viewport_size({"width": 390, "height": 800})
        page.screenshot(path=f"/tmp/pv-{name}-phone.png", full_page=True)
        page.set_viewport_size({"width": 1280, "height": 900})


def upload(page):
    page.goto("/imports/new/?airport=ORD")
    page.get_by_label("File", exact=True).set_input_files(MASTER_LIST)
    press(page, "Preview")


def channel_count(airport):
    return sum(len(station.channels) for station in stations(airport).values())


def test_the_master_list_goes_from_the_file_to_the_dashboard_and_asks_nothing_the_next_time(page):
    ohare = create_airport("KORD", None)
    user = make_user("coordinator", coordinates=[ohare])
    become(page, user)
    if os.environ.get("GATES"):
        gates(user)
    upload(page)
    look_over(page)
    shot(page, "1")
    # Five answers. What is typed before a button is pressed goes with it.
    page.get_by_role("group", name="Row 45").get_by_label("why it is no station").fill("No channel yet.")
    page.get_by_label("Keep: the channel stays taken").check()
    page.get_by_label("Yes: these radios talk to no aircraft").check()
    press(page, "Use -87.91066")
    press(page, "Yes, as suggested")
    page.get_by_text("Rows corrected, confirmed or dismissed").click()
    shot(page, "2")
    press(page, "Import")
    shot(page, "3")
    follow(page.get_by_role("link", name="Open the dashboard of KORD"))
    expect(page.get_by_role("heading", level=1)).to_contain_text(ohare.name)
    shot(page, "4")
    assert channel_count(ohare) == 52
    assert stations(ohare)["ORD-013"].longitude == -87.91066
    assert not ohare.left_out_rows.open().exists()
    assert (Licensee.objects.count(), Licensee.objects.named("BRV").name) == (9, "Bravo Airways")

    upload(page)
    shot(page, "5")
    expect(page.get_by_text("Remembered from master-list.xlsx")).to_contain_text("2 answers and 1 correction")
    expect(page.get_by_role("heading", level=2)).to_have_text(
        ["Nothing to change: 47 stations on file already, just as in this table."]
    )


def gates(user):
    with public_file("osm-ohare-gates.geojson").open("rb") as file:
        sent = {"airport": "KORD", "file": file}
        assert api_for(user).post("/api/v1/imports/maps/", sent, format="multipart").json()["applied"]


@pytest.mark.django_db
def test_with_the_real_gates_its_locations_place_the_rows_that_have_no_coordinates():
    ohare = create_airport("KORD", None)
    api = api_for(user := make_user("coordinator", coordinates=[ohare]))
    gates(user)
    answers = {"licensees.Alpha Air, Inc.": "Alpha Air", "licensees.Fox Trot Regional": "Foxtrot Regional"}
    answers |= {"corrections.19.Long": "-87.91066", "dismissed.45": "No channel yet.", "licensees.BRV": "Bravo Airways"}
    with MASTER_LIST.open("rb") as file:
        job = api.post("/api/v1/imports/", {"airport": "KORD", "file": file, **answers}, format="multipart").json()
    assert api.post(f"{job['url']}apply/", {}).json()["stage"] == "applied"
    assert channel_count(ohare) == 52
    assert (stations(ohare)["ORD-003"].gate, stations(ohare)["ORD-003"].rough) == ("B3", True)
