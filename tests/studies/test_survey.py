"""The §1.1 survey in the pages and the API. With A on 130.4 and B on 131.0 the products are worked out by hand."""

import csv
import io

import pytest

from analysis.studies.services import study_airport
from tests.browser import follow, log_in, look_over
from tests.helpers import STATION_B, add_stations, api_for, client_for
from tests.proposals.steps import submit

PRODUCTS = [(3, 129_800_000), (3, 131_600_000), (5, 129_200_000), (5, 132_200_000)]


@pytest.fixture
def url(airline):
    return f"/api/v1/studies/{submit(airline, STATION_B, study=False).study_id}/survey/"


def crowd(airport, count):
    """Transmitters within 200 ft of B, on channels that share few products."""
    rows = (
        {"name": f"N{n}", "frequency_mhz": f"{118 + (n * n % 97 + 12 * n) * 0.025:.3f}", "power_w": 5}
        | {"east_ft": 60 + 3 * n, "north_ft": 70, "height_ft": 30}
        for n in range(count)
    )
    add_stations(airport, list(rows))


def test_the_survey_gives_the_neighbour_and_who_uses_each_channel_that_is_hit(url, coordinator):
    survey = api_for(coordinator).get(url).json()
    (neighbour,) = survey["neighbours"]
    assert (neighbour["name"], neighbour["licensee"], neighbour["frequency_mhz"]) == ("A", "Alpha Air", "130.400")
    assert (neighbour["distance_ft"], neighbour["isolation_db"]) == (60, pytest.approx(40, abs=0.1))
    assert (survey["total"], survey["third_order"], survey["fifth_order"]) == (4, 2, 2)
    assert [channel["frequency_mhz"] for channel in survey["channels"]] == ["129.200", "129.800", "131.600", "132.200"]
    assert {channel["frequency_mhz"]: channel["users"] for channel in survey["in_use"]} == {
        "129.800": [{"station": "C", "licensee": "Charlie Cargo"}],
        "131.600": [{"station": "D", "licensee": "Dune Regional"}],
    }


def test_the_applicant_sees_only_the_neighbours_tag_and_cannot_survey_from_its_antenna(url, ex1, airline):
    ex1.shows_nearby_antennas = False
    ex1.save()
    (neighbour,) = api_for(airline).get(url).json()["neighbours"]
    assert {name for name, value in neighbour.items() if value is None} == {
        *("distance_ft", "horizontal_ft", "vertical_ft", "isolation_db", "shared_antenna", "bearing")
    }
    assert api_for(airline).get(url, {"station": "A"}).status_code == 400
    page = client_for(airline).get(url.removeprefix("/api/v1")).text
    assert "Alpha Air" in page
    assert "Isolation, dB" not in page


def test_the_pages_of_products_join_up_to_the_whole_list(url, airline):
    api, link, found = api_for(airline), f"{url}products/?limit=3", []
    while link:
        page = api.get(link).json()
        found, link = found + page["results"], page["next"]
    assert [(product["order"], product["frequency_hz"]) for product in found] == PRODUCTS
    assert [(term["coefficient"], term["stations"]) for term in found[0]["terms"]] == [(2, ["A"]), (-1, ["B"])]
    assert api.get(f"{url}products/?order=5").json()["total"] == 2
    assert api.get(f"{url}products/?channel_mhz=131.6").json()["total"] == 1
    assert api.get(f"{url}products/?offset={2**61}").json()["results"] == []


def test_the_download_holds_every_product_and_a_formula_name_stays_text(airline):
    study = submit(airline, STATION_B | {"name": "=B"}, study=False).study
    answer = api_for(airline).get(f"/api/v1/studies/{study.pk}/survey/csv/", HTTP_ACCEPT="text/csv")
    rows = list(csv.DictReader(io.StringIO(b"".join(answer.streaming_content).decode("utf-8-sig"))))
    assert [row["frequency_mhz"] for row in rows] == ["129.800", "131.600", "129.200", "132.200"]
    assert (rows[1]["stations"], rows[1]["in_use_by"]) == ("'=B; A", "D (Dune Regional)")


@pytest.mark.parametrize("query", ["order=4", "channel_mhz=130.401", "limit=0", "offset=-1", "station=Z", "page=2"])
def test_a_bad_parameter_is_refused_by_name(url, airline, query):
    answer = api_for(airline).get(f"{url}products/?{query}")
    assert list(answer.json()["error"]["fields"]) == [query.split("=")[0]]


def test_millions_of_products_are_paged_and_a_download_of_them_is_refused(ex1, airline):
    crowd(ex1, 40)
    path = f"/studies/{submit(airline, STATION_B, study=False).study_id}/survey/"
    total = api_for(airline).get(f"/api/v1{path}").json()["total"]
    assert total > 1_000_000
    assert len(api_for(airline).get(f"/api/v1{path}products/?offset={total - 2}").json()["results"]) == 2
    refusal = client_for(airline).get(f"{path}products.csv", follow=True).text
    assert f"These are {total:,} products, and a download holds 1,000,000 at most" in refusal


def test_a_whole_airports_study_asks_which_station(ex1, coordinator):
    add_stations(ex1, [STATION_B])
    path = f"/studies/{study_airport(ex1).pk}/survey/"
    assert "Choose the station" in client_for(coordinator).get(path).text
    assert "station" in api_for(coordinator).get(f"/api/v1{path}").json()["error"]["fields"]
    assert "No station stands within 200 ft of C" in client_for(coordinator).get(path, {"station": "C"}).text


def test_a_coordinator_goes_from_a_channel_in_use_to_its_products(page, airline, coordinator):
    study = submit(airline, STATION_B | {"name": "B <i>"}, study=False).study
    log_in(page, coordinator)
    page.goto(f"/studies/{study.pk}/survey/")
    assert "1 station stands within 200 ft of B <i>" in page.inner_text("main")
    look_over(page)
    follow(page.get_by_role("region", name="Frequencies in use").get_by_role("link", name="131.600"))
    assert "channel_mhz=131.600" in page.url
    (row,) = page.get_by_role("region", name="Products").locator("tbody tr").all_inner_texts()
    assert "2×131.000 − 130.400" in row
    assert "D (Dune Regional)" in row
    with page.expect_download() as download:
        page.get_by_role("link", name="Download 1 as CSV").click()
    assert len(download.value.path().read_text("utf-8-sig").splitlines()) == 2
