"""Pages whose server is slow. Each test holds a request back, so that the race always runs the same way."""

import re

from playwright.sync_api import expect

from tests.browser import NEXT_PAINT, become, press
from tests.studies.build import finished, propose

# Polls as parts/progress.html does, and resolves once the page has dealt with the answer.
POLL = "htmx.ajax('GET', location.pathname, { swap: 'none' })"


def hold(page, url):
    """Hold back the requests to this URL. Returns a function that lets the first one go, once it has been made."""
    held = []
    page.route(url, lambda route: held.append(route))

    def release():
        for _ in range(600):
            if held:
                return held[0].continue_()
            page.wait_for_timeout(50)
        raise AssertionError(f"The page never asked for {url}")

    return release


def test_a_job_that_ends_does_not_cancel_a_link_that_is_on_its_way(page, ex1, coordinator):
    become(page, coordinator)
    page.goto(finished(propose(ex1).study).get_absolute_url())
    release = hold(page, "**/inbox/")
    with page.expect_console_message(lambda message: message.text == "polled"):
        page.evaluate(f"() => {{ location.assign('/inbox/'); {POLL}.then(() => console.log('polled')); }}")
    release()
    expect(page).to_have_url(re.compile("/inbox/$"))


def test_a_finding_opened_before_the_scripts_arrive_loads_its_remedies(page, ex1, coordinator):
    become(page, coordinator)
    release = hold(page, "**/htmx*.js")
    page.goto(finished(propose(ex1).study).get_absolute_url(), wait_until="commit")
    receiver = page.locator("details.receiver").first
    receiver.locator("summary").first.click()
    finding = receiver.locator("details.finding").first
    finding.locator("summary").first.click()
    page.evaluate(NEXT_PAINT)
    release()
    expect(finding.get_by_role("heading", name="What fixes it")).to_be_visible()


def test_the_precheck_stays_faded_while_its_answer_is_to_earlier_typing(page, airline):
    become(page, airline)
    page.goto("/proposals/new/")
    press(page, "Continue")
    release = hold(page, page.url)
    page.route(page.url, lambda route: route.fallback() if "hx-request" in route.request.headers else route.continue_())
    with page.expect_request(lambda request: "hx-request" in request.headers):
        page.get_by_label("Dispatch").check()
    page.get_by_label("make and model").fill("Acme")
    expect(page.locator("#precheck")).not_to_contain_text("dispatch")
    release()
    expect(page.locator("#precheck")).to_contain_text("Bravo Airways dispatch")
    expect(page.locator("#precheck")).to_contain_class("behind")
