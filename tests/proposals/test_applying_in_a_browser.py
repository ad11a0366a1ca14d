"""The application on a phone, and its saving as it is typed."""

import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from afc.demo.load import load_demo
from analysis.proposals.models import Proposal, WorkingCopy
from tests.browser import become, follow, look_over, press, settle
from tests.helpers import client_for, run_jobs

# Every tap is counted by the page itself, a tap into a field too. Scrolling and typing are not.
COUNT_TAPS = "addEventListener('pointerdown', () => (sessionStorage.taps = Number(sessionStorage.taps ?? 0) + 1), true)"


@pytest.fixture
def demo_airline(transactional_db):
    load_demo()
    run_jobs()
    return User.objects.get(username="airline")


def test_an_airline_applies_on_a_phone_with_a_purpose_a_gate_and_a_radios_name_in_8_taps(demo_airline, page):
    def type_into(label, words):
        page.get_by_label(label).click()
        page.keyboard.type(words)

    def look():
        look_over(page)
        assert not any(term in page.inner_text("main") for term in ("dBm", "dBi", "ntermodulation"))

    page.set_viewport_size({"width": 390, "height": 800})
    page.add_init_script(COUNT_TAPS)
    become(page, demo_airline)
    page.goto("/")
    follow(page.get_by_role("link", name="Propose a station", exact=True))
    follow(page.get_by_role("button", name="DEMO"))
    page.get_by_label("De-icing").click()
    type_into("Nearest gate", "B12")
    type_into("make and model", "Acme Base 100")
    expect(page.get_by_label("Whom must it reach?")).to_contain_text("Assumed: Aircraft on the ground here")
    look()
    press(page, "Continue")
    expect(page.get_by_role("region", name="The offer")).to_contain_text("ASRI assigns the channel")
    expect(page.locator("#map .pin")).to_be_visible()
    look()
    press(page, "Take this offer")
    look()
    press(page, "Submit the proposal")
    expect(page.get_by_role("region", name="The answer")).to_contain_text("It passes the study")
    look()

    assert int(page.evaluate("sessionStorage.taps")) <= 8
    proposal = Proposal.objects.latest("pk")
    assert (proposal.state, proposal.airport.code, proposal.study.conflict_count) == ("submitted", "DEMO", 0)
    (row,) = proposal.revision.stations
    assert (row["use"], row["gate"], row["radio_model"]) == ("De-icing", "B12", "Acme Base 100")


def open_draft(page, airline):
    become(page, airline)
    page.goto("/proposals/new/")
    press(page, "Continue")
    return page.get_by_label("make and model")


def test_why_a_stale_offer_was_not_taken_outlasts_the_new_search(page, airline, ex1):
    open_draft(page, airline)
    answers = {"purpose": "De-icing", "east_ft": "2300", "north_ft": "0", "height_ft": "30"}
    page.goto(client_for(airline).post(page.url, answers)["Location"])
    settle(page)
    ex1.mark_changed()
    press(page, "Take this offer")
    reason = page.get_by_role("status").filter(has_text="has changed since that offer, so it was not taken")
    expect(page.get_by_role("region", name="The offer")).to_be_visible()
    expect(reason).to_be_visible()
    page.reload()
    settle(page)
    expect(reason).to_have_count(0)


def saved_model():
    return WorkingCopy.objects.get().typed["stations"][0]["radio_model"]


def test_a_reload_or_back_right_after_typing_loses_nothing(page, airline):
    model, status = open_draft(page, airline), page.locator("#save-status")
    model.fill("First")
    expect(status).to_have_text("Saved")
    assert saved_model() == "First"
    model.fill("Second")
    page.reload()
    expect(model).to_have_value("Second")
    settle(page)
    model.fill("Third")
    page.go_back()
    page.go_forward()
    expect(model).to_have_value("Third")
    settle(page)
    page.get_by_label("Dispatch").click()
    expect(status).to_have_text("Saved")
    assert saved_model() == "Third"


def test_what_the_server_never_got_comes_back_after_a_reload(page, airline):
    model = open_draft(page, airline)
    page.evaluate("() => { window.fetch = () => Promise.reject(new TypeError('offline')); }")
    model.fill("Unsent")
    expect(page.locator("#save-status")).to_contain_text("Not saved yet")
    page.reload()
    expect(page.locator("#save-status")).to_have_text("Saved")
    assert saved_model() == "Unsent"


def test_a_second_tab_is_asked_before_it_overwrites_the_first(page, airline):
    model, other = open_draft(page, airline), page.context.new_page()
    other.goto(page.url)
    other.get_by_label("make and model").fill("Theirs")
    expect(other.locator("#save-status")).to_have_text("Saved")
    model.fill("Mine")
    expect(page.locator("#save-status")).to_contain_text("changed in another tab")
    assert saved_model() == "Theirs"
    page.get_by_role("button", name="Keep what is on this page").click()
    expect(page.locator("#save-status")).to_have_text("Saved")
    assert saved_model() == "Mine"
