"""A coordinator's own list, from the file to the dashboard, and its next edition."""

import pytest
from playwright.sync_api import expect

from sites.airports.services import create_airport
from sites.models import Licensee
from tests.browser import become, follow, press
from tests.helpers import api_for, make_user
from tests.importing.driving import stations
from tests.needs import SAMPLES, public_file

MASTER_LIST = SAMPLES / "master-list.xlsx"


def upload(page):
    page.goto("/imports/new/?airport=ORD")
    page.get_by_label("File", exact=True).set_input_files(MASTER_LIST)
    press(page, "Preview")


def channel_count(airport):
    return sum(len(station.channels) for station in stations(airport).values())


@pytest.mark.both_databases
def test_the_master_list_goes_from_the_file_to_the_dashboard_and_asks_nothing_the_next_time(page):
    ohare = create_airport("KORD", None)
    user = make_user("coordinator", coordinates=[ohare])
    become(page, user)
    upload(page)
    # Six answers. What is typed before a button is pressed goes with it.
    page.get_by_role("group", name="Row 45").get_by_label("why it is no station").fill("No channel yet.")
    page.get_by_label("Keep: the channel stays taken").check()
    page.get_by_label("Yes: these radios talk to no aircraft").check()
    page.get_by_label("No: each has an antenna of its own").check()
    press(page, "Use -87.91066")
    press(page, "Yes, as suggested")
    press(page, "Import")
    follow(page.get_by_role("link", name="Open the dashboard of KORD"))
    expect(page.get_by_role("heading", level=1)).to_contain_text(ohare.name)
    page.route("**/remedies/part/", lambda route: route.fulfill(body=""))  # that search takes many seconds
    press(page, "Study now")
    expect(page.get_by_role("heading", name="To do today")).to_be_visible()
    assert channel_count(ohare) == 52
    assert stations(ohare)["ORD-013"].longitude == -87.91066
    assert not ohare.left_out_rows.open().exists()
    assert (Licensee.objects.count(), Licensee.objects.named("BRV").name) == (9, "Bravo Airways")

    upload(page)
    expect(page.get_by_text("Remembered from master-list.xlsx")).to_contain_text("3 answers and 1 correction")
    expect(page.get_by_role("heading", level=2)).to_have_text(
        ["Nothing to change: 47 stations on file already, just as in this table.", "Rows that need a look"]
    )
    expect(page.get_by_text("is only assumed")).to_have_count(3)  # the power "?", "roof +10", and an empty height


@pytest.mark.django_db
def test_with_the_real_gates_its_locations_place_the_rows_that_have_no_coordinates():
    ohare = create_airport("KORD", None)
    api = api_for(make_user("coordinator", coordinates=[ohare]))
    with public_file("osm-ohare-gates.geojson").open("rb") as file:
        assert api.post("/api/v1/imports/maps/", {"airport": "KORD", "file": file}, format="multipart").json()[
            "applied"
        ]
    answers = {"licensees.Alpha Air, Inc.": "Alpha Air", "licensees.Fox Trot Regional": "Foxtrot Regional"}
    answers |= {"corrections.19.Long": "-87.91066", "dismissed.45": "No channel yet.", "licensees.BRV": "Bravo Airways"}
    with MASTER_LIST.open("rb") as file:
        job = api.post("/api/v1/imports/", {"airport": "KORD", "file": file, **answers}, format="multipart").json()
    assert api.post(f"{job['url']}apply/", {}).json()["stage"] == "applied"
    assert channel_count(ohare) == 52
    assert (stations(ohare)["ORD-003"].gate, stations(ohare)["ORD-003"].rough) == ("B3", True)
