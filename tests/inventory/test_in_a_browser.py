from playwright.sync_api import expect

from sites.models import Role
from tests.browser import follow, log_in, press


def test_a_coordinator_adds_a_station_and_meets_its_findings_and_neighbours(page, ex1, coordinator):
    log_in(page, coordinator)
    page.goto("/stations/?airport=EX1")
    follow(page.get_by_role("link", name="Add a station"))
    typed = {"Station name": "<script>B", "Frequency (MHz)": "131", "Power (W)": "7", "Antenna height (ft)": "30"}
    for label, text in (typed | {"Feet east (ft)": "60", "Feet north (ft)": "0"}).items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Filter 1").select_option("Isolator")
    press(page, "Add the station")
    expect(page.get_by_text("Loading its findings")).to_have_count(0)
    assert page.get_by_role("heading", level=1).inner_text().strip() == "<script>B"
    assert page.get_by_role("link", name="Isolator").is_visible()
    assert "60 ft" in page.get_by_role("region", name="Neighbours").inner_text()


def test_the_admin_works_under_the_content_security_policy(page, ex1, administrator, airline):
    log_in(page, administrator)
    for path in ("/admin/sites/event/", f"/admin/auth/user/{airline.pk}/change/", "/admin/auth/user/add/", "/admin/"):
        page.goto(path)
    follow(page.get_by_role("link", name="roles", exact=True))
    follow(page.get_by_role("link", name="Add role"))
    for label, option in (("User:", "airline"), ("Role:", "Read-only"), ("Airport:", "EX1")):
        page.get_by_label(label).select_option(label=option)
    press(page, "Save")
    page.get_by_text("was added successfully").wait_for()
    assert Role.objects.filter(user=airline, airport=ex1).exists()
