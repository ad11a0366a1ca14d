from django.core.files.uploadedfile import SimpleUploadedFile

from tests.helpers import api_for, client_for
from tests.importing.driving import preview
from tests.tables.workbooks import Drawn, Styled, as_xlsx

RETIRED = as_xlsx(Drawn({(2, 0): Styled("Ibis Ramp", "struck")}, hidden_rows=(3,)))


def test_the_api_names_struck_and_hidden_rows_and_takes_an_answer(coordinator):
    api = api_for(coordinator)
    body = {"file": SimpleUploadedFile("roof.xlsx", RETIRED), "airport": "KORD"}
    made = api.post("/api/v1/imports/", body, format="multipart").data
    assert (made["stage"], made["counts"]["created"]) == ("preview", 3)
    assert [one["key"] for one in made["report"]["suggestions"]] == ["struck_rows", "hidden_rows"]
    assert "Row 4 is hidden or filtered out" in str(made["report"]["notices"])
    counts = api.patch(made["url"], {"struck_rows": "leave-out", "hidden_rows": "keep"}).data["counts"]
    assert (counts["created"], counts["set_aside"]) == (2, 1)


def test_the_preview_asks_about_struck_and_hidden_rows(coordinator):
    job, client = preview(coordinator, RETIRED, airport="KORD"), client_for(coordinator)
    assert "Row 3 is struck out. Is this radio still in use?" in client.get(f"/imports/{job.pk}/").text
    page = client.post(f"/imports/{job.pk}/answer/", {"question_1": "leave-out"}, follow=True).text
    assert "2 stations created" in page
    assert "It is hidden or filtered out, and was left out as you answered." in page
