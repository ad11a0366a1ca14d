"""Steps and checks for the tests that use the `page` fixture.

Playwright waits for an element to appear, but not for the scripts that give it its behaviour. So a step that leads to
another page is a `press` or a `follow`, and a page that a poll has reloaded must `settle` before its scripts are used.
"""

from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from playwright.sync_api import expect

from tests.helpers import PASSWORD, client_for

# Parts that await the server or will replace themselves. A dashboard's `.waiting` waits for the sweeper, which is off.
UNSETTLED = ".htmx-request:not(.waiting), .behind, [aria-busy], [hx-trigger][hx-swap=outerHTML]:not(.waiting)"
NEXT_PAINT = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def log_in(page, user):
    """Log a browser in through the form, as whoever it was before."""
    page.goto("about:blank")  # or the last page would go on polling without its session
    page.context.clear_cookies()
    page.goto("/login/")
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Log in")
    assert "/login/" not in page.url


def become(page, user):
    """Give a browser this user's session, without the two pages that a login costs."""
    page.goto("about:blank")  # or the last page would go on polling as the new user
    session = client_for(user).cookies[settings.SESSION_COOKIE_NAME]
    page.context.add_cookies([{"name": session.key, "value": session.value, "domain": "localhost", "path": "/"}])


def follow(control):
    """Click a link or a button that leads to another page, and wait until that page has settled."""
    with control.page.expect_navigation():
        control.click()
    settle(control.page)


def press(page, name):
    """Send a form with the button of this name."""
    follow(page.get_by_role("button", name=name, exact=True))


def settle(page):
    """Wait until the page's jobs have ended, its scripts have run and its parts have arrived."""
    # <body> is there in part while a reloaded page is still arriving, so look again once it has loaded.
    for _ in range(2):
        expect(page.locator("body", has_not=page.locator(UNSETTLED))).to_be_attached()
        page.wait_for_load_state()


def look_over(page):
    """No serious finding of axe-core, and nothing that scrolls sideways on a phone."""
    settle(page)
    found = Axe().run(page).response["violations"]
    serious = [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]
    assert serious == []
    wide = page.viewport_size
    _resize(page, {"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    _resize(page, wide)


def _resize(page, size):
    page.set_viewport_size(size)
    page.evaluate(NEXT_PAINT)  # maps and plots redraw on the resize event
