import pytest
from playwright.sync_api import expect

from analysis.proposals.models import Proposal, WorkingCopy
from tests.browser import become, follow, log_in, look_over, press
from tests.proposals.steps import QUIET, approve, station, submit

A_SECOND_CLICK_IS_IGNORED = """(button) => {
  button.click();
  return !button.form.dispatchEvent(new Event("submit", { bubbles: true, cancelable: true }));
}"""


def describe_b(page):
    page.goto("/proposals/new/")
    press(page, "Continue")
    press(page, "Radio")
    page.get_by_label("Station name").fill("B")
    page.get_by_label("Frequency (MHz)", exact=True).fill("131.000")
    page.get_by_label("Power (W)").fill("7")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.get_by_label("Feet east").fill("60")
    page.get_by_label("Feet north").fill("0")
    page.get_by_label("Antenna height").fill("30")


def submit_b(page):
    describe_b(page)
    expect(page.locator("#precheck")).to_contain_text("It would not pass")
    press(page, "Continue")
    expect(page.get_by_role("heading", level=1)).to_have_text("How will it be installed?")
    press(page, "Continue")
    press(page, "Submit the proposal")
    expect(answer(page)).to_contain_text("It will not pass as it stands")


def answer(page):
    return page.get_by_role("region", name="The answer")


def open_from_inbox(page, user, title):
    become(page, user)
    page.goto("/inbox/")
    follow(page.get_by_role("link", name=title).first)


def test_the_airline_submits_b_and_the_coordinator_sees_the_worked_example(page, airline, coordinator):
    log_in(page, airline)
    submit_b(page)
    open_from_inbox(page, coordinator, "B on 131.000 MHz")
    for victim, level in (("C (Charlie Cargo", "−91.4 dBm"), ("D (Dune Regional", "−82.1 dBm")):
        receiver = page.locator(".receiver", has_text=f"At {victim}")
        expect(receiver.locator("> summary")).to_contain_text("talked over for about 9 seconds in a busy hour")
        finding = receiver.locator(".finding > summary")
        expect(finding).to_be_hidden()
        receiver.locator("> summary").click()
        expect(finding).to_be_visible()
        expect(finding).to_contain_text(level)
        expect(finding).to_contain_text("Bravo Airways to fix")
    expect(answer(page)).to_contain_text("Bravo Airways to fix")


