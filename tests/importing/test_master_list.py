"""A coordinator's own list, from the file to the dashboard, and its next edition."""

import os

from sites.airports.services import create_airport
from tests.browser import become, press
from tests.helpers import make_user
from tests.needs import SAMPLES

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


def test_the_master_list_goes_from_the_file_to_the_dashboard(page):
    ohare = create_airport("KORD", None)
    become(page, make_user("coordinator", coordinates=[ohare]))
    upload(page)
    shot(page, "1")
