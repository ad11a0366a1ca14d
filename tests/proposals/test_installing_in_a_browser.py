from playwright.sync_api import expect

from analysis.attachments.models import Attachment
from analysis.proposals.services.inspection import checklist_of
from tests.attachments.made_up import photo
from tests.browser import become, follow, look_over, press
from tests.proposals.steps import QUIET, approve, station, submit


def test_an_installer_on_a_phone_gets_the_work_inspected(page, airline, coordinator, tmp_path):
    proposal = approve(coordinator, submit(airline, QUIET))
    page.set_viewport_size({"width": 390, "height": 800})
    become(page, airline)
    page.goto(proposal.get_absolute_url())
    follow(page.get_by_role("link", name="Fill in the installer's checklist"))
    follow(page.get_by_role("link", name="Built differently?"))
    page.get_by_label("Antenna height").fill("33")
    press(page, "Study it as built")
    expect(page.locator(".as-built")).to_contain_text("no new or worse conflict")

    page.get_by_label("Yes", exact=True).evaluate_all("all => all.forEach((radio) => radio.click())")
    page.get_by_label("Notes for the coordinator").fill("The mast was longer.")
    with (tmp_path / "film.mov").open("wb") as film:
        film.truncate(21 * 1024 * 1024)
    (tmp_path / "mast.jpg").write_bytes(photo())
    page.get_by_label("Description").fill("The mast")
    page.get_by_label("Add photos or files").set_input_files([tmp_path / "film.mov", tmp_path / "mast.jpg"])
    expect(page.get_by_role("alert")).to_have_text("film.mov is larger than the limit of 20 MB.")
    page.get_by_alt_text("The mast").scroll_into_view_if_needed()
    expect(page.get_by_alt_text("The mast")).to_have_js_property("naturalHeight", 320)
    expect(page.locator("#tally")).to_contain_text("Saved.")
    assert {(item.installer_answer, item.answer) for item in checklist_of(proposal)} == {("yes", "")}
    look_over(page)
    press(page, "Ready for inspection")

    become(page, coordinator)
    page.goto("/inbox/")
    follow(page.get_by_role("link", name=proposal.title))
    expect(page.locator(".as-built")).to_contain_text("33 ft")
    expect(page.locator("main")).to_contain_text("The mast was longer.")
    expect(page.locator(":checked")).to_have_count(0)
    page.get_by_label("Yes", exact=True).evaluate_all("all => all.forEach((radio) => radio.click())")
    press(page, "Pass the inspection")
    assert (station("Q").state, station("Q").antenna.height_ft) == ("active", 33)
    assert Attachment.objects.get().inspection == proposal