@pytest.mark.both_databases
def test_one_proposal_lives_its_whole_life(page, airline, neighbour, coordinator):
    become(page, airline)
    submit_b(page)
    path = Proposal.objects.get().get_absolute_url()
    press(page, "Ask 3 neighbours to concur")

    open_from_inbox(page, neighbour, "A pending station affects yours")
    expect(page.locator("main")).to_contain_text("a pending station on 131.000 MHz")
    expect(page.locator("main")).not_to_contain_text("Bravo")
    page.get_by_label("Comment").fill("Not at that level.")
    press(page, "Object")

    open_from_inbox(page, coordinator, "B on 131.000 MHz")
    expect(page.locator("#neighbours")).to_contain_text("Not at that level.")
    look_over(page)
    press(page, "Approve")
    expect(page.get_by_role("alert")).to_contain_text("takes a written reason")
    page.get_by_label("Reason", exact=True).fill("Move it further from A.")
    press(page, "Request changes")

    open_from_inbox(page, airline, "B on 131.000 MHz")
    expect(answer(page)).to_contain_text("Move it further from A.")
    follow(page.get_by_role("link", name="Revise the proposal"))
    press(page, "Edit B")
    press(page, "Radio")
    page.get_by_label("Call sign").fill("WBRV")
    follow(page.get_by_role("button", name="Antenna"))
    assert page.url.endswith("/antenna/")
    page.go_back()  # the browser's own button
    expect(page.get_by_label("Call sign")).to_have_value("WBRV")
    press(page, "Continue")
    page.get_by_label("Feet east").fill("120")
    press(page, "Check and send")
    press(page, "Submit the revision")
    expect(answer(page)).to_be_visible()
    # A's noise at B, and with it the combined conflicts at A and at B. The two products stay.
    expect(page.locator(".activity")).to_contain_text("Went: 3 conflicts")
    page.get_by_label("Write to the coordinator").fill("Moved as asked.")
    with page.expect_navigation():
        assert page.get_by_role("button", name="Send the comment").evaluate(A_SECOND_CLICK_IS_IGNORED)
    expect(page.locator(".activity")).to_contain_text("Moved as asked.")

    become(page, neighbour)
    page.goto(Proposal.objects.get().concurrences.get(licensee__name="Charlie Cargo").get_absolute_url())
    press(page, "Agree")

    open_from_inbox(page, coordinator, "B on 131.000 MHz")
    follow(page.get_by_role("link", name="Record the answer of Dune Regional"))
    page.get_by_label("Comment").fill("Their manager, by phone.")
    press(page, "They agree")
    page.get_by_label("Reason", exact=True).fill("Both neighbours agree.")
    page.get_by_text("Add conditions of approval").click()
    page.get_by_label("Conditions, one on each line").fill("Tag the antenna in red.")
    press(page, "Approve")
    expect(answer(page)).to_contain_text("Approved.")
    assert station("B").state == "reserved"

    page.set_viewport_size({"width": 390, "height": 800})
    follow(page.get_by_role("link", name="Inspect it"))
    expect(page.locator("main")).to_contain_text("Tag the antenna in red.")
    look_over(page)
    page.get_by_label("Yes", exact=True).evaluate_all("radios => radios.forEach((radio) => radio.click())")
    press(page, "Pass the inspection")
    expect(answer(page)).to_contain_text("Installed.")
    assert station("B").state == "active"

    page.get_by_text("Take it off the air").click()
    page.get_by_label("Why it is decommissioned").fill("Bravo Airways has left.")
    press(page, "Decommission")

    open_from_inbox(page, airline, "B is decommissioned")
    assert page.url.endswith(path)
    follow(page.get_by_role("button", name="It has come down"))
    expect(page.locator("main")).to_contain_text("Done on")
    assert station("B").antenna.removed_on


def test_a_click_on_the_map_gives_the_position(page, airline, ex1):
    become(page, airline)
    page.goto("/proposals/new/?airport=EX1&name=Q&frequency_mhz=136.5&height_ft=30")
    press(page, "Continue")
    expect(page.locator("#map.leaflet-container")).to_be_visible()
    box = page.locator("#map").bounding_box()
    page.locator("#map").click(position={"x": box["width"] * 0.62, "y": box["height"] / 2})
    expect(page.locator("#precheck")).to_contain_text("It would pass")
    look_over(page)
    press(page, "Save and finish later")
    expect(page.locator("main")).to_contain_text("Your draft is saved")
    (row,) = WorkingCopy.objects.get().typed["stations"]
    assert abs(float(row["latitude"]) - ex1.latitude) < 0.001
    assert 0.005 < float(row["longitude"]) - ex1.longitude < 0.1


def test_unsaved_inspection_answers_survive_a_reload(page, airline, coordinator):
    proposal = submit(airline, QUIET, study=False)
    become(page, coordinator)
    page.goto(proposal.get_absolute_url())
    expect(answer(page)).to_be_visible()
    page.goto(f"/proposals/{approve(coordinator, proposal).pk}/inspection/")
    page.get_by_label("No", exact=True).nth(3).check()
    page.goto(page.url + "?sheet=1")
    expect(page.get_by_label("No", exact=True).nth(3)).to_be_checked()
    expect(page.locator("#restored")).to_be_visible()
    press(page, "Save")
    expect(page.locator("main")).to_contain_text("The answers are saved")
    expect(page.locator("#restored")).to_be_hidden()
