"""The linked views in a real browser. The `page` fixture fails a test on a console error or a foreign request."""

import re

import pytest
from playwright.sync_api import expect

from sites.base.geometry import to_position
from sites.models import Runway
from tests.browser import become, follow, look_over, press
from tests.studies.build import BRAVO_B, finished, propose, row, studied

SCRIPT, MARKUP = "<script>", "A & B <i>"


@pytest.fixture
def airport(page, ex1, coordinator):
    """The worked example, a runway, and a mast of two stations with hostile names."""
    start, end = to_position(ex1.origin, -3000, 2500), to_position(ex1.origin, 3000, 2500)
    Runway.objects.create(
        airport=ex1,
        name="09/27",
        start_latitude=start.latitude,
        start_longitude=start.longitude,
        end_latitude=end.latitude,
        end_longitude=end.longitude,
    )
    mast = row(SCRIPT, "136.800", 2500, licensee=MARKUP), row(MARKUP, "136.850", 2500, height_ft=55)
    studied(ex1, BRAVO_B, *mast, row("Far", "120.000", -2500, service="atc"))
    become(page, coordinator)
    return ex1


def open_settled(page):
    """The remedies load by themselves above the map, and a click is lost if the map moves under it."""
    page.goto("/airports/EX1/")
    expect(page.locator('[hx-trigger^="load"]')).to_have_count(0)


def expect_picked(page, *names):
    """The same stations stand out on the map and in the spectrum, and lead the isolation close-up."""
    expect(page.locator("#map .mast.picked .mast-name")).to_have_count(len(names))
    expect(page.locator("#spectrum .carrier.picked")).to_have_count(len(names))
    for name in names:
        for labels in ("#map .mast.picked .mast-name", "#spectrum text.picked"):
            expect(page.locator(labels, has_text=re.compile(f"^{name}$"))).to_have_count(1)
    if names:
        expect(page.locator("#close-up thead th").first).to_have_text(names[0])


def test_a_pick_in_any_view_shows_in_the_others_and_in_the_url(page, airport):
    open_settled(page)
    expect(page.locator("#map .leaflet-control-scale")).to_contain_text("ft")
    expect(page.locator("#map .runway")).to_have_count(1)

    page.locator('#map .mast[title="D"]').click()
    expect(page).to_have_url(re.compile(r"\?station=D$"))
    expect_picked(page, "D")
    expect(page.locator("#map .ring-name")).to_have_text(["60 ft", "200 ft"])
    expect(page.get_by_label("Station", exact=True)).to_have_value("D")
    expect(page.locator("tr.pickable")).to_have_count(1)

    page.locator("tr.pickable td.excess").click()
    expect(page.locator("tr.opened")).to_contain_text(re.compile(r"Level at D\s*−82.1"))
    expect_picked(page, "D", "B", "A")
    expect(page.locator("#map .finding-line.picked")).to_have_count(2)

    page.reload()
    expect_picked(page, "D", "B", "A")
    page.go_back()
    expect_picked(page, "D")
    page.locator("#pick-bar").get_by_role("link", name="Clear").click()
    expect_picked(page)

    page.locator("#spectrum").scroll_into_view_if_needed()
    page.locator("#spectrum .product.bad rect").first.click(force=True)
    expect(page.locator("#pick-bar")).to_contain_text("Transmitter intermodulation at")
    page.locator("#close-up tbody").get_by_role("link", name="A", exact=True).click()
    expect_picked(page, "A")

    page.goto("/airports/EX1/")
    canvas = page.locator("#matrix canvas")
    canvas.click(position={"x": canvas.bounding_box()["width"] - 10, "y": 30})  # the first row is the westmost station
    expect_picked(page, "Far")

    page.locator("#receivers").get_by_role("link", name=re.compile("^2 conflicts.* at B$")).click()
    expect_picked(page, "B")
    expect(page.get_by_label("Causes or suffers")).to_have_value("suffers")


def test_a_coordinator_accepts_a_receivers_conflicts_then_all_and_withdraws_one(page, ex1, coordinator):
    studied(ex1, BRAVO_B)
    become(page, coordinator)
    page.goto("/airports/EX1/")
    follow(page.get_by_role("link", name="Accept the conflicts at B"))
    expect(page.get_by_role("heading", level=1)).to_have_text("Accept 2 conflicts at EX1")
    press(page, "Accept")
    expect(page.locator(".field.invalid")).to_contain_text("This is needed.")
    page.get_by_label("Reason").fill(MARKUP)
    look_over(page)
    press(page, "Accept")
    expect(page.locator(".verdict")).to_contain_text("3 conflicts are open, at 3 receivers.")

    page.get_by_label("Station", exact=True).select_option("C")
    expect(page.locator("tr.pickable")).to_have_count(1)
    follow(page.get_by_role("link", name="Accept the open conflicts in this list"))
    expect(page.get_by_role("heading", level=1)).to_have_text("Accept 1 conflict at EX1")
    follow(page.get_by_role("link", name="Cancel"))
    follow(page.get_by_role("link", name="Accept all open conflicts"))
    page.get_by_label("Reason").fill("No complaint in ten years.")
    press(page, "Accept")
    expect(page.locator(".verdict")).to_contain_text("No conflict is open.")
    expect(page.locator("#map .mast.bad")).to_have_count(0)

    follow(page.get_by_role("link", name="5 conflicts are accepted"))
    expect(page.locator(".acceptance h3")).to_have_text(["No complaint in ten years.", MARKUP])
    look_over(page)
    follow(page.get_by_role("button", name=re.compile("^Withdraw .* at D")))
    page.goto("/airports/EX1/")
    expect(page.locator(".verdict")).to_contain_text("Dune Regional's crews would be talked over for about 9 seconds")


