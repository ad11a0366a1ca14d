"""The pages of roofs and gates, in a browser, with the public files."""

from playwright.sync_api import expect

from sites.airports.services import create_airport
from tests.browser import become, follow, look_over, press
from tests.needs import public_file


def test_toulouse_is_previewed_corrected_and_shown(page, administrator):
    airport = create_airport("LFBO", None)
    become(page, administrator)
    page.goto("/imports/maps/LFBO/new/")
    expect(page.get_by_label("Overpass query for LFBO")).to_contain_text('["icao"="LFBO"]')
    look_over(page)
    page.get_by_label("Map file").set_input_files(public_file("osm-toulouse-overpass.json"))
    press(page, "Preview")
    expect(page.get_by_text("Roofs: 125 new. Gates: 35 new.")).to_be_visible()
    page.get_by_label("Height of Hall D").fill("20 m")
    page.get_by_label("Take Unnamed hangar 1", exact=True).uncheck()
    follow(page.get_by_role("button", name="Import", exact=True).first)
    expect(page.locator("path.roof")).to_have_count(124)
    expect(page.get_by_role("link", name="© OpenStreetMap contributors")).to_be_visible()
    page.get_by_label("Show Hall D on the map").click()
    expect(page.locator(".roof-name", has_text="Hall D")).to_be_attached()
    assert round(airport.roofs.get(name="Hall D").height_ft) == 66
    look_over(page)


def test_the_ordinary_import_page_takes_ohares_gates(page, administrator):
    create_airport("KORD", None)
    become(page, administrator)
    page.goto("/imports/new/?airport=ORD")
    page.get_by_label("File", exact=True).set_input_files(public_file("osm-ohare-gates.geojson"))
    press(page, "Preview")
    follow(page.get_by_role("button", name="Import", exact=True).first)
    expect(page.get_by_role("heading", name="0 roofs and 222 gates")).to_be_visible()
    expect(page.locator("path.gate")).to_have_count(222)
    follow(page.get_by_role("link", name="B12", exact=True))
    press(page, "Delete it")
    expect(page.locator("path.gate")).to_have_count(221)
