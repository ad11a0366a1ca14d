"""The position picker, the drawing page and the picture, in a browser."""

import pytest
from playwright.sync_api import expect

from afc.demo.buildings import EXAMPLE_BUILDINGS, add_buildings
from sites.base.geometry import Position, to_local_ft, to_position
from tests.browser import become, look_over, press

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