def test_the_views_work_by_keyboard(page, airport):
    open_settled(page)
    page.locator("#spectrum > svg").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#spectrum-readout")).to_have_text("C: Charlie Cargo, 129.800 MHz, receives only.")
    page.keyboard.press("Enter")
    expect_picked(page, "C")

    page.get_by_label("Station", exact=True).focus()  # the spectrum marks its cursor for as long as it has the focus
    page.get_by_label("Station", exact=True).select_option("B")
    expect_picked(page, "B")
    page.get_by_role("link", name="MHz", exact=True).press("Enter")
    expect(page.locator("th[aria-sort]")).to_have_text("MHz")
    expect(page.get_by_role("link", name="MHz", exact=True)).to_be_focused()
    page.locator("a.opener").first.press("Enter")
    expect(page.locator('a.opener[aria-expanded="true"]')).to_be_focused()
    expect(page.locator("tr.opened")).to_contain_text("Level at C")
    expect(page.get_by_role("link", name="CSV")).to_have_attribute("href", re.compile(r"\?station=B&sort=frequency$"))


def test_stacked_antennas_are_told_apart_and_hostile_names_show_as_typed(page, airport):
    open_settled(page)
    page.locator("#map .mast.several").click()
    popup = page.locator(".leaflet-popup")
    expect(popup.locator("dt")).to_have_text(["55 ft up", "30 ft up"])
    expect(popup.get_by_role("button").filter(has_not_text="×")).to_have_text([MARKUP, SCRIPT])
    expect(page.locator(".leaflet-pan-anim")).to_have_count(0)
    popup.get_by_role("button", name=SCRIPT).click()
    expect(page.locator("#pick-bar .picked")).to_contain_text(f"{SCRIPT} {MARKUP}, 136.800 MHz")
    expect(page.locator("#map .mast.picked .mast-name")).to_have_text(f"{SCRIPT} at 30 ft")
    expect(page.locator("#spectrum text.picked")).to_have_text(SCRIPT)
    expect(page.locator("#close-up thead th").nth(1)).to_have_text(MARKUP)
    page.locator("a.opener").first.click()
    expect(page.locator("tr.opened .sentence")).to_contain_text(f"{SCRIPT} ({MARKUP}, 136.800 MHz)")
    assert page.locator("main i:not(.key), main script:not([type='application/json'])").count() == 0


def test_no_page_has_a_serious_accessibility_fault_or_overflows_a_phone(page, airport, airline):
    whole = airport.studies.get()
    proposed = finished(propose(airport, row("E", "130.450", 200, licensee="Bravo Airways")).study)
    dashboard = f"/airports/EX1/?finding={whole.findings.get(victim='C').key}"

    def check(path, width):
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(path)
        page.evaluate("document.querySelectorAll('details.fold, details.rule').forEach((one) => (one.open = true))")
        look_over(page)

    for path in ("/", dashboard, proposed.get_absolute_url(), "/search/?q=air"):
        check(path, 1280)
    check("/airports/EX1/", 390)
    become(page, airline)
    check("/", 390)


def test_progress_turns_into_the_result_and_a_finding_opens_to_its_remedies(page, ex1, coordinator):
    become(page, coordinator)
    page.goto("/airports/EX1/")
    press(page, "Study now")
    expect(page.locator(".verdict")).to_contain_text("Clear: no conflict was found among 3 stations")

    page.goto(propose(ex1).study.get_absolute_url())
    receiver = page.locator("details.receiver", has_text="−91.4 dBm")
    receiver.locator("summary").first.click()
    finding = receiver.locator("details.finding", has_text="−91.4 dBm")
    finding.locator("summary").first.click()
    expect(finding.get_by_role("row", name="Product leaving A")).to_contain_text("−27.0")
    expect(finding.get_by_role("heading", name="What fixes it")).to_be_visible()


def test_the_map_takes_tiles_only_where_they_are_set_and_its_feet_lie_true_on_them(page, airport, settings):
    open_settled(page)
    expect(page.locator("#map .runway")).to_have_count(1)
    assert page.locator(".leaflet-tile").count() == 0
    settings.AFC_TILE_URL, settings.AFC_TILE_CREDIT = "/static/icon.svg?{z}/{x}/{y}", MARKUP
    page.reload()
    expect(page.locator(".leaflet-tile-loaded").first).to_have_attribute("src", re.compile(r"\?1\d/\d+/\d+$"))
    expect(page.locator(".leaflet-control-attribution")).to_have_text(MARKUP)

    for latitude in (0, 42, 65):
        origin = airport.origin._replace(latitude=latitude)
        for east_ft, north_ft in ((18_000, 18_000), (-26_000, 0), (0, -26_000), (60, -5)):
            position = to_position(origin, east_ft, north_ft)
            feet = page.evaluate(
                "async ([origin, at]) => (await import('/static/js/local-plane.js')).localPlane(origin).toFeet(at)",
                [origin._asdict(), {"lat": position.latitude, "lng": position.longitude}],
            )
            assert feet == pytest.approx({"east_ft": east_ft, "north_ft": north_ft}, abs=0.5)
