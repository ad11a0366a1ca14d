"""The position picker, the drawing page and the picture, in a browser."""

import pytest
from playwright.sync_api import expect

from afc.demo.buildings import EXAMPLE_BUILDINGS, add_buildings
from sites.base.geometry import Position, to_local_ft, to_position
from sites.roofs.layout import airport_layout
from sites.roofs.maps.background import choose_background
from sites.roofs.services import add_gate, change_feature
from tests.browser import become, follow, look_over, press
from tests.helpers import add_stations
from tests.maps.made_up import picture_file, typed
from tests.roofs.made_up import position

PHONE = {"width": 390, "height": 800}


def test_a_position_is_clicked_dragged_pasted_and_taken_from_the_phone(page, ex1, coordinator):
    add_buildings(ex1, EXAMPLE_BUILDINGS)
    become(page, coordinator)
    page.set_viewport_size(PHONE)
    page.goto("/airports/EX1/gates/new/")
    says, box = page.locator("#picker-says"), page.get_by_label("paste coordinates or a map link")

    def filled_ft():
        typed = (float(page.get_by_label(name).input_value()) for name in ("Latitude", "Longitude"))
        return to_local_ft(ex1.origin, Position(*typed))

    page.get_by_role("button", name="Whole airport").click()
    page.locator("path.roof").first.click()
    expect(says).to_have_text("The pin is on Cargo shed.")
    page.locator(".grip").drag_to(page.locator("path.roof").last)
    expect(says).to_contain_text("on Terminal")
    assert filled_ft() == pytest.approx((100, 350), abs=30)
    page.locator("#map").press("ArrowRight")
    page.locator("#map").press("Enter")
    assert filled_ft()[1] < 0

    box.fill("https://maps.app.goo.gl/AbCd")
    box.press("Enter")
    expect(says).to_contain_text("shortened link")
    box.fill("https://www.google.com/maps/@41.9,-87.8,17z/data=!3d{}!4d{}".format(*to_position(ex1.origin, 750, -430)))
    box.press("Enter")
    expect(says).to_have_text("The pin is on no roof on file, 50 ft from Terminal, 60 ft from gate A2.")
    assert filled_ft() == pytest.approx((750, -430), abs=0.5)

    locate = page.get_by_role("button", name="Use my location")
    page.context.grant_permissions([])
    locate.click()
    expect(says).to_contain_text("not allowed")
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 42.978611, "longitude": -87.904722, "accuracy": 5})
    locate.click()
    expect(says).to_contain_text("about 69 miles from EX1")
    page.context.set_geolocation(to_position(ex1.origin, 600, -300)._asdict() | {"accuracy": 15})
    locate.click()
    expect(says).to_contain_text("within 50 ft. Drag the pin")
    look_over(page)
    page.get_by_label("Name").fill("Z9")
    press(page, "Add the gate")
    assert to_local_ft(ex1.origin, ex1.gates.get(name="Z9").position) == pytest.approx((600, -300), abs=0.5)


