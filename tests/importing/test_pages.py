from playwright.sync_api import expect

from sites.importing import services
from tests.browser import follow, log_in, press
from tests.helpers import add_stations, client_for
from tests.importing.driving import NEW, imported, preview, stations
from tests.needs import SAMPLES


def test_a_coordinator_goes_from_upload_through_preview_to_the_dashboard(page, coordinator, ex1, monkeypatch):
    monkeypatch.setattr(services, "AT_ONCE_BYTES", 0)  # so that the worker does it, as for a long file
    sheet = (SAMPLES / "example-1-survey.csv").read_bytes().replace(b"Height (m)", b"Height")
    sheet = (
        sheet.replace(b"Proposed", b"Active").replace(b"Bravo A\xe9rea", b"BRAVO Airways Inc")
        + b"<b>E;;124,174;Receiver;;;;;;"
    )
    log_in(page, coordinator)
    page.goto("/imports/new/")
    page.get_by_label("File", exact=True).set_input_files({"name": "roof.csv", "mimeType": "text/csv", "buffer": sheet})
    page.get_by_label("Airport").fill("EX1")
    press(page, "Preview")

    page.get_by_label("does not make its unit clear").select_option(label="Antenna height (m)")
    press(page, "Continue")
    page.get_by_label("BRAVO Airways Inc").select_option(label="The same as Bravo Airways")
    press(page, "Use my choices")
    expect(
        page.get_by_role("heading", name="If you import this: 1 station created, 3 stations changed.")
    ).to_be_visible()
    expect(page.get_by_role("region", name="Rows that need a look")).to_contain_text("The nearest is 124.175")
    assert "B" not in stations(ex1)

    press(page, "Import without the bad row")
    follow(page.get_by_role("link", name="Open the dashboard of EX1"))
    expect(page.get_by_role("heading", level=1)).to_contain_text(ex1.name)
    b = stations(ex1)["B"]
    assert (b.licensee, b.height_ft) == ("Bravo Airways", 30)


def test_pasted_rows_that_are_refused_stay_in_their_box(coordinator):
    response = client_for(coordinator).post("/imports/new/", {"text": NEW, "airport": "QQQQQ"})
    assert "No airport has the code" in response.text
    assert "Foxtrot Freight" in response.text


def test_a_wrong_answer_is_no_dead_end(coordinator):
    job, client = preview(coordinator, NEW.replace("height_ft", "Height"), airport=""), client_for(coordinator)
    assert [question["key"] for question in job.summary["questions"]] == ["#7", "airport"]
    assert "No airport has" in client.post(f"/imports/{job.pk}/answer/", {"question_1": "QQQQQ"}, follow=True).text
    assert "2 questions before" in client.post(f"/imports/{job.pk}/restart/", follow=True).text


def test_a_column_can_be_reassigned_in_the_preview(coordinator):
    job, client = preview(coordinator, NEW), client_for(coordinator)
    client.post(f"/imports/{job.pk}/answer/", {"column_2": "call_sign", "column_7": "height_ft:ft"})
    job.refresh_from_db()
    assert job.options["columns"] == {"#2": "call_sign"}
    assert job.summary["new_licensees"] == []


def test_names_stay_text_in_the_preview_and_in_its_report(coordinator):
    job, client = preview(coordinator, "name,frequency_mhz,<i>\n=<script>,130.4,<i>"), client_for(coordinator)
    shown = client.get(f"/imports/{job.pk}/").text
    assert "=&lt;script&gt;" in shown
    assert "What does “&lt;i&gt;” hold?" in shown
    assert "<i>" not in shown
    assert "2,created,EX1,'=<script>" in client.get(f"/imports/{job.pk}/report.csv").text


def test_the_worklists_sheet_places_its_stations(coordinator, airline, ex1):
    add_stations(ex1, [{"name": "TWR", "frequency_mhz": "120.75", "service": "atc"}])
    client = client_for(coordinator)
    assert "1 of 4 stations" in client.get("/airports/EX1/unlocated/").text
    assert client_for(airline).get("/airports/EX1/unlocated/").status_code == 403
    header, row = client.get("/airports/EX1/export.csv?unlocated=true").text.lstrip("\ufeff").splitlines()
    filled = dict(zip(header.split(","), row.split(","), strict=True))
    filled |= {"power_w": "10", "east_ft": "5", "north_ft": "900", "height_ft": "200"}
    imported(coordinator, f"{header}\n{','.join(filled.values())}")
    assert "Every station at EX1 has a position" in client.get("/airports/EX1/unlocated/").text
