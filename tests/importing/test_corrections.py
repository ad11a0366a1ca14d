"""Cells are corrected in the preview, and a sheet's answers are remembered as far as it has not changed."""

from sites.importing import services
from sites.models import Licensee
from tests.helpers import api_for, client_for, make_user
from tests.importing.driving import NEW, imported, preview, stations

SHEET = """name,frequency_mhz,power_w,east_ft,north_ft,Height,Notes
E,129.0,ten,500,500,12,
F,129.5,10,900,500,14,REMOVED 2021
G,130.0,10,1900,500,10,
"""
ANSWERS = {"columns": {"Height": "height_ft:m"}, "corrections": {"2": {"power_w": "10"}}, "removed": "leave-out"}


def asked(job):
    return [one["key"] for one in (*job.summary["questions"], *job.summary["suggestions"])]


def test_the_next_edition_asks_nothing_even_of_a_colleague_and_with_its_rows_moved(coordinator, ex1):
    imported(coordinator, SHEET, **ANSWERS)
    edition = SHEET.replace("E,", "New,131.0,10,2900,500,11,\nE,")
    job = preview(make_user("colleague", coordinates=[ex1]), edition, airport="")
    assert (asked(job), job.counts["bad_rows"], job.counts["created"]) == ([], 0, 1)
    assert job.summary["remembered"]["options"]["corrections"] == {"3": {"#3": "10"}}
    assert services.apply(job).stage == "applied"
    assert preview(coordinator, edition).counts["unchanged"] == 3


def test_nothing_is_applied_to_what_has_changed(coordinator):
    imported(coordinator, SHEET, **ANSWERS)
    assert preview(coordinator, SHEET.replace("ten", "twenty")).counts["bad_rows"] == 1
    assert asked(preview(coordinator, SHEET.replace("Height", "Ht"))) == ["#6"]
    in_feet = SHEET.replace(",12,", ",39,").replace(",14,", ",46,").replace(",10,\n", ",33,\n")
    assert asked(preview(coordinator, in_feet)) == ["#6"]
    assert asked(preview(coordinator, SHEET.replace("10,\n", "10,REMOVED 2026\n"))) == ["removed"]


def test_another_sheet_with_the_same_headers_and_another_airports_coordinator_are_asked(coordinator, outsider):
    imported(coordinator, SHEET, **ANSWERS)
    assert asked(preview(coordinator, SHEET.replace("\nE", "\nX").replace("\nF", "\nY"))) == ["#6"]
    assert preview(outsider, SHEET, airport="").summary["remembered"] is None


def test_a_few_rows_or_a_survey_of_the_same_stations_do_not_displace_the_lists_answers(coordinator):
    imported(coordinator, SHEET, **ANSWERS)
    imported(coordinator, "\n".join(SHEET.splitlines()[::3]))
    imported(coordinator, "name,frequency_mhz,call_sign,licence\nE,129.0,a,b\nF,129.5,c,d\nG,130.0,e,f")
    job = preview(coordinator, SHEET)
    assert (asked(job), job.counts["bad_rows"]) == ([], 0)


def test_what_is_remembered_can_be_changed_or_dropped(coordinator):
    imported(coordinator, SHEET, **ANSWERS)
    job, client = preview(coordinator, SHEET), client_for(coordinator)
    shown = client.get(f"/imports/{job.pk}/").text
    assert "2 answers and 1 correction" in shown and "In the file: “ten”" in shown
    changed = client.post(f"/imports/{job.pk}/answer/", {"cell_2_3": "20", "removed": "keep"}, follow=True).text
    assert "1 station created, 1 station changed" in changed
    assert "1 question before" in client.post(f"/imports/{job.pk}/restart/", follow=True).text
    assert asked(preview(coordinator, SHEET, use_remembered=False)) == ["#6"]


def test_nothing_typed_is_lost_whichever_button_is_pressed(coordinator, ex1):
    job, client = preview(coordinator, NEW.replace(",10,500", ",ten,500")), client_for(coordinator)
    url, typed = f"/imports/{job.pk}/", {"cell_2_4": "12.5", "reason": "Yearly survey"}
    for refused in ({"open_row": "99"}, {"version": "77"}):
        shown = client.post(f"{url}answer/", typed | refused).text
        assert 'value="12.5"' in shown and 'value="Yearly survey"' in shown
    shown = client.post(f"{url}apply/", typed | {"leave_out_bad_rows": "true"}, follow=True).text
    assert "Nothing was imported yet" in shown and 'value="Yearly survey"' in shown
    client.post(f"{url}apply/", typed)
    assert stations(ex1)["E"].power_w == 12.5


def test_the_api_opens_corrects_and_restores_a_cell(coordinator):
    api = api_for(coordinator)
    url = api.post("/api/v1/imports/", {"airport": "EX1", "text": NEW}).json()["url"]

    def power(cells):
        report = api.patch(url, {"corrections": {"3": cells}}).json()["report"]
        cell = report["open_rows"][0]["cells"][3]
        return cell["original"], cell["text"], report["rows"][1]["power_w"]

    assert power({}) == ("10", None, 10)
    assert power({"power_w": "25"}) == ("10", "25", 25)
    assert power({"#4": None}) == ("10", None, 10)
    assert "no row" in api.patch(url, {"corrections": {"9": {}}}).json()["error"]


def test_an_unusual_figure_is_asked_about_and_its_confirmation_lasts(coordinator, ex1):
    sheet = NEW.replace(",10,500", ",2000,500")
    job, client = preview(coordinator, sheet), client_for(coordinator)
    assert "1 figure looks unusual" in client.get(f"/imports/{job.pk}/").text
    assert "looks unusual" not in client.post(f"/imports/{job.pk}/answer/", {"confirm_2_0": "on"}, follow=True).text
    client.post(f"/imports/{job.pk}/apply/", {"confirm_2_0": "on"})
    assert stations(ex1)["E"].confirmed_values == (("power_w", "2000"),)
    assert "doubts" not in preview(coordinator, sheet).counts
    assert preview(coordinator, sheet.replace("2000", "3000"), confirmed={"2": "power_w=2000"}).counts["doubts"] == 1


def test_a_spelling_that_was_settled_is_another_name_from_then_on(coordinator, ex1):
    imported(coordinator, NEW.replace("Alpha Air", "Alpha Air Inc"), licensees={"Alpha Air Inc": "Alpha Air"})
    assert Licensee.objects.named("alpha air inc").name == "Alpha Air"
    imported(coordinator, "name,licensee,frequency_mhz\nZ,ALPHA AIR INC,131.9")
    assert stations(ex1)["Z"].licensee == "Alpha Air"