def test_a_picture_is_laid_on_a_background_and_a_roof_and_gates_are_drawn(page, ex1, administrator):
    tiles = []

    def serve_tile(route):
        tiles.append(route.request)
        route.fulfill(body=picture_file(size=(1, 1)), content_type="image/png")

    page.route("https://**/*", serve_tile)  # no request leaves the browser
    choose_background("usgs", actor=administrator)
    become(page, administrator)
    page.goto("/airports/EX1/picture/")
    page.get_by_label("Picture").set_input_files({"name": "a.png", "mimeType": "image/png", "buffer": picture_file()})
    press(page, "Upload")
    for point, x, north_ft in ((1, 200, 0), (2, 400, 800)):
        page.locator("#picture").click(position={"x": x, "y": 200})
        page.get_by_label(f"Point {point}, on the ground").fill(typed(ex1, 0, north_ft))
        page.keyboard.press("Tab")
        expect(page.locator("#map .known-point")).to_have_count(point)
    laid, source = (page.locator(one).bounding_box() for one in (".map-picture", "#picture img"))
    first, second = (one.bounding_box() for one in page.locator("#map .known-point").all())
    scale = (first["y"] - second["y"]) / 200
    assert (laid["width"], laid["height"]) == pytest.approx((source["height"] * scale, source["width"] * scale), abs=5)
    look_over(page)
    press(page, "Save")

    follow(page.get_by_role("link", name="Draw on the map"))
    expect(page.locator(".map-picture")).to_be_visible()
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("USGS")

    def click(name):
        page.get_by_role("button", name=name, exact=True).click()

    def click_map(*spots):
        for x, y in spots:
            page.locator("#map").click(position={"x": x, "y": y})

    click("Draw a roof")
    click_map((200, 100), (400, 100), (400, 300), (200, 300))
    click("Corner 1")
    page.get_by_label("Name").fill("Pier")
    page.get_by_label("Height").fill("tall")
    click("Add a corner after corner 1")
    page.get_by_title("Corner 2", exact=True).drag_to(page.locator("#map"), target_position={"x": 300, "y": 40})
    page.get_by_title("Corner 4", exact=True).press("Delete")
    click("Undo")
    click("Add gates")
    click_map((220, 280))
    page.get_by_label("Name").fill("P1")
    click_map((380, 280))
    click("Save")
    expect(page.locator("#refusal")).to_contain_text("The roof Pier: Height:")
    page.get_by_label("Height").fill("40")
    look_over(page)
    press(page, "Save")
    (roof,), gates = airport_layout(ex1).roofs, airport_layout(ex1).gates
    west, _, east, _ = roof.area.bounds
    assert roof.area.area / (east - west) ** 2 == pytest.approx(1 + 60 / 200 / 2, abs=0.02)  # a square with a gable
    assert [(gate.name, gate.roof_id) for gate in gates] == [("P1", roof.id), ("P2", roof.id)]

    page.goto(f"/airports/EX1/roofs/draw/?feature=gate-{gates[0].id}")
    page.get_by_title("Gate P1").press("Shift+ArrowUp")
    change_feature(ex1.gates.get(name="P1"), {"name": "Q1"}, actor=administrator)
    click("Save")
    expect(page.locator("#refusal")).to_contain_text("Someone else changed Q1")
    press(page, "Save")
    assert to_local_ft(ex1.origin, ex1.gates.get(name="Q1").position)[1] > gates[0].north_ft + 1

    # USGS puts the row before the column, and has no tiles past zoom 16. There EX1 is near row 24,333, column 16,765.
    numbers = [tuple(map(int, request.url.split("/")[-3:])) for request in tiles]
    assert max(numbers) == pytest.approx((16, 24_333, 16_765), abs=12)
    assert max(numbers)[0] == 16
    assert not any(request.headers.get("referer") for request in tiles)
    page.goto("about:blank")
    page.problems[:] = [one for one in page.problems if not one.startswith("https://basemap.nationalmap.gov/")]


def test_a_new_airport_is_placed_on_the_background_also_after_the_login_has_ended(page, administrator):
    page.route("https://**/*", lambda route: route.fulfill(body=picture_file(size=(1, 1)), content_type="image/png"))
    choose_background("usgs", actor=administrator)
    administrator.set_password("a long enough phrase")
    administrator.save()
    become(page, administrator)
    page.goto("/airports/new/")
    page.get_by_text("If its code is not listed").click()
    page.context.clear_cookies(name="sessionid")
    page.get_by_label("Paste coordinates or a map link").fill("41.5, -87.5")
    page.get_by_role("button", name="Go there").click()
    page.get_by_role("button", name="Log in again").click()
    page.get_by_label("Password").fill("a long enough phrase")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Latitude")).to_have_value("41.500000")
    expect(page.locator("#world-map .pin")).to_be_visible()
    page.locator("#world-map").click(position={"x": 100, "y": 100})
    assert 41.5 < float(page.get_by_label("Latitude").input_value()) < 41.6
    page.problems[:] = [one for one in page.problems if "/MapServer/tile/" not in one and "403" not in one]


def test_an_applicants_map_goes_to_a_gate_as_it_is_typed_and_marks_rough_antennas(page, ex1, airline):
    add_buildings(ex1, EXAMPLE_BUILDINGS)
    add_gate(ex1, {"name": "Z9", **position(ex1, 9000, 0)}, actor=None)
    own = {"name": "R", "licensee": "Bravo Airways", "frequency_mhz": "136.500", "power_w": 5, "gate": "Z9"}
    add_stations(ex1, [own])
    become(page, airline)
    page.goto("/proposals/new/")
    follow(page.get_by_role("button", name="EX1"))
    page.get_by_text("Exact spot and height").click()
    for typed_gate, shown in (("a2", "A2"), ("gate z-09", "Z9")):
        page.get_by_label("Nearest gate").fill(typed_gate)
        page.locator("#map").scroll_into_view_if_needed()
        page.locator("#map").press("Enter")
        expect(page.locator("#picker-says")).to_contain_text(f"at gate {shown}")
    expect(page.locator(".mast.rough")).to_have_attribute("title", "R (rough position)")
    assert page.request.get(page.get_by_role("link", name="See the roofs and gates").evaluate("link => link.href")).ok
